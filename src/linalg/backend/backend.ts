import type { Matrix } from './matrix.js';

/** As it is, or its conjugate transpose. */
export type Op = 'none' | 'adjoint';
export type Side = 'left' | 'right';
/** Which part of a square matrix is the triangle. The rest, and a unit diagonal, is not read. */
export type Triangle = 'upper' | 'unit-lower';

/**
 * A QR factorisation's `weights` are a matrix of this many rows, with a column for each reflector I - tau v v^H.
 * Reflector j's tau is in row j % QR_BLOCK; the rest is the backend's own.
 */
export const QR_BLOCK = 32;

/**
 * The factorisations that all of linear algebra is written on.
 *
 * Callers see to it that no dimension is 0, that shapes agree, that the matrices of one call are all real or all
 * complex (except eigenvectors), and that the input to a factorisation is finite and far from overflow and underflow.
 * Outputs may hold anything on entry. An iteration that does not converge throws an algebra error.
 */
export interface Backend {
  readonly name: 'native' | 'embedded';
  /** What does the work, for logs and `/v1/info`. */
  readonly library: string;

  /** With no care for overflow. */
  sumOfSquares(values: Float64Array): number;
  /** c = alpha op(a) op(b), plus what c holds if `add`. */
  multiply(alpha: number, a: Matrix, opA: Op, b: Matrix, opB: Op, add: boolean, c: Matrix): void;
  /** Adds op(a) op(a)^H to c's upper triangle, at half the cost of `multiply`. The lower one is left undefined. */
  addGram(a: Matrix, op: Op, c: Matrix): void;
  /** b = op(t)^-1 b, or b op(t)^-1. The diagonal has no zero. */
  solveTriangular(side: Side, t: Matrix, triangle: Triangle, op: Op, b: Matrix): void;
  /** Inverts t's upper triangle in place. The diagonal has no zero. */
  invertUpper(t: Matrix): void;

  /**
   * P a = L U in place, for square `a`, by partial pivoting: step i swapped rows i and `pivots[i]`, from 0.
   * Returns false if a pivot is exactly 0.
   */
  lu(a: Matrix, pivots: Int32Array): boolean;
  /** a = U^H U in place, in the upper triangle alone. Returns 0, or the order of the first minor that is not positive. */
  cholesky(a: Matrix): number;
  /** a = Q R, for any shape. R, whose diagonal is real, replaces the upper triangle; the rest and `weights` hold Q. */
  qr(a: Matrix, weights: Matrix): void;
  /** a P = Q R, taking the longest remaining column at each step: column j of a P is column `order[j]` of `a`, from 0. */
  pivotedQr(a: Matrix, weights: Matrix, order: Int32Array): void;
  /** c = op(Q) c. `a` may be cut down to its first columns, or to a corner that starts at a multiple of `QR_BLOCK`. */
  applyQ(a: Matrix, weights: Matrix, op: Op, c: Matrix): void;

  /** a = u diag(s) vt for m >= n, with `s` descending; `a` is destroyed. `u` has n or m columns. */
  svd(a: Matrix, s: Float64Array, u?: Matrix, vt?: Matrix): void;
  /** Ascending eigenvalues of the Hermitian matrix in a's lower triangle. `a` becomes the eigenvectors, or is destroyed. */
  eigh(a: Matrix, values: Float64Array, wantVectors: boolean): void;
  /**
   * Eigenvalues as n complex pairs, and eigenvectors of unit length in complex matrices; `a` is destroyed, and is not
   * balanced. The `left` ones, y with y^H a = value y^H, come only with the right ones.
   */
  eig(a: Matrix, values: Float64Array, vectors?: Matrix, left?: Matrix): void;
  /** The same for a v = (alpha / beta) b v, by QZ, with vectors of any length. The `alphas` are complex and the `betas` real. */
  eigPencil(a: Matrix, b: Matrix, alphas: Float64Array, betas: Float64Array, vectors?: Matrix, left?: Matrix): void;
  /**
   * a = z t z^H, where the upper triangular t replaces `a`. A real t has a 2 x 2 block for each conjugate pair, with
   * equal diagonal elements and others of opposite signs.
   */
  schur(a: Matrix, z: Matrix): void;
}
