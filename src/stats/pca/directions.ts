import type { Backend } from '../../linalg/backend/backend.js';
import {
  copyDoubles,
  copyMatrix,
  copyUpper,
  type Matrix,
  newMatrix,
  setDiagonal,
} from '../../linalg/backend/matrix.js';
import { QrFactors } from '../../linalg/factors/qr.js';
import { SvdFactors } from '../../linalg/factors/svd.js';
import type { Centred } from './centre.js';

/** The leading singular values of the deviations, and a column of `vectors` for each. */
export interface Directions {
  readonly values: Float64Array;
  readonly vectors: Matrix;
}

/** Rows that are transposed together, so that each column is written a cache line at a time. */
const BAND_ROWS = 64;

/**
 * The covariance's rounding errors are epsilon times s_1^2, and the SVD's epsilon times s_1. So in component j, value
 * and direction alike, the covariance's bound is at most s_1 / s_j times the SVD's. Undefined if that passes `mostLoss`.
 */
function byCovariance(deviations: Matrix, k: number, mostLoss: number, backend: Backend): Directions | undefined {
  const n = deviations.rows;
  const [gram, squares] = [newMatrix(n, n, 1), new Float64Array(n)];
  setDiagonal(gram, 0);
  backend.addGram(deviations, 'none', gram);
  for (let j = 0; j < n; j++) for (let i = 0; i < j; i++) gram.data[j + i * n] = gram.data[i + j * n];
  backend.eigh(gram, squares, true);
  if (!(squares[n - k] * mostLoss ** 2 > squares[n - 1])) return undefined;
  const vectors = newMatrix(n, k, 1);
  for (let j = 0; j < k; j++) copyDoubles(gram.data, (n - 1 - j) * n, vectors.data, j * n, n);
  return { values: squares.reverse().subarray(0, k).map(Math.sqrt), vectors };
}

/** The SVD of the R of a QR factorisation. Taking the widest columns first keeps the digits of those in small units. */
function byTriangle({ deviations, squares }: Centred, k: number, backend: Backend): Directions {
  const { rows: n, columns: m, data } = deviations;
  const order = Int32Array.from(squares, (_, j) => j).sort((i, j) => squares[j] - squares[i]);
  const [qr, svd] = [new QrFactors(m, n, 1, backend), new SvdFactors(n, n, 1, backend)];
  const target = qr.matrix.data;
  for (let top = 0; top < m; top += BAND_ROWS) {
    const end = Math.min(top + BAND_ROWS, m);
    for (let j = 0; j < n; j++) for (let i = top, from = order[j]; i < end; i++) target[i + j * m] = data[i * n + from];
  }
  qr.factor();
  copyUpper(qr.r, svd.matrix);
  svd.factor(0);
  const vectors = newMatrix(n, k, 1);
  for (let j = 0; j < k; j++) for (let i = 0; i < n; i++) vectors.data[order[i] + j * n] = svd.vt.data[j + i * n];
  return { values: svd.s.subarray(0, k), vectors };
}

/** The first `k`. `mostLoss` is how many times the SVD's error would still be lost in the result's own rounding. */
export function findDirections(centred: Centred, k: number, mostLoss: number, backend: Backend): Directions {
  const { deviations } = centred;
  const { rows: n, columns: m } = deviations;
  if (m < n) {
    const svd = new SvdFactors(n, m, 1, backend);
    copyMatrix(deviations, svd.matrix);
    svd.factor(0);
    return { values: svd.s.subarray(0, k), vectors: { ...svd.u, columns: k, data: svd.u.data.subarray(0, n * k) } };
  }
  // The last components of a table that is nearly square are always small.
  const isPromising = m >= 4 * n || 4 * k <= n;
  return (isPromising && byCovariance(deviations, k, mostLoss, backend)) || byTriangle(centred, k, backend);
}
