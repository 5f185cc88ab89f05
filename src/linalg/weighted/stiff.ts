import { allocateDirty } from '../../array/memory.js';
import { ndArray } from '../../array/nd-array.js';
import { exponentOf, timesPowerOfTwo } from '../../floats.js';
import { type Backend, QR_BLOCK } from '../backend/backend.js';
import { block, type Matrix, matrixOver, newMatrix, setDiagonal } from '../backend/matrix.js';
import { columnNorm } from '../factors/measures.js';
import { QrFactors } from '../factors/qr.js';
import { lstsq } from '../lstsq/lstsq.js';
import type { Design } from './design.js';
import { normalise } from './sides.js';

/** However uncertain the directions before it, a row that leaves their span by more than this is its own. */
const MOST_NOISE = 1e-9;

/**
 * Weighted least squares for any rank and any spread of weights, by Hough and Vavasis's complete orthogonal
 * decomposition. Rows are taken heaviest first, each adding one direction. A row that lies in the span so far, to
 * within rounding, is put exactly in it: otherwise its rounding errors, heavily weighted, would outvote the light rows.
 */
export class StiffSolver {
  readonly rank: number;
  /** The power of two by which each column was multiplied. */
  private readonly exponents: Int32Array;
  /** Column k is row `order[k]` of A at unit length, and then that row's coordinates in the directions. */
  private readonly rows: Matrix;
  private readonly taus: Matrix;
  private readonly order: Int32Array;
  /** For each row of A, the root of its weight, and that times its length. */
  private readonly roots: Float64Array;
  private readonly heft: Float64Array;

  /** `design` is as loaded, and `epsilon` is that of its entries. */
  constructor(
    private readonly design: Design,
    weights: Float64Array,
    epsilon: number,
    private readonly backend: Backend,
  ) {
    const { m, n, width, data } = design;
    this.exponents = Int32Array.from({ length: n }, (_, j) => this.unitOf(j));
    [this.rows, this.taus] = [newMatrix(n, m, 1), newMatrix(QR_BLOCK, Math.min(m, n), 1)];
    this.order = allocateDirty(Int32Array, m).map((_, i) => i);
    this.roots = weights.map(Math.sqrt);
    this.heft = allocateDirty(Float64Array, m);
    const scaled = this.rows.data;
    for (let i = 0; i < m; i++) {
      for (let j = 0; j < n; j++) scaled[i * n + j] = timesPowerOfTwo(data[i * width + j], this.exponents[j]);
      const length = columnNorm(this.rows, i);
      for (let j = 0; length > 0 && j < n; j++) scaled[i * n + j] /= length;
      this.heft[i] = this.roots[i] * length;
    }
    this.rank = this.findDirections(Math.sqrt(n) * 4 * Number.EPSILON + 2 * epsilon);
  }

  /** For each of `sides`, the shortest solution and the norm of its weighted residual. `sides` are spoiled. */
  solve(sides: readonly Float64Array[]): { x: Float64Array; residual: number }[] {
    const { rank, order, roots, heft, rows, backend } = this;
    const { m, n } = this.design;
    const sizes = sides.map(normalise);
    const b = newMatrix(m, sides.length, 1);
    for (const [side, values] of sides.entries())
      for (let i = 0; i < m; i++) b.data[side * m + i] = values[order[i]] * roots[order[i]];
    let solutions: Float64Array = new Float64Array(n * sides.length);
    if (rank > 0) {
      // Each column is divided by its pivot's heft, which leaves no entry above the diagonal one.
      const qr = new QrFactors(m, rank, 1, backend);
      for (let k = 0; k < rank; k++) {
        for (let i = 0; i < m; i++) {
          const entry = i < k ? 0 : rows.data[i * n + k];
          qr.matrix.data[k * m + i] = (entry * heft[order[i]]) / heft[order[k]];
        }
      }
      qr.factor();
      qr.apply('adjoint', b);
      backend.solveTriangular('left', qr.r, 'upper', 'none', block(b, 0, 0, rank, sides.length));
      solutions = this.shortest(b);
    }
    return sizes.map((size, side) => ({
      x: Float64Array.from(this.exponents, (exponent, j) =>
        timesPowerOfTwo(solutions[j * sides.length + side], size + (rank === n ? exponent : 0)),
      ),
      residual: timesPowerOfTwo(columnNorm(b, side, rank), size),
    }));
  }

