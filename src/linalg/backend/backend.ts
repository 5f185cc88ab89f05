import type { Matrix } from './matrix.js';

/** As it is, or its conjugate transpose. */
export type Op = 'none' | 'adjoint';
export type Side = 'left' | 'right';

/** One triangle of a square matrix; the other is neither read nor written. */
export interface Triangle {
  readonly matrix: Matrix;
  readonly upper: boolean;
  /** The diagonal is taken to be 1, and is not read. */
  readonly unit: boolean;
}

/** The m x m unitary factor of a QR factorisation. It reads the reflectors left below the factored matrix's diagonal. */
export interface Reflectors {
  /** c = op(Q) c, for `c` of m rows. */
  apply(op: Op, c: Matrix): void;
  /** Writes Q's first columns to `q`, which has m rows and 1 to m columns, and is not the factored matrix. */
  form(q: Matrix): void;
}

/**
 * The factorisations that all of linear algebra is written on.
 *
 * Callers see to it that no dimension is 0, that shapes agree, that the matrices of one call are all real or all
 * complex (except in `eig`), and that the input to a factorisation is finite and far from overflow and underflow.
 * Outputs may hold anything on entry. An iteration that does not converge throws an algebra error.
 */
export interface Backend {
  readonly name: 'native' | 'embedded';
  /** What does the work, for logs and `/v1/info`. */
  readonly library: string;

  /** c = alpha op(a) op(b) + beta c. With beta 0, `c` is not read. */
  multiply(alpha: number, a: Matrix, opA: Op, b: Matrix, opB: Op, beta: number, c: Matrix): void;
  /** The upper triangle of c = op(a) op(a)^H + beta c, at half the cost of `multiply`. The lower one is left undefined. */
  gram(a: Matrix, op: Op, beta: number, c: Matrix): void;
  /** b = op(t) b, or b op(t). */
  multiplyTriangular(side: Side, t: Triangle, op: Op, b: Matrix): void;
  /** b = op(t)^-1 b, or b op(t)^-1. The diagonal has no zero. */
  solveTriangular(side: Side, t: Triangle, op: Op, b: Matrix): void;
  /** Inverts `t` in place. The diagonal has no zero. */
  invertTriangular(t: Triangle): void;

  /**
   * P a = L U in place, for square `a`, by partial pivoting: step i swapped rows i and `pivots[i]`, from 0.
   * Returns false if a pivot is exactly 0.
   */
  lu(a: Matrix, pivots: Int32Array): boolean;
  /** a = L L^H, or U^H U, in place in that triangle. Returns 0, or the order of the first minor that is not positive. */
  cholesky(a: Matrix, upper: boolean): number;
  /** a = Q R, for any shape. R replaces the upper triangle, and has a real diagonal. */
  qr(a: Matrix): Reflectors;
  /** a P = Q R, taking the longest remaining column at each step: column j of a P is column `order[j]` of `a`, from 0. */
  pivotedQr(a: Matrix, order: Int32Array): Reflectors;

  /**
   * a = u diag(s) vt, with `s` descending; `a` is destroyed. With k = min(m, n), the vectors are m x k and k x n, or
   * m x m and n x n.
   */
  svd(a: Matrix, s: Float64Array, vectors?: { readonly u: Matrix; readonly vt: Matrix }): void;
  /** Ascending eigenvalues of the Hermitian matrix in one triangle of `a`. `a` becomes the eigenvectors, or is destroyed. */
  eigh(a: Matrix, upper: boolean, values: Float64Array, wantVectors: boolean): void;
  /** Eigenvalues as n complex pairs, and right eigenvectors of unit length in a complex matrix; `a` is destroyed. */
  eig(a: Matrix, values: Float64Array, vectors?: Matrix): void;
}
