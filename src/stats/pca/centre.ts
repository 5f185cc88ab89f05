import { allocateDirty } from '../../array/memory.js';
import { ndArray } from '../../array/nd-array.js';
import { type Matrix, matrixOver } from '../../linalg/backend/matrix.js';
import { moveRows } from '../../linalg/weighted/row-passes.js';
import { mean } from '../mean.js';
import type { Observations } from '../regress/observations.js';

export interface Centred {
  /** The deviations over 2^`exponent`, with a column for each observation. */
  readonly deviations: Matrix;
  readonly exponent: number;
  /** Each variable's sum of squares in `deviations`. */
  readonly squares: Float64Array;
}

/**
 * Takes each column's mean away, to within a rounding of the deviations themselves however large the mean is: first an
 * exact offset, and then the mean of what is left. With `scale`, a column that varies gets a variance of 1.
 */
export function centre(table: Observations, scale: boolean): Centred {
  const { m, n } = table;
  const origins = Float64Array.from({ length: n }, (_, j) => table.origin(j));
  const exponents = Int32Array.from(origins, (origin, j) => table.exponent(j, origin));
  const varying = exponents.filter((_, j) => table.most[j] > table.least[j]);
  const exponent = scale || varying.length === 0 ? 0 : varying.reduce((most, own) => Math.max(most, own));
  const data = allocateDirty(Float64Array, m * n);
  table.copy(origins, scale ? exponents : exponents.fill(exponent), data);

  const rests = mean(ndArray('float64', [m, n], data), { dim: 1 }).data as Float64Array;
  let squares = moveRows(data, { origins: rests, factors: new Float64Array(n).fill(1) }, data);
  if (scale) {
    const factors = squares.map((square) => (square > 0 ? Math.sqrt((m - 1) / square) : 0));
    moveRows(data, { origins: new Float64Array(n), factors }, data);
    squares = squares.map((square) => (square > 0 ? m - 1 : 0));
  }
  return { deviations: matrixOver(data, n, m, 1), exponent, squares };
}
