import { allocateDirty } from '../../array/memory.js';
import { ndArray } from '../../array/nd-array.js';
import { powerOfTwo, scaleExponent } from '../../floats.js';
import { type Matrix, matrixOver } from '../../linalg/backend/matrix.js';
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
export function centre(table: Observations, rows: Int32Array, scale: boolean): Centred {
  const [m, { n }] = [rows.length, table];
  const origins = Float64Array.from({ length: n }, (_, j) => table.origin(j));
  const exponents = Int32Array.from(origins, (origin, j) => scaleExponent(table.reach(j, origin)));
  const varying = exponents.filter((_, j) => table.most[j] > table.least[j]);
  const exponent = scale || varying.length === 0 ? 0 : varying.reduce((most, own) => Math.max(most, own));
  const factors = Float64Array.from(exponents, (own) => powerOfTwo(-(scale ? own : exponent)));
  const data = allocateDirty(Float64Array, m * n);
  table.copy(rows, origins, factors, data, 0, n);

  const rests = mean(ndArray('float64', [m, n], data), { dim: 1 }).data as Float64Array;
  const squares = new Float64Array(n);
  for (let start = 0; start < data.length; start += n) {
    for (let j = 0; j < n; j++) {
      const deviation = data[start + j] - rests[j];
      data[start + j] = deviation;
      squares[j] += deviation * deviation;
    }
  }
  if (scale) {
    const inverses = squares.map((square) => (square > 0 ? Math.sqrt((m - 1) / square) : 0));
    for (let start = 0; start < data.length; start += n) for (let j = 0; j < n; j++) data[start + j] *= inverses[j];
    for (let j = 0; j < n; j++) if (squares[j] > 0) squares[j] = m - 1;
  }
  return { deviations: matrixOver(data, n, m, 1), exponent, squares };
}
