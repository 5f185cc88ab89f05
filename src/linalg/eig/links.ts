// A matrix's entries as links from a row's node to a column's. Scaling by `levels`, one for each node, takes a link's
// logarithm to `log + levels[to] - levels[from]`. Working with logarithms, nothing can overflow.
import { allocateDirty } from '../../array/memory.js';
import type { Matrix } from '../backend/matrix.js';

export interface Links {
  readonly from: Int32Array;
  readonly to: Int32Array;
  /** To base 2. */
  readonly logs: Float32Array;
}

/** A fit whose squared gradient is below this is within a fraction of a bit everywhere. */
const FITTED = 1e-7;

/** The greater of an element's parts. */
export function sizeAt({ data, parts }: Matrix, element: number): number {
  return Math.max(Math.abs(data[element * parts]), Math.abs(data[element * parts + parts - 1]));
}

/** For a square matrix without gaps. Row i is node i, and column j is node `firstColumn + j`. */
export function linksOf(a: Matrix, firstColumn: number): Links {
  const n = a.rows;
  const [from, to] = [allocateDirty(Int32Array, n * n), allocateDirty(Int32Array, n * n)];
  const logs = allocateDirty(Float32Array, n * n);
  let count = 0;
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < n; i++) {
      const size = sizeAt(a, i + j * n);
      if (size === 0) continue;
      from[count] = i;
      to[count] = firstColumn + j;
      logs[count++] = Math.log2(size);
    }
  }
  return { from, to, logs: logs.subarray(0, count) };
}

export function greatestLog({ from, to, logs }: Links, levels: Float64Array): number {
  let most = -Infinity;
  for (let at = 0; at < logs.length; at++) most = Math.max(most, logs[at] + levels[to[at]] - levels[from[at]]);
  return most;
}

/** The gradient of half the sum of squares that `fitLevels` minimises, with the logarithms times `weight`. */
function findGradient(matrices: Links[], levels: Float64Array, weight: number, gradient: Float64Array): void {
  gradient.fill(0);
  for (const [index, { from, to, logs }] of matrices.entries()) {
    const own = levels.length - 1 - index;
    for (let at = 0; at < logs.length; at++) {
      const excess = weight * logs[at] + levels[to[at]] - levels[from[at]] - levels[own];
      gradient[to[at]] += excess;
      gradient[from[at]] -= excess;
      gradient[own] -= excess;
    }
  }
}

/**
 * The levels that bring each matrix's logarithms nearest, in least squares, to one value of its own (Ward's balancing,
 * by preconditioned conjugate gradients). However the matrices were scaled before, they come out the same.
 */
export function fitLevels(matrices: Links[], nodes: number): Float64Array {
  const count = nodes + matrices.length;
  const [levels, gradient, direction, change, degrees] = Array.from({ length: 5 }, () => new Float64Array(count));
  degrees.fill(1);
  for (const [index, { from, to, logs }] of matrices.entries()) {
    degrees[count - 1 - index] += logs.length;
    for (let at = 0; at < logs.length; at++) {
      degrees[from[at]]++;
      degrees[to[at]]++;
    }
  }
  findGradient(matrices, levels, 1, gradient);
  for (let step = 0, before = Infinity; step < 2 * count; step++) {
    const square = gradient.reduce((sum, value, at) => sum + (value * value) / degrees[at], 0);
    if (square < FITTED) break;
    for (let at = 0; at < count; at++) direction[at] = (square / before) * direction[at] - gradient[at] / degrees[at];
    before = square;
    findGradient(matrices, direction, 0, change);
    const curvature = change.reduce((sum, value, at) => sum + value * direction[at], 0);
    if (!(curvature > 0)) break;
    for (let at = 0; at < count; at++) {
      levels[at] += (square / curvature) * direction[at];
      gradient[at] += (square / curvature) * change[at];
    }
  }
  return levels.subarray(0, nodes);
}
