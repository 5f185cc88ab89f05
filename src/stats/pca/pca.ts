import { fromDoubles } from '../../array/doubles.js';
import { realTypeOf } from '../../array/dtype.js';
import type { NumericArray } from '../../array/nd-array.js';
import { powerOfTwo, timesPowerOfTwo } from '../../floats.js';
import { type Matrix, newMatrix } from '../../linalg/backend/matrix.js';
import { backendFor, type LinalgContext } from '../../linalg/stack.js';
import { mean } from '../mean.js';
import { observe } from '../regress/observations.js';
import { centre } from './centre.js';
import { findDirections } from './directions.js';
import { componentCount, LEAST_PCA_ROWS, type PcaOptions, type PcaOutput, planPca } from './plan.js';

/** For doubles, two bits, which is less than two SVDs differ by. Singles have 29 bits to spare, and use 12 twice. */
const MOST_LOSS = { float64: 4, float32: 2 ** 12 };

export type PcaResult = Record<Exclude<PcaOutput, 'scores'>, NumericArray> & { scores?: NumericArray };

/** Makes the first of each column's largest entries positive, as they will be once `round` has rounded them. */
function orient({ data, rows, columns }: Matrix, round: (value: number) => number): void {
  for (let j = 0; j < columns; j++) {
    const vector = data.subarray(j * rows, (j + 1) * rows);
    const largest = vector.reduce((best, value) => (Math.abs(round(value)) > Math.abs(best) ? round(value) : best), 0);
    if (largest < 0) for (let i = 0; i < rows; i++) vector[i] = 0 - vector[i];
  }
}

/** Principal components of observations in rows. `scores` is absent if the context does not want it. */
export function pca(x: NumericArray, options: PcaOptions = {}, context: LinalgContext = {}): PcaResult {
  planPca(x, options);
  const [table] = observe({ x }, options.skip_nan ?? false, LEAST_PCA_ROWS);
  const { m, n } = table;
  const k = componentCount(options.k, m, n);
  const backend = backendFor([[m, n]], 1, context);
  const dtype = realTypeOf(x.dtype);

  const centred = centre(table, options.scale ?? false);
  const { values, vectors } = findDirections(centred, k, MOST_LOSS[dtype], backend);
  orient(vectors, dtype === 'float32' ? Math.fround : Number);

  const { deviations, exponent, squares } = centred;
  const total = Math.sqrt(squares.reduce((sum, square) => sum + square));
  const each = (of: (value: number) => number): NumericArray => fromDoubles(dtype, [k], values.map(of));
  const result: PcaResult = {
    components: fromDoubles(dtype, [k, n], vectors.data),
    singular_values: each((value) => timesPowerOfTwo(value, exponent)),
    explained_variance: each((value) => timesPowerOfTwo(value, exponent) * timesPowerOfTwo(value / (m - 1), exponent)),
    explained_ratio: each((value) => Math.min(value / total, 1) ** 2),
    mean: mean({ ...table.used, shape: [m, n] }, { dim: 1 }),
  };
  if (context.wanted?.('scores') === false) return result;
  const scores = newMatrix(k, m, 1);
  backend.multiply(powerOfTwo(exponent), vectors, 'adjoint', deviations, 'none', false, scores);
  return { ...result, scores: fromDoubles(dtype, [m, k], scores.data) };
}
