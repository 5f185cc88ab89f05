import type { Backend } from '../../linalg/backend/backend.js';
import { Matrix } from '../arithmetic/matrix.js';
import { Mode, multiply, multiplyEntry } from '../arithmetic/product.js';
import { scoped } from '../arithmetic/room.js';
import { HALVED_ORDER, solveTriangular } from './triangular.js';

/** Entries that grow by more powers of two than this would use up the working form's spare bits. */
const MOST_GROWTH = 8;

/** P A Q = L U, by partial pivoting, or by complete pivoting where that lets the entries grow. */
export class Lu {
  /** L under U. */
  readonly matrix: Matrix;
  /** False if a pivot is exactly 0, and then nothing else here has a meaning. */
  readonly isRegular: boolean;
  /** Of the two permutations. */
  sign = 1;
  private rowOrder: number[] = [];
  private columnOrder: number[] = [];

  constructor(
    a: Matrix,
    private readonly backend: Backend,
  ) {
    this.matrix = Matrix.reserve(a.rows, a.rows, a.parts);
    this.load(a);
    this.isRegular = this.factorColumns(0, a.rows);
    if (this.hasGrown(a)) {
      this.load(a);
      this.isRegular = this.factorCompletely();
    }
  }

  /** x = A^-1 b. They may be the same matrix. */
  solve(b: Matrix, x: Matrix): Matrix {
    return scoped(() => {
      const work = Matrix.reserve(b.rows, b.columns, b.parts).gatherRows(b, this.rowOrder);
      solveTriangular(this.matrix, 'unit-lower', work, this.backend);
      solveTriangular(this.matrix, 'upper', work, this.backend);
      return x.scatterRows(work, this.columnOrder);
    });
  }

  inverse(): Matrix {
    const { rows, parts } = this.matrix;
    const x = Matrix.reserve(rows, rows, parts).setIdentity();
    return this.solve(x, x);
  }

  private load(a: Matrix): void {
    this.matrix.copy(a);
    this.sign = 1;
    this.rowOrder = Array.from({ length: a.rows }, (_, i) => i);
    this.columnOrder = this.rowOrder.slice();
  }

  private hasGrown(a: Matrix): boolean {
    const most = a.log2() + MOST_GROWTH;
    return this.rowOrder.some((_, i) => this.matrix.row(i, i).largest().log2() > most);
  }

  private swap(lines: Matrix, order: number[], one: number, other: number): void {
    if (one === other) return;
    lines.row(one).swap(lines.row(other));
    [order[one], order[other]] = [order[other], order[one]];
    this.sign = -this.sign;
  }

  /** Brings up the largest of column j, and divides the rest by it. */
  private pivot(j: number): boolean {
    const { matrix } = this;
    this.swap(matrix, this.rowOrder, j, j + matrix.column(j, j).indexOfLargest());
    const pivot = matrix.get(j, j);
    if (!pivot.isZero) matrix.column(j, j + 1).divide(pivot);
    return !pivot.isZero;
  }

  /** Factors `count` columns, from which those before `first` have been eliminated. */
  private factorColumns(first: number, count: number): boolean {
    const { backend } = this;
    const panel = this.matrix.block(first, first, this.matrix.rows - first, count);
    if (count < HALVED_ORDER) {
      for (let j = 0; j < count; j++) {
        for (let i = 1; j > 0 && i < panel.rows; i++) {
          multiplyEntry(panel.block(0, 0, panel.rows, Math.min(i, j)), panel, panel, Mode.subtract, i, j);
        }
        if (!this.pivot(first + j)) return false;
      }
      return true;
    }
    const half = count >> 1;
    if (!this.factorColumns(first, half)) return false;
    const right = solveTriangular(panel.block(0, 0, half, half), 'unit-lower', panel.block(0, half, half), backend);
    multiply(panel.block(half, 0, panel.rows - half, half), right, panel.block(half, half), Mode.subtract, backend);
    return this.factorColumns(first + half, count - half);
  }

  private factorCompletely(): boolean {
    const { matrix } = this;
    for (let k = 0; k < matrix.rows; k++) {
      let [column, most] = [k, Number.NEGATIVE_INFINITY];
      for (let j = k; j < matrix.rows; j++) {
        const size = matrix.column(j, k).largest().log2();
        if (size > most) [column, most] = [j, size];
      }
      this.swap(matrix.transposed(), this.columnOrder, k, column);
      if (!this.pivot(k)) return false;
      for (let i = k + 1; i < matrix.rows; i++) {
        matrix.row(i, k + 1).addMultiple(matrix.get(i, k).negated(), matrix.row(k, k + 1));
      }
    }
    return true;
  }
}
