import { type Backend, type Op, QR_BLOCK } from '../backend/backend.js';
import { block, clearDoubles, copyMatrix, copyUpper, type Matrix, newMatrix, setDiagonal } from '../backend/matrix.js';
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

  /** With `order`, it is A P that is factored, longest remaining column first: see `Backend.pivotedQr`. */
  factor(order?: Int32Array): void {
    if (order) this.backend.pivotedQr(this.matrix, this.weights, order);
    else this.backend.qr(this.matrix, this.weights);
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

  /**
   * y = Q [top; 0], for a square `top`, as [top; 0] - V T V^H [top; 0] with all the reflectors in one block: two large
   * products in place of many thin ones. T's inverse is the upper triangle of V^H V with 1 / tau on its diagonal. R is lost.
   */
  applyAtOnce(top: Matrix, y: Matrix): void {
    const { matrix: v, weights, backend } = this;
    const { columns, parts } = v;
    const [inverseT, share] = [newMatrix(columns, columns, parts), newMatrix(columns, columns, parts)];
    const tauOf = (j: number): [number, number] => {
      const at = (j * weights.stride + (j % QR_BLOCK)) * parts;
      return [weights.data[at], parts === 2 ? weights.data[at + 1] : 0];
    };
    for (let j = 0; j < columns; j++) {
      // A tau of 0 stands for no reflection, and so does a v of 0.
      const reflects = tauOf(j).some(Boolean);
      clearDoubles(v.data, j * v.stride * parts, (j * v.stride + (reflects ? j + 1 : v.rows)) * parts);
      v.data[j * (v.stride + 1) * parts] = Number(reflects);
    }
    setDiagonal(inverseT, 0);
    backend.addGram(v, 'adjoint', inverseT);
    for (let j = 0; j < columns; j++) {
      const [re, im] = tauOf(j);
      const square = re * re + im * im;
      inverseT.data.set(
        (square === 0 ? [1, 0] : [re / square, -im / square]).slice(0, parts),
        j * (columns + 1) * parts,
      );
    }
    backend.multiply(1, this.r, 'adjoint', top, 'none', false, share);
    backend.solveTriangular('left', inverseT, 'upper', 'none', share);
    setDiagonal(y, 0);
    copyMatrix(top, y);
    backend.multiply(-1, v, 'none', share, 'none', true, y);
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
