import { allocate } from '../../array/memory.js';
import type { Backend, Op } from '../backend/backend.js';
import { copyDoubles, copyUpper, type Matrix, newMatrix } from '../backend/matrix.js';
import { upperNorm } from './measures.js';

/** P A = L U for a square matrix, with room that is used again for each. */
export class LuFactors {
  /** Load A here. */
  readonly matrix: Matrix;
  readonly pivots: Int32Array;
  private readonly column: Float64Array;
  private readonly sources: Int32Array;

  constructor(
    n: number,
    parts: number,
    private readonly backend: Backend,
  ) {
    this.matrix = newMatrix(n, n, parts);
    [this.pivots, this.sources] = [allocate(Int32Array, n), allocate(Int32Array, n * parts)];
    this.column = allocate(Float64Array, n * parts);
  }

  /**
   * `norm` is A's Frobenius norm. The error of LU grows with U, which for a few well-conditioned matrices is 2^n times
   * A. Random and unitary matrices stay below sqrt(n), so more than a few times that counts as `grown`.
   */
  factor(norm: number): 'sound' | 'singular' | 'grown' {
    const regular = this.backend.lu(this.matrix, this.pivots);
    const most = (4 + 2 * Math.sqrt(this.matrix.rows)) * norm;
    // L and U together are quicker to measure than U alone.
    if (!(Math.sqrt(this.backend.sumOfSquares(this.matrix.data)) <= most || upperNorm(this.matrix) <= most))
      return 'grown';
    return regular ? 'sound' : 'singular';
  }

  leastPivot(): number {
    const { data, rows, parts } = this.matrix;
    let least = Infinity;
    for (let at = 0; at < data.length; at += (rows + 1) * parts) {
      least = Math.min(least, Math.max(Math.abs(data[at]), Math.abs(data[at + parts - 1])));
    }
    return least;
  }

  /** b = op(A)^-1 b. */
  solve(op: Op, b: Matrix): void {
    const { backend, matrix } = this;
    if (op === 'none') this.swapRows(b, true);
    backend.solveTriangular('left', matrix, op === 'none' ? 'unit-lower' : 'upper', op, b);
    backend.solveTriangular('left', matrix, op === 'none' ? 'upper' : 'unit-lower', op, b);
    if (op === 'adjoint') this.swapRows(b, false);
  }

  /** x = U^-1 L^-1 P, by LAPACK's method: invert U, then solve x L = U^-1. */
  invert(x: Matrix): void {
    const { backend, matrix, column } = this;
    copyUpper(matrix, x);
    backend.invertUpper(x);
    backend.solveTriangular('right', matrix, 'unit-lower', 'none', x);
    // Each cycle of the permutation moves its columns once.
    const [sources, step, height] = [this.permutation(false, 1), x.stride * x.parts, column.length];
    for (let first = 0; first < x.columns; first++) {
      if (sources[first] === first) continue;
      copyDoubles(x.data, first * step, column, 0, height);
      for (let j = first, next = sources[j]; next !== j; j = next, next = sources[j]) {
        if (next === first) copyDoubles(column, 0, x.data, j * step, height);
        else x.data.copyWithin(j * step, next * step, next * step + height);
        sources[j] = j;
      }
    }
  }

  /** For each of a vector's doubles, the one that P, or P^T, brings to its place. */
  private permutation(forward: boolean, parts: number): Int32Array {
    const { pivots, sources } = this;
    const height = pivots.length * parts;
    for (let at = 0; at < height; at++) sources[at] = at;
    for (let turn = 0; turn < height; turn++) {
      const at = forward ? turn : height - 1 - turn;
      const other = pivots[at >> (parts - 1)] * parts + (at & (parts - 1));
      const kept = sources[at];
      sources[at] = sources[other];
      sources[other] = kept;
    }
    return sources;
  }

  /** b = P b, or P^T b. */
  private swapRows({ data, columns, stride, parts }: Matrix, forward: boolean): void {
    const { column } = this;
    const [sources, height] = [this.permutation(forward, parts), column.length];
    for (let j = 0, start = 0; j < columns; j++, start += stride * parts) {
      copyDoubles(data, start, column, 0, height);
      for (let at = 0; at < height; at++) data[start + at] = column[sources[at]];
    }
  }
}
