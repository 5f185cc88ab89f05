import type { FloatDType } from '../../array/dtype.js';
import type { Backend } from '../backend/backend.js';
import { type Matrix, newMatrix } from '../backend/matrix.js';
import { certifiedBound } from '../factors/certificate.js';
import { columnNorm, hasZeroOnDiagonal, upperNorm } from '../factors/measures.js';
import { epsilonOf } from '../shapes.js';

/** Singular values up to this share of the largest count as 0: what double arithmetic, or the data's rounding, leaves. */
export function rankCutoff(m: number, n: number, dtype: FloatDType): number {
  return Math.max(Math.max(m, n, 8) * Number.EPSILON, Math.min(m, n) * epsilonOf(dtype));
}

/** The R of some A = Q R, and how well conditioned A is once its columns have unit length. */
export class ScaledTriangle {
  /** Load R here, in the upper triangle. It is wide if A is. */
  readonly r: Matrix;
  /** Of A's columns. */
  readonly lengths: Float64Array;
  /** The inverse of R with its columns scaled, where `inverseNorm` is finite. */
  readonly inverse: Matrix;
  /** The Frobenius norm of `inverse`. */
  inverseNorm = Infinity;
  /** An upper bound on the condition number. */
  bound = Infinity;

  constructor(
    rows: number,
    columns: number,
    private readonly backend: Backend,
  ) {
    [this.r, this.inverse] = [newMatrix(rows, columns, 1), newMatrix(rows, rows, 1)];
    this.lengths = new Float64Array(columns);
  }

  /** Call it after loading R. Returns `inverseNorm`. */
  measure(): number {
    const { r, lengths, inverse } = this;
    for (let j = 0; j < r.columns; j++) lengths[j] = columnNorm(r, j, 0, Math.min(j + 1, r.rows));
    this.inverseNorm = Infinity;
    if (r.rows === r.columns) this.loadScaled(inverse);
    if (r.rows === r.columns && !hasZeroOnDiagonal(inverse)) {
      this.backend.invertUpper(inverse);
      this.inverseNorm = upperNorm(inverse) || Infinity;
    }
    this.bound = Math.sqrt(r.columns) * this.inverseNorm;
    return this.inverseNorm;
  }

  /** Whether every singular value is above `cutoff` times the largest. */
  hasFullRank(cutoff: number): boolean {
    const n = this.r.columns;
    if (this.bound < certifiedBound(cutoff, n)) return true;
    if (this.bound === Infinity) return false;
    const [scaled, s] = [newMatrix(n, n, 1), new Float64Array(n)];
    this.loadScaled(scaled);
    this.backend.svd(scaled, s);
    return s[n - 1] > cutoff * s[0];
  }

  private loadScaled({ data, rows }: Matrix): void {
    const { r, lengths } = this;
    for (let j = 0; j < rows; j++) {
      const factor = lengths[j] > 0 ? 1 / lengths[j] : 0;
      for (let i = 0; i < rows; i++) data[i + j * rows] = i <= j ? r.data[i + j * rows] * factor : 0;
    }
  }
}
