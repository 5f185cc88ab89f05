import { modulus } from '../../floats.js';
import type { Op } from '../backend/backend.js';
import type { Matrix } from '../backend/matrix.js';

const MOST_STEPS = 4;

function sizeAt({ data, parts }: Matrix, at: number): number {
  return parts === 1 ? Math.abs(data[at]) : modulus(data[2 * at], data[2 * at + 1]);
}

/** The greatest sum of moduli along a row. `sums` is scratch for each row. */
export function infinityNorm(a: Matrix, sums: Float64Array): number {
  const { data, rows, stride } = a;
  sums.fill(0);
  for (let j = 0; j < a.columns; j++) {
    if (a.parts === 1) for (let i = 0, at = j * stride; i < rows; i++, at++) sums[i] += Math.abs(data[at]);
    else for (let i = 0; i < rows; i++) sums[i] += sizeAt(a, i + j * stride);
  }
  let most = 0;
  for (let i = 0; i < rows; i++) most = Math.max(most, sums[i]);
  return most;
}

/** The greatest sum of moduli down a column. */
export function oneNorm(a: Matrix): number {
  const { data, rows, stride } = a;
  let most = 0;
  for (let j = 0; j < a.columns; j++) {
    let even = 0;
    let odd = 0;
    let at = j * stride;
    const end = at + rows;
    for (; a.parts === 1 && at + 1 < end; at += 2) {
      even += Math.abs(data[at]);
      odd += Math.abs(data[at + 1]);
    }
    for (; at < end; at++) even += sizeAt(a, at);
    most = Math.max(most, even + odd);
  }
  return most;
}

/**
 * Hager and Higham's estimate of the infinity norm of A^-1 from a few solves: a lower bound, nearly always within a
 * factor of 3. `x` is a column of scratch.
 */
export function estimateInverseNorm(factors: { solve(op: Op, b: Matrix): void }, x: Matrix): number {
  const { data, rows, parts } = x;
  const measure = (entry: (i: number) => number): number => {
    data.fill(0);
    for (let i = 0; i < rows; i++) data[i * parts] = entry(i);
    factors.solve('adjoint', x);
    return oneNorm(x);
  };
  let estimate = measure(() => 1 / rows);
  for (let step = 0, tried = -1; step < MOST_STEPS; step++) {
    // The gradient at the signs of the last solution points to the most promising column.
    for (let i = 0; i < rows; i++) {
      const size = sizeAt(x, i);
      for (let part = 0; part < parts; part++)
        data[i * parts + part] = size > 0 ? data[i * parts + part] / size : 1 - part;
    }
    factors.solve('none', x);
    let best = 0;
    for (let i = 1; i < rows; i++) if (sizeAt(x, i) > sizeAt(x, best)) best = i;
    if (best === tried) break;
    tried = best;
    const next = measure((i) => Number(i === best));
    if (next <= estimate) break;
    estimate = next;
  }
  // A vector of alternating signs catches the matrices that mislead the search.
  return Math.max(estimate, measure((i) => (i % 2 ? -1 : 1) * (1 + i / rows)) / (1.5 * rows));
}
