import type { Backend } from '../../linalg/backend/backend.js';
import { Matrix } from '../arithmetic/matrix.js';
import { Mode, multiply, multiplyExactly } from '../arithmetic/product.js';

/** From this order on, a factorisation halves its matrix, so that most of its work is in large products. */
export const HALVED_ORDER = 32;

/** Which part of a square matrix is the triangle. The rest, and a unit diagonal, is not read. */
export type Triangle = 'upper' | 'lower' | 'unit-lower';

/** b = t^-1 b. The diagonal has no zero. */
export function solveTriangular(t: Matrix, triangle: Triangle, b: Matrix, backend: Backend): Matrix {
  const { rows: n, columns } = b;
  const isUpper = triangle === 'upper';
  if (n < HALVED_ORDER) {
    for (let done = 0; done < n; done++) {
      const [i, known] = isUpper ? [n - 1 - done, n - done] : [done, 0];
      const row = b.block(i, 0, 1, columns);
      if (done > 0) multiplyExactly(t.block(i, known, 1, done), b.block(known, 0, done, columns), row, Mode.subtract);
      if (triangle !== 'unit-lower') b.row(i).divide(t.get(i, i));
    }
    return b;
  }
  const size = n >> 1;
  const [first, second] = isUpper ? [n - size, 0] : [0, size];
  const [solved, rest] = [b.block(first, 0, size, columns), b.block(second, 0, n - size, columns)];
  solveTriangular(t.block(first, first, size, size), triangle, solved, backend);
  multiply(t.block(second, first, n - size, size), solved, rest, Mode.subtract, backend);
  solveTriangular(t.block(second, second, n - size, n - size), triangle, rest, backend);
  return b;
}

export function upperInverse(t: Matrix, backend: Backend): Matrix {
  return solveTriangular(t, 'upper', Matrix.reserve(t.rows, t.rows, t.parts).setIdentity(), backend);
}

export function hasZeroOnDiagonal(t: Matrix): boolean {
  const diagonal = t.diagonal();
  for (let i = 0; i < diagonal.length; i++) if (diagonal.get(i).isZero) return true;
  return false;
}
