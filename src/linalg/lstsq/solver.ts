import { exponentOf } from '../../floats.js';
import type { Backend } from '../backend/backend.js';
import {
  block,
  clearDoubles,
  copyMatrix,
  type Matrix,
  newMatrix,
  setDiagonal,
  transposeMatrix,
} from '../backend/matrix.js';
import { certifiedBound } from '../factors/certificate.js';
import { columnNorm } from '../factors/measures.js';
import { equilibrateColumns, Scaling, scaleMatrix } from '../factors/scaling.js';
import { SvdFactors } from '../factors/svd.js';
import { lazily } from '../stack.js';
import { AugmentedSystem } from './augmented-system.js';
import { LeastNorm } from './least-norm.js';

export interface Problem {
  /** A^T, as a row-major A lies. */
  readonly transposed: Matrix;
  readonly sides: number;
  readonly cutoff: number;
  /** Whether the rank is judged after scaling each column. */
  readonly scaledRank: boolean;
  readonly backend: Backend;
}

/** Least-norm least-squares solutions for one shape of problem, with room that is used again for each. */
export class LeastSquaresSolver {
  /** Load b here. It is spoiled. */
  readonly b: Matrix;
  readonly x: Matrix;
  private readonly m: number;
  private readonly n: number;
  private readonly tall?: AugmentedSystem;
  private readonly leastNorms = new Map<number, LeastNorm>();
  private readonly svd: () => SvdFactors;
  /** A D, where D scales the columns. */
  private readonly scaled: () => Matrix;
  private readonly projected: () => Matrix;
  private readonly noRowScaling: Scaling;
  private readonly noUnknownScaling: Scaling;
  /** D for a full-rank solution, and D for judging the rank. */
  private readonly columns: Scaling;
  private readonly judged: Scaling;
  private readonly sizes: Scaling;

  constructor(private readonly problem: Problem) {
    const { transposed, sides, backend } = problem;
    const { columns: m, rows: n, parts } = transposed;
    [this.m, this.n] = [m, n];
    [this.b, this.x] = [newMatrix(m, sides, parts), newMatrix(n, sides, parts)];
    this.tall = m >= n ? new AugmentedSystem(m, n, sides, parts, backend) : undefined;
    this.svd = lazily(() => new SvdFactors(Math.max(m, n), Math.min(m, n), parts, backend));
    this.scaled = lazily(() => newMatrix(m, n, parts));
    this.projected = lazily(() => newMatrix(Math.min(m, n), sides, parts));
    [this.noUnknownScaling, this.columns, this.judged] = [new Scaling(n), new Scaling(n), new Scaling(n)];
    [this.noRowScaling, this.sizes] = [new Scaling(m), new Scaling(sides)];
  }

  /** Leaves the solution in `x` and each residual's norm in `residuals`, and returns the rank. */
  solve(residuals: Float64Array): number {
    const { problem, tall, columns, sizes, b, x } = this;
    const full = Math.min(this.m, this.n);
    this.loadScaled(tall?.matrix ?? this.scaled(), columns, true);
    const wide = tall ? undefined : this.leastNorm(full);
    if (wide) copyMatrix(problem.transposed, wide.matrix, 1, true);
    const bound = tall?.factor() ?? wide?.factor() ?? Infinity;
    // Changing a scaling can raise the condition number by the ratio of its factors, and no more.
    const slack =
      (wide?.equations.spread() ?? 1) * (problem.scaledRank === (tall !== undefined) ? 1 : columns.spread());
    const rank = bound * slack < certifiedBound(problem.cutoff, full) ? full : this.judgeRank();

    equilibrateColumns(b, this.noRowScaling, sizes);
    if (tall && rank === full && bound < Infinity) {
      scaleMatrix(b, tall.b, this.noRowScaling, sizes);
      tall.solve();
      scaleMatrix(tall.x, x, columns, sizes, -1);
      scaleMatrix(tall.r, b, this.noRowScaling, sizes, -1);
    } else {
      if (wide && rank === full && bound < Infinity) wide.solve(b, x);
      else this.solveBySvd(rank);
      // b - A x, conjugated, because the backend's adjoint of A^T is conj(A).
      copyMatrix(b, b, 1, true);
      copyMatrix(x, x, 1, true);
      problem.backend.multiply(-1, problem.transposed, 'adjoint', x, 'none', true, b);
      copyMatrix(x, x, 1, true);
    }
    for (let j = 0; j < b.columns; j++) residuals[j] = columnNorm(b, j);
    return rank;
  }

