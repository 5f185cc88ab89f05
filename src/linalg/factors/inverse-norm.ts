import type { Op } from '../backend/backend.js';
import type { Matrix } from '../backend/matrix.js';
import { sizeAt } from './measures.js';

const MOST_STEPS = 4;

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
    let sum = 0;
    for (let i = 0; i < rows; i++) sum += sizeAt(x, i);
    return sum;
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
