import { type Backend, type Op, QR_BLOCK } from '../backend/backend.js';
import { block, copyUpper, type Matrix, newMatrix, setDiagonal } from '../backend/matrix.js';
import { hasZeroOnDiagonal, upperNorm } from './measures.js';

/** A = Q R, with room that is used again for each matrix. */
export class QrFactors {
  /** Load A here. */
  readonly matrix: Matrix;
  readonly weights: Matrix;
  /** The square that holds R, if A is not wide. */
  readonly r: Matrix;

  constructor(
    rows: number,
    columns: number,
    parts: number,
    private readonly backend: Backend,
  ) {
    const order = Math.min(rows, columns);
    this.matrix = newMatrix(rows, columns, parts);
    this.weights = newMatrix(QR_BLOCK, order, parts);
    this.r = block(this.matrix, 0, 0, order, order);
  }

  factor(): void {
    this.backend.qr(this.matrix, this.weights);
  }

  /** c = op(Q) c. */
  apply(op: Op, c: Matrix): void {
    this.backend.applyQ(this.matrix, this.weights, op, c);
  }

  /** Writes Q's first columns, at least one for each reflector. */
  formQ(q: Matrix): void {
    const { matrix, weights } = this;
    setDiagonal(q, 1);
    // Going backwards, each block of reflectors meets only the corner that later ones have filled.
    for (let j = Math.floor((weights.columns - 1) / QR_BLOCK) * QR_BLOCK; j >= 0; j -= QR_BLOCK) {
      const width = Math.min(QR_BLOCK, weights.columns - j);
      const corner = block(q, j, j, q.rows - j, q.columns - j);
      this.backend.applyQ(
        block(matrix, j, j, q.rows - j, width),
        block(weights, 0, j, QR_BLOCK, width),
        'none',
        corner,
      );
    }
  }

  /** Writes R^-1 and returns its Frobenius norm, which is at least 1 / A's least singular value. Infinite if singular. */
  invertR(inverse: Matrix): number {
    if (hasZeroOnDiagonal(this.r)) return Infinity;
    copyUpper(this.r, inverse);
    this.backend.invertUpper(inverse);
    const norm = upperNorm(inverse);
    return Number.isNaN(norm) ? Infinity : norm;
  }

  /** b = op(A)^-1 b, for square A. */
  solve(op: Op, b: Matrix): void {
    if (op === 'none') this.apply('adjoint', b);
    this.backend.solveTriangular('left', this.r, 'upper', op, b);
    if (op === 'adjoint') this.apply('none', b);
  }
}
