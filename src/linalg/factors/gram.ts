import type { Backend, Op } from '../backend/backend.js';
import { copyUpper, type Matrix, newMatrix, setDiagonal } from '../backend/matrix.js';
import { columnNorm, upperNorm } from './measures.js';

/** Squares within this of 1 have lost nothing to overflow or underflow. */
const SAFE_SQUARE = 2 ** 600;
/** The Gram matrix squares the condition number, which at this bound leaves about six digits. */
const MOST_SCALED_BOUND = 1e5;

/** Nearer to square, a matrix is seldom conditioned well enough, and its Gram matrix saves little over QR. */
export function isThin(m: number, n: number): boolean {
  return Math.max(m, n) >= 2 * Math.min(m, n);
}

/**
 * W^H W = R^H R for a thin W: the R of its QR factorisation, from one product over W as it lies, with no pass to scale
 * or transpose it. R has only half of the digits that QR would give, so callers refine what they get from it.
 */
export class GramFactors {
  readonly r: Matrix;
  /** R^-1, with zeros below its diagonal. */
  readonly inverse: Matrix;
  /** Of W's columns. */
  readonly lengths: Float64Array;
  /** Bounds on W's condition number: as it is, and with columns of unit length. */
  bound = Infinity;
  scaledBound = Infinity;

  constructor(
    n: number,
    parts: number,
    private readonly backend: Backend,
  ) {
    [this.r, this.inverse] = [newMatrix(n, n, parts), newMatrix(n, n, parts)];
    this.lengths = new Float64Array(n);
  }

  /** For W^H = op(t). Returns false if W is out of range, or conditioned too badly for this method. */
  factor(t: Matrix, op: Op): boolean {
    const { r, inverse, lengths, backend } = this;
    const { rows: n, parts } = r;
    setDiagonal(r, 0);
    backend.addGram(t, op, r);
    for (let j = 0; j < n; j++) {
      const square = r.data[j * (n + 1) * parts];
      if (!(square > 1 / SAFE_SQUARE && square < SAFE_SQUARE)) return false;
      lengths[j] = Math.sqrt(square);
    }
    if (backend.cholesky(r) !== 0) return false;
    copyUpper(r, inverse);
    backend.invertUpper(inverse);
    let scaledSquare = 0;
    for (let j = 0; j < n; j++) scaledSquare += this.weightedNorm(inverse, j) ** 2;
    this.scaledBound = Math.sqrt(n * scaledSquare);
    this.bound = columnNorm({ ...r, data: lengths, parts: 1 }, 0) * upperNorm(inverse);
    return this.scaledBound < MOST_SCALED_BOUND;
  }

  /** The 2-norm of column `j` of x, in the units in which W's columns have unit length. */
  weightedNorm({ data, stride, parts }: Matrix, j: number): number {
    const { lengths } = this;
    let square = 0;
    for (let at = 0; at < lengths.length * parts; at++) {
      const value = data[j * stride * parts + at] * lengths[at >> (parts - 1)];
      square += value * value;
    }
    return Math.sqrt(square);
  }
}
