import { withScratch } from '../../array/memory.js';
import { exponentOf, timesPowerOfTwo } from '../../floats.js';
import { block, copyMatrix, type Matrix, newMatrix, setDiagonal, transposeMatrix } from '../backend/matrix.js';
import { certifiedBound } from '../factors/certificate.js';
import { isThin } from '../factors/gram.js';
import { columnNorm } from '../factors/measures.js';
import { equilibrateColumns, Scaling, scaleMatrix } from '../factors/scaling.js';
import { SvdFactors } from '../factors/svd.js';
import { lazily } from '../stack.js';
import { AugmentedSystem } from './augmented-system.js';
import { LeastNorm } from './least-norm.js';
import { NormalEquations } from './normal-equations.js';
import type { Problem } from './problem.js';
import { shortestSolution } from './shortest.js';

/** Least-norm least-squares solutions for one shape of problem, with room that is used again for each. */
export class LeastSquaresSolver {
  /** Load b here. It is spoiled. */
  readonly b: Matrix;
  readonly x: Matrix;
  private readonly m: number;
  private readonly n: number;
  private readonly normal?: NormalEquations;
  private readonly tall: () => AugmentedSystem;
  private readonly wide: () => LeastNorm;
  private readonly svd: () => SvdFactors;
  /** A D, where D scales the columns. */
  private readonly scaled: () => Matrix;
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
    this.normal = isThin(m, n) && m > n ? new NormalEquations(problem) : undefined;
    this.tall = lazily(() => new AugmentedSystem(m, n, sides, parts, backend));
    this.wide = lazily(() => new LeastNorm(n, m, sides, parts, backend));
    this.svd = lazily(() => new SvdFactors(Math.max(m, n), Math.min(m, n), parts, backend));
    this.scaled = lazily(() => newMatrix(m, n, parts));
    [this.noUnknownScaling, this.columns, this.judged] = [new Scaling(n), new Scaling(n), new Scaling(n)];
    [this.noRowScaling, this.sizes] = [new Scaling(m), new Scaling(sides)];
  }

  /** Leaves the solution in `x` and each residual's norm in `residuals`, and returns the rank. */
  solve(residuals: Float64Array): number {
    const { problem, columns, sizes, b, x } = this;
    const full = Math.min(this.m, this.n);
    equilibrateColumns(b, this.noRowScaling, sizes);
    if (this.normal?.factor()) {
      scaleMatrix(b, b, this.noRowScaling, sizes);
      const settled = this.normal.solve(b, x, residuals);
      scaleMatrix(b, b, this.noRowScaling, sizes, -1);
      scaleMatrix(x, x, this.noUnknownScaling, sizes, -1);
      for (let j = 0; j < b.columns; j++) residuals[j] = timesPowerOfTwo(residuals[j], -sizes.exponents[j]);
      if (settled) return full;
    }

    const [tall, wide] = this.m >= this.n ? [this.tall(), undefined] : [undefined, this.wide()];
    this.loadScaled(tall?.matrix ?? this.scaled(), columns, true);
    if (wide) copyMatrix(problem.transposed, wide.matrix, 1, true);
    const bound = tall?.factor() ?? wide?.factor() ?? Infinity;
    // Changing a scaling can raise the condition number by the ratio of its factors, and no more.
    const slack =
      (wide?.equations.spread() ?? 1) * (problem.scaledRank === (tall !== undefined) ? 1 : columns.spread());
    const rank = bound * slack < certifiedBound(problem.cutoff, full) ? full : this.judgeRank();

    if (tall && rank === full && bound < Infinity) {
      scaleMatrix(b, tall.b, this.noRowScaling, sizes);
      tall.solve();
      scaleMatrix(tall.x, x, columns, sizes, -1);
      scaleMatrix(tall.r, b, this.noRowScaling, sizes, -1);
    } else {
      if (wide && rank === full && bound < certifiedBound(0, full)) wide.solve(b, x);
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
    if (this.m >= this.n) copyMatrix(scaled, svd.matrix);
    else transposeMatrix(scaled, svd.matrix, 1, true);
    return svd.factor(this.problem.cutoff);
  }

  /** With A D = U S V^H cut to `rank`, the least-squares solutions are the D y with S V^H y = U^H b. */
  private solveBySvd(rank: number): void {
    const { b, x, m, n, judged, sizes, problem } = this;
    const { u, s, vt } = this.svd();
    if (rank === 0) {
      setDiagonal(x, 0);
      return;
    }
    withScratch(() => {
      const [c, rows] = [newMatrix(rank, b.columns, b.parts), newMatrix(rank, n, b.parts)];
      scaleMatrix(b, b, this.noRowScaling, sizes);
      // For a wide A it was the adjoint that was factored, so the two sides change places.
      if (m >= n) {
        problem.backend.multiply(1, block(u, 0, 0, m, rank), 'adjoint', b, 'none', false, c);
        copyMatrix(block(vt, 0, 0, rank, n), rows);
      } else {
        problem.backend.multiply(1, block(vt, 0, 0, rank, m), 'none', b, 'none', false, c);
        transposeMatrix(block(u, 0, 0, n, rank), rows, 1, true);
      }
      scaleMatrix(b, b, this.noRowScaling, sizes, -1);
      shortestSolution({ ...problem, s, rows, c, units: judged }, x);
      scaleMatrix(x, x, judged, sizes, -1);
    });
  }
}
