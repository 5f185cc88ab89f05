import type { Backend } from '../backend/backend.js';
import { copyMatrix, type Matrix, matrixOver, newMatrix, transposeMatrix } from '../backend/matrix.js';

/** A row-major m x n array as a matrix that is not wide: itself if m > n, and otherwise its transpose, which is a plain copy. */
export function loadTall(item: Float64Array, m: number, n: number, tall: Matrix, scale: number): void {
  (m > n ? transposeMatrix : copyMatrix)(matrixOver(item, n, m, tall.parts), tall, scale);
}

/** A = U diag(s) V^H for a matrix that is not wide, with room that is used again for each. */
export class SvdFactors {
  /** Load A here. It is destroyed. */
  readonly matrix: Matrix;
  readonly s: Float64Array;
  readonly u: Matrix;
  readonly vt: Matrix;

  constructor(
    rows: number,
    columns: number,
    parts: number,
    private readonly backend: Backend,
  ) {
    this.matrix = newMatrix(rows, columns, parts);
    this.s = new Float64Array(columns);
    this.u = newMatrix(rows, columns, parts);
    this.vt = newMatrix(columns, columns, parts);
  }

  /** Returns how many singular values are above `cutoff` times the largest. */
  factor(cutoff: number): number {
    const { s } = this;
    this.backend.svd(this.matrix, s, this.u, this.vt);
    let rank = 0;
    while (rank < s.length && s[rank] > cutoff * s[0]) rank++;
    return rank;
  }
}
