import type { Backend } from '../../linalg/backend/backend.js';
import {
  block,
  copyDoubles,
  copyMatrix,
  copyUpper,
  type Matrix,
  newMatrix,
  setDiagonal,
} from '../../linalg/backend/matrix.js';
import { factorCholesky, fillHermitian } from '../../linalg/factors/definite-system.js';
import { upperNorm } from '../../linalg/factors/measures.js';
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
const BLOCK_DOUBLES = 32 << 10;
/** How far from the identity the Gram matrix of a nearly orthonormal matrix may be. */
const MOST_DEPARTURE = 0.25;

/**
 * The covariance's rounding errors are epsilon times s_1^2, and the SVD's epsilon times s_1. So in component j, value
 * and direction alike, the covariance's bound is at most s_1 / s_j times the SVD's. Undefined if that passes `mostLoss`.
 */
function byCovariance(upper: Matrix, k: number, mostLoss: number, backend: Backend): Directions | undefined {
  const n = upper.rows;
  const [gram, squares] = [newMatrix(n, n, 1), new Float64Array(n)];
  fillHermitian(upper, true, gram);
  backend.eigh(gram, squares, true);
  if (!(squares[n - k] * mostLoss ** 2 > squares[n - 1])) return undefined;
  const vectors = newMatrix(n, k, 1);
  for (let j = 0; j < k; j++) copyDoubles(gram.data, (n - 1 - j) * n, vectors.data, j * n, n);
  return { values: squares.reverse().subarray(0, k).map(Math.sqrt), vectors };
}

/**
 * n observations with the same singular values and directions as all of X: the R of X = Q R, by Cholesky's method done
 * twice. With `gram` = U^T U, X U^-1 is found with a small backward error in each row. If that is then nearly
 * orthonormal, its own Gram matrix loses nothing, so R is as good as Householder's. Undefined if it is not.
 */
function condensed(deviations: Matrix, gram: Matrix, backend: Backend): Matrix | undefined {
  const { rows: n, columns: m } = deviations;
  const [u, second, result] = [0, 1, 2].map(() => newMatrix(n, n, 1));
  copyUpper(gram, u);
  if (factorCholesky(u, backend) !== 0) return undefined;
  const room = newMatrix(n, Math.min(m, Math.max(n, Math.ceil(BLOCK_DOUBLES / n))), 1);
  setDiagonal(second, 0);
  for (let first = 0; first < m; first += room.columns) {
    const rows = block(room, 0, 0, n, Math.min(room.columns, m - first));
    copyMatrix(block(deviations, 0, first, n, rows.columns), rows);
    backend.solveTriangular('left', u, 'upper', 'adjoint', rows);
    backend.addGram(rows, 'none', second);
  }
  copyUpper(second, result);
  for (let j = 0; j < n; j++) result.data[j * (n + 1)] -= 1;
  if (!(upperNorm(result) < MOST_DEPARTURE) || factorCholesky(second, backend) !== 0) return undefined;
  for (const triangle of [u, second]) copyUpper(triangle, triangle);
  backend.multiply(1, u, 'adjoint', second, 'adjoint', false, result);
  return result;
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
  if (m < 4 * n && 4 * k > n) return byTriangle(centred, k, backend);
  const gram = newMatrix(n, n, 1);
  setDiagonal(gram, 0);
  backend.addGram(deviations, 'none', gram);
  return (
    byCovariance(gram, k, mostLoss, backend) ??
    byTriangle(
      { ...centred, deviations: (m >= 4 * n && condensed(deviations, gram, backend)) || deviations },
      k,
      backend,
    )
  );
}
