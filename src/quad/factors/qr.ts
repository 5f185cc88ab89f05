import type { Backend } from '../../linalg/backend/backend.js';
import { Matrix } from '../arithmetic/matrix.js';
import { Real } from '../arithmetic/real.js';
import { scoped } from '../arithmetic/room.js';
import { PANEL, Reflections } from './reflections.js';

/**
 * `columns` takes the longest remaining column at each step. `both` also brings up that column's largest row, as Powell
 * and Reid do; each row then keeps its accuracy, however the rows differ in size.
 */
export type Pivoting = 'none' | 'columns' | 'both';

/** A P = Q R, for any shape. */
export class Qr {
  /** Shaped like A, with a real diagonal. */
  readonly r: Matrix;
  /** Column j of A P is column `order[j]` of A. */
  readonly order: number[];
  private readonly rowOrder?: number[];
  private readonly reflections: Reflections;

  constructor(a: Matrix, backend: Backend, pivoting: Pivoting = 'none') {
    const { rows: m, columns: n, parts } = a;
    this.order = Array.from({ length: n }, (_, j) => j);
    this.r = Matrix.reserve(n, m, parts).transposed();
    this.reflections = new Reflections(m, Math.min(m, n), parts, backend);
    this.r.copy(a);
    if (pivoting === 'both') this.rowOrder = Array.from({ length: m }, (_, i) => i);
    if (pivoting === 'none') this.factor();
    else this.factorPivoted();
  }

  /** R's leading square. */
  get triangle(): Matrix {
    const size = Math.min(this.r.rows, this.r.columns);
    return this.r.block(0, 0, size, size);
  }

  /** c = Q c, or Q^H c. */
  applyQ(c: Matrix, adjoint: boolean): Matrix {
    const { rowOrder, reflections } = this;
    if (!rowOrder) return reflections.apply(c, adjoint);
    return scoped(() =>
      adjoint
        ? reflections.apply(c.gatherRows(c.clone(), rowOrder), true)
        : c.scatterRows(reflections.apply(c.clone(), false), rowOrder),
    );
  }

  /** Q times `top` over zeros. */
  timesQ(top: Matrix): Matrix {
    const c = Matrix.reserve(this.r.rows, top.columns, this.r.parts).fill(Real.ZERO);
    c.block(0, 0, top.rows).copy(top);
    return this.applyQ(c, false);
  }

  /** Q's first columns. */
  formQ(columns: number): Matrix {
    return this.applyQ(Matrix.reserve(this.r.rows, columns, this.r.parts).setIdentity(), false);
  }

  private factor(): void {
    const { r, reflections } = this;
    const steps = Math.min(r.rows, r.columns);
    for (let first = 0; first < steps; first += PANEL) {
      const end = Math.min(first + PANEL, steps);
      for (let j = first; j < end; j++) {
        reflections.add(r.column(j, j)).fromLeft(r.block(j, j + 1, r.rows - j, end - j - 1), true);
      }
      reflections.applyPanel(first, r.block(0, end), true);
    }
  }

  private factorPivoted(): void {
    const { r, order, rowOrder, reflections } = this;
    for (let k = 0; k < Math.min(r.rows, r.columns); k++) {
      let [pivot, most] = [k, Real.ZERO];
      for (let j = k; j < r.columns; j++) {
        const square = r.column(j, k).sumOfSquares();
        if (square.exceeds(most)) [pivot, most] = [j, square];
      }
      r.column(k).swap(r.column(pivot));
      [order[k], order[pivot]] = [order[pivot], order[k]];
      if (rowOrder) {
        const row = k + r.column(k, k).indexOfLargest();
        r.row(k).swap(r.row(row));
        reflections.swapRows(k, row);
        [rowOrder[k], rowOrder[row]] = [rowOrder[row], rowOrder[k]];
      }
      reflections.add(r.column(k, k)).fromLeft(r.block(k, k + 1), true);
    }
  }
}