  /** Brings column j's median magnitude near 1. Unlike the largest, that does not follow a few rows in other units. */
  private unitOf(j: number): number {
    const { m, width, data, maxima } = this.design;
    const sizes = new Float64Array(m).map((_, i) => Math.abs(data[i * width + j])).filter(Boolean);
    if (sizes.length === 0) return 0;
    return -Math.max(exponentOf(sizes.sort()[sizes.length >> 1]), exponentOf(maxima[j]) - 400);
  }

  /** Householder QR of A^T, pivoting on the weighted lengths. Returns the rank. */
  private findDirections(rounding: number): number {
    const { rows, taus, order, heft, backend } = this;
    const { m, n } = this.design;
    const tau = newMatrix(QR_BLOCK, 1, 1);
    // For each row of A, the square of how many roundings its remainder may hold.
    const noise = allocateDirty(Float64Array, m).fill(1);
    for (let k = 0; k < Math.min(m, n); k++) {
      let [best, most] = [-1, 0];
      for (let i = k; i < m; i++) {
        const rest = columnNorm(rows, i, k);
        if (rest <= Math.max(rounding, Math.min(rounding * Math.sqrt(noise[order[i]]), MOST_NOISE)))
          rows.data.fill(0, i * n + k, (i + 1) * n);
        else if (rest * heft[order[i]] > most) [best, most] = [i, rest * heft[order[i]]];
      }
      if (best < 0) return k;
      const chosen = rows.data.slice(best * n, (best + 1) * n);
      rows.data.copyWithin(best * n, k * n, (k + 1) * n).set(chosen, k * n);
      [order[k], order[best]] = [order[best], order[k]];
      const pivot = block(rows, k, k, n - k, 1);
      backend.qr(pivot, tau);
      taus.data[k * QR_BLOCK] = tau.data[0];
      if (k + 1 < m) backend.applyQ(pivot, tau, 'adjoint', block(rows, k, k + 1, n - k, m - k - 1));
      for (let i = k + 1; i < m; i++) noise[order[i]] += (rows.data[i * n + k] / pivot.data[0]) ** 2;
    }
    return Math.min(m, n);
  }

  /** Row-major solutions from their coordinates, times the pivots' hefts: in scaled units if they are unique. */
  private shortest(coordinates: Matrix): Float64Array {
    const { rank, rows, taus, heft, order, exponents, backend } = this;
    const { n } = this.design;
    const { columns: sides, rows: m } = coordinates;
    const y = new Float64Array(rank * sides);
    for (let k = 0; k < rank; k++)
      for (let side = 0; side < sides; side++) y[k * sides + side] = coordinates.data[side * m + k] / heft[order[k]];
    const q = newMatrix(n, rank, 1);
    setDiagonal(q, 1);
    for (let k = rank - 1; k >= 0; k--)
      backend.applyQ(
        block(rows, k, k, n - k, 1),
        block(taus, 0, k, QR_BLOCK, 1),
        'none',
        block(q, k, k, n - k, rank - k),
      );
    if (rank === n) {
      const x = newMatrix(sides, n, 1);
      backend.multiply(1, matrixOver(y, sides, n, 1), 'none', q, 'adjoint', false, x);
      return x.data;
    }
    // The length that counts is in the caller's units. A column of zeros has only rounding in its row of Q.
    const equations = q.data.map((value, at) =>
      this.design.maxima[at % n] > 0 ? timesPowerOfTwo(value, -exponents[at % n]) : 0,
    );
    const [left, right] = [ndArray('float64', [rank, n], equations), ndArray('float64', [rank, sides], y)];
    return lstsq(left, right, { cond: 0 }, { backend }).result?.data as Float64Array;
  }
}
