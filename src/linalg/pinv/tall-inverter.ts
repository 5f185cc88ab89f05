import { withScratch } from '../../array/memory.js';
import { type Backend, QR_BLOCK } from '../backend/backend.js';
import {
  block,
  clearDoubles,
  copyDoubles,
  copyMatrix,
  copyUpper,
  type Matrix,
  newMatrix,
  setDiagonal,
  transposeMatrix,
} from '../backend/matrix.js';
import { certifiedBound, provesFullRank } from '../factors/certificate.js';
import { columnNorm } from '../factors/measures.js';
import { QrFactors } from '../factors/qr.js';
import { SvdFactors } from '../factors/svd.js';
import { lazily } from '../stack.js';

/** From this many rows to a column, applying Q at once saves more than its square products cost. */
const SLENDER_RATIO = 6;

/**
 * The routes to Y = pinv(W)^H for a W that is not wide. Y has W's shape. Each returns the rank, or undefined if it
 * cannot prove that the SVD would give the same.
 */
export class TallInverter {
  private readonly qr: () => QrFactors;
  private readonly square: () => Matrix;
  private readonly svd: () => SvdFactors;

  constructor(
    private readonly y: Matrix,
    private readonly load: (w: Matrix) => void,
    private readonly cutoff: number,
    private readonly backend: Backend,
  ) {
    const { rows, columns, parts } = y;
    this.qr = lazily(() => new QrFactors(rows, columns, parts, backend));
    this.square = lazily(() => newMatrix(columns, columns, parts));
    this.svd = lazily(() => new SvdFactors(rows, columns, parts, backend));
  }

  /** W = Q R gives Y = Q R^-H. `norm` is W's Frobenius norm. */
  byQr(norm: number): number | undefined {
    const { y } = this;
    const [qr, inverse] = [this.qr(), this.square()];
    this.load(qr.matrix);
    qr.factor();
    const inversion = {
      load: (r: Matrix): void => copyUpper(qr.r, r),
      norm,
      inverse,
      inverseNorm: qr.invertR(inverse),
    };
    if (!provesFullRank(inversion, this.cutoff, this.backend)) return undefined;
    if (y.columns > QR_BLOCK && y.rows >= SLENDER_RATIO * y.columns) {
      withScratch(() => {
        const top = newMatrix(y.columns, y.columns, y.parts);
        transposeMatrix(inverse, top, 1, true);
        qr.applyAtOnce(top, y);
      });
    } else {
      qr.formQ(y);
      this.backend.solveTriangular('right', qr.r, 'upper', 'adjoint', y);
    }
    return y.columns;
  }

  /** `epsilon` is that of the type that W came in. For a tall W, `byQr` must have run. */
  byPivotedQr(norm: number, epsilon: number): number | undefined {
    const { y } = this;
    const qr = this.qr();
    const reduced = y.rows > y.columns;
    // After a QR factorisation, only its small R need be pivoted.
    const work = reduced ? this.square() : qr.matrix;
    if (reduced) copyUpper(qr.r, work);
    else this.load(work);
    const rank = withScratch(() => this.cutAtGap(work, block(y, 0, 0, work.rows, y.columns), norm, epsilon));
    if (rank !== undefined && reduced) this.applyBelowZeros(qr);
    return rank;
  }

  /** Y = U diag(1 / s) V^H over the singular values that are kept. */
  bySvd(): number {
    const { y, backend } = this;
    const svd = this.svd();
    this.load(svd.matrix);
    const rank = svd.factor(this.cutoff);
    const { data, rows, parts } = svd.u;
    for (let j = 0; j < rank; j++)
      for (let at = j * rows * parts; at < (j + 1) * rows * parts; at++) data[at] /= svd.s[j];
    if (rank === 0) setDiagonal(y, 0);
    else
      backend.multiply(
        1,
        block(svd.u, 0, 0, rows, rank),
        'none',
        block(svd.vt, 0, 0, rank, y.columns),
        'none',
        false,
        y,
      );
    return rank;
  }

  /** Y = Q [its top square; 0]. */
  private applyBelowZeros(qr: QrFactors): void {
    const { data, rows, columns, parts } = this.y;
    for (let j = 0; j < columns; j++) clearDoubles(data, (j * rows + columns) * parts, (j + 1) * rows * parts);
    qr.apply('none', this.y);
  }

  /**
   * W P = Q [B; E]. Every singular value past B's r rows is at most |E|, and every other at least B's least. So if E is
   * below the cutoff and B's least is above it, the rank is r; and if E is mere rounding, dropping it is what the SVD
   * does too. With B^H = Z T, Y = Q [T^-1 Z^H; 0] P^T.
   */
  private cutAtGap(w: Matrix, y: Matrix, norm: number, epsilon: number): number | undefined {
    const { backend, cutoff } = this;
    const { columns, parts } = w;
    const weights = newMatrix(QR_BLOCK, columns, parts);
    const order = new Int32Array(columns);
    backend.pivotedQr(w, weights, order);
    const rowsOfR = newMatrix(columns, columns, parts);
    transposeMatrix(block(w, 0, 0, columns, columns), rowsOfR, 1, true);
    // No row is longer than the largest singular value.
    let largest = 0;
    for (let i = 0; i < columns; i++) {
      clearDoubles(rowsOfR.data, i * columns * parts, i * (columns + 1) * parts);
      largest = Math.max(largest, columnNorm(rowsOfR, i, i));
    }
    const rounding = Math.max((this.y.rows * Number.EPSILON * largest) / 2, 4 * epsilon * norm);
    const negligible = Math.min((cutoff * largest) / 2, rounding);
    let rank = columns;
    for (let dropped = 0; rank > 0; rank--) {
      dropped = Math.hypot(dropped, columnNorm(rowsOfR, rank - 1, rank - 1));
      if (!(dropped < negligible)) break;
    }
    if (rank === 0 || rank === columns) return undefined;

    const second = new QrFactors(columns, rank, parts, backend);
    const inverse = newMatrix(rank, rank, parts);
    copyMatrix(block(rowsOfR, 0, 0, columns, rank), second.matrix);
    second.factor();
    if (!(norm * second.invertR(inverse) < certifiedBound(cutoff, columns))) return undefined;
    const kept = block(rowsOfR, 0, 0, columns, rank);
    setDiagonal(kept, 0);
    transposeMatrix(inverse, kept, 1, true);
    second.apply('none', kept);
    const unpermuted = newMatrix(rank, columns, parts);
    transposeMatrix(kept, unpermuted, 1, true);
    setDiagonal(y, 0);
    for (let j = 0; j < columns; j++)
      copyDoubles(unpermuted.data, j * rank * parts, y.data, order[j] * y.stride * parts, rank * parts);
    backend.applyQ(block(w, 0, 0, w.rows, rank), weights, 'none', y);
    return rank;
  }
}
