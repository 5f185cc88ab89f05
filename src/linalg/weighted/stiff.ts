import type { FloatDType } from '../../array/dtype.js';
import { allocateDirty, withScratch } from '../../array/memory.js';
import { timesPowerOfTwo } from '../../floats.js';
import { type Backend, QR_BLOCK } from '../backend/backend.js';
import { block, copyUpper, type Matrix, matrixOver, newMatrix, transposeMatrix } from '../backend/matrix.js';
import { columnNorm } from '../factors/measures.js';
import { QrFactors } from '../factors/qr.js';
import { Scaling, scaleMatrix } from '../factors/scaling.js';
import { LeastSquaresSolver } from '../lstsq/solver.js';
import { epsilonOf } from '../shapes.js';
import { columnUnits, loadUnitRows } from './column-units.js';
import type { Design } from './design.js';
import { rankCutoff } from './scaled-triangle.js';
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
  /** Entry k of each of `rows` came from column `columns[k]` of A. */
  private readonly columns: Int32Array;
  /** For each row of A, the root of its weight, and that times its length. */
  private readonly roots: Float64Array;
  private readonly heft: Float64Array;

  /** `design` is as loaded, and `dtype` is what its entries came in. */
  constructor(
    private readonly design: Design,
    weights: Float64Array,
    private readonly sides: readonly Float64Array[],
    private readonly dtype: FloatDType,
    private readonly backend: Backend,
  ) {
    const { m, n } = design;
    [this.rows, this.taus] = [newMatrix(n, m, 1), newMatrix(QR_BLOCK, Math.min(m, n), 1)];
    this.order = allocateDirty(Int32Array, m).map((_, i) => i);
    this.columns = new Int32Array(n).map((_, j) => j);
    this.roots = weights.map(Math.sqrt);
    this.heft = allocateDirty(Float64Array, m);
    this.exponents = columnUnits(design, sides, this.rows, backend);
    loadUnitRows(design, this.exponents, this.rows, this.heft);
    for (let i = 0; i < m; i++) this.heft[i] *= this.roots[i];
    this.rank = this.findDirections(Math.sqrt(n) * 4 * Number.EPSILON + 2 * epsilonOf(dtype));
  }

  /** For each of `sides`, the shortest solution and the norm of its weighted residual. Call it once; `sides` are spoiled. */
  solve(): { x: Float64Array; residual: number }[] {
    const { rank, order, roots, sides } = this;
    const { m, n } = this.design;
    const sizes = sides.map(normalise);
    const b = newMatrix(m, sides.length, 1);
    for (const [side, values] of sides.entries())
      for (let i = 0; i < m; i++) b.data[side * m + i] = values[order[i]] * roots[order[i]];
    let x = matrixOver(new Float64Array(n * sides.length), n, sides.length, 1);
    if (rank > 0) {
      withScratch(() => this.findCoordinates(b));
      x = this.fromCoordinates(b);
      if (rank < n) x = this.shortened(x);
    }
    return sizes.map((size, side) => ({
      x: Float64Array.from(this.exponents, (exponent, j) =>
        timesPowerOfTwo(x.data[side * n + j], size + (rank === n ? exponent : 0)),
      ),
      residual: timesPowerOfTwo(columnNorm(b, side, rank), size),
    }));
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
      this.leadWithLargest(k);
      const pivot = block(rows, k, k, n - k, 1);
      backend.qr(pivot, tau);
      taus.data[k * QR_BLOCK] = tau.data[0];
      if (k + 1 < m) backend.applyQ(pivot, tau, 'adjoint', block(rows, k, k + 1, n - k, m - k - 1));
      for (let i = k + 1; i < m; i++) noise[order[i]] += (rows.data[i * n + k] / pivot.data[0]) ** 2;
    }
    return Math.min(m, n);
  }

  /** Moves row k's largest remaining entry to place k, so that its reflection mixes no unknowns that it lacks. */
  private leadWithLargest(k: number): void {
    const { columns, rows } = this;
    const { data, rows: n } = rows;
    let best = k;
    for (let j = k + 1; j < n; j++) if (Math.abs(data[k * n + j]) > Math.abs(data[k * n + best])) best = j;
    for (let at = 0; at < data.length; at += n) [data[at + k], data[at + best]] = [data[at + best], data[at + k]];
    [columns[k], columns[best]] = [columns[best], columns[k]];
  }

  /** Replaces weighted sides by their solutions' coordinates, times the pivots' hefts, over their residuals. */
  private findCoordinates(b: Matrix): void {
    const { rank, order, heft, rows, backend } = this;
    const { m, n } = this.design;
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
    backend.solveTriangular('left', qr.r, 'upper', 'none', block(b, 0, 0, rank, b.columns));
  }

  /** Solutions in scaled units, from their coordinates times the pivots' hefts. */
  private fromCoordinates({ data, rows: m, columns: sides }: Matrix): Matrix {
    const { rank, rows, taus, heft, order, backend } = this;
    const { n } = this.design;
    const x = newMatrix(n, sides, 1);
    for (let side = 0; side < sides; side++)
      for (let k = 0; k < n; k++) x.data[side * n + k] = k < rank ? data[side * m + k] / heft[order[k]] : 0;
    for (let k = rank - 1; k >= 0; k--)
      backend.applyQ(block(rows, k, k, n - k, 1), block(taus, 0, k, QR_BLOCK, 1), 'none', block(x, k, 0, n - k, sides));
    const moved = x.data.slice();
    for (let at = 0; at < moved.length; at++) x.data[at - (at % n) + this.columns[at % n]] = moved[at];
    return x;
  }

  /** Unweighted equations with the same solutions as A's, and no more of them than unknowns; transposed, in scaled units. */
  private fewEquations(): Matrix {
    const { design, rows, backend } = this;
    const { m, n } = design;
    loadUnitRows(design, this.exponents, rows, this.heft);
    if (m <= n) return rows;
    const few = newMatrix(n, n, 1);
    withScratch(() => {
      const qr = new QrFactors(m, n, 1, backend);
      transposeMatrix(rows, qr.matrix);
      qr.factor();
      copyUpper(qr.r, qr.r);
      transposeMatrix(qr.r, few);
    });
    return few;
  }

  /** The shortest solutions, in the caller's units, with the same fitted values as `x`. Weights play no part in that. */
  private shortened(x: Matrix): Matrix {
    const { design, dtype, backend } = this;
    const [transposed, sides] = [this.fewEquations(), x.columns];
    const [cutoff, epsilon] = [rankCutoff(design.m, design.n, dtype), epsilonOf(dtype)];
    const solver = new LeastSquaresSolver({ transposed, sides, cutoff, epsilon, scaledRank: true, backend });
    backend.multiply(1, transposed, 'adjoint', x, 'none', false, solver.b);
    const units = new Scaling(design.n).set(this.exponents.map((exponent) => -exponent));
    scaleMatrix(transposed, transposed, units, new Scaling(transposed.columns));
    solver.solve(new Float64Array(sides));
    return solver.x;
  }
}