  private leastNorm(rank: number): LeastNorm {
    const { sides, backend } = this.problem;
    const found = this.leastNorms.get(rank) ?? new LeastNorm(this.n, rank, sides, this.b.parts, backend);
    this.leastNorms.set(rank, found);
    return found;
  }

  /** Brings each column to about unit length, or else only the longest, which keeps the singular values in proportion. */
  private loadScaled(a: Matrix, scaling: Scaling, eachColumn: boolean): void {
    transposeMatrix(this.problem.transposed, a);
    let longest = 0;
    for (let j = 0; j < this.n; j++) {
      const length = Math.min(columnNorm(a, j), Number.MAX_VALUE);
      longest = Math.max(longest, length);
      scaling.exponents[j] = length === 0 ? 0 : -exponentOf(length);
    }
    if (!eachColumn) scaling.exponents.fill(longest === 0 ? 0 : -exponentOf(longest));
    scaling.update();
    scaleMatrix(a, a, this.noRowScaling, scaling);
  }

  private judgeRank(): number {
    const [svd, scaled] = [this.svd(), this.scaled()];
    this.loadScaled(scaled, this.judged, this.problem.scaledRank);
    if (this.tall) copyMatrix(scaled, svd.matrix);
    else transposeMatrix(scaled, svd.matrix, 1, true);
    return svd.factor(this.problem.cutoff);
  }

  /** With A D = U S V^H cut to `rank`, the least-squares solutions are the x with (D^-1 V)^H x = S^-1 U^H b. */
  private solveBySvd(rank: number): void {
    const { b, x, m, n, judged, sizes, problem } = this;
    const { u, s, vt } = this.svd();
    if (rank === 0) {
      setDiagonal(x, 0);
      return;
    }
    const solver = this.leastNorm(rank);
    const { data, parts } = solver.matrix;
    const c = block(this.projected(), 0, 0, rank, b.columns);
    scaleMatrix(b, b, this.noRowScaling, sizes);
    // For a wide A it was the adjoint that was factored, so the two sides change places.
    if (this.tall) problem.backend.multiply(1, block(u, 0, 0, m, rank), 'adjoint', b, 'none', false, c);
    else problem.backend.multiply(1, block(vt, 0, 0, rank, m), 'none', b, 'none', false, c);
    scaleMatrix(b, b, this.noRowScaling, sizes, -1);
    for (let j = 0; j < c.columns; j++) {
      for (let i = 0; i < rank * parts; i++) c.data[j * c.stride * parts + i] /= s[Math.floor(i / parts)];
    }
    if (this.tall) transposeMatrix(block(vt, 0, 0, rank, n), solver.matrix, 1, true);
    else copyMatrix(block(u, 0, 0, n, rank), solver.matrix);
    for (let i = 0; i < n; i++) {
      // A zero column's row of V is rounding alone, which could outweigh the rows of tiny columns.
      if (columnNorm(this.scaled(), i) === 0)
        for (let j = 0; j < rank; j++) clearDoubles(data, (j * n + i) * parts, (j * n + i + 1) * parts);
    }
    judged.invert();
    scaleMatrix(solver.matrix, solver.matrix, judged, this.noUnknownScaling);
    solver.factor();
    solver.solve(c, x);
    scaleMatrix(x, x, this.noUnknownScaling, sizes, -1);
  }
}
