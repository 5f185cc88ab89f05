import { withScratch } from '../../array/memory.js';
import { exponentOf, timesPowerOfTwo } from '../../floats.js';
import { block, copyMatrix, type Matrix, newMatrix, setDiagonal, transposeMatrix } from '../backend/matrix.js';
import { certifiedBound } from '../factors/certificate.js';
import { isThin } from '../factors/gram.js';
import { columnNorm } from '../factors/measures.js';
import { equilibrateColumns, equilibrateRows, Scaling, scaleMatrix } from '../factors/scaling.js';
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
  /** By the SVD, once that has been taken. */
  private judgedRank?: number;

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
    const { problem, sizes, b, x, m, n } = this;
    this.judgedRank = undefined;
    equilibrateColumns(b, this.noRowScaling, sizes);
    if (this.byNormalEquations(residuals)) return n;
    let rank = Math.min(m, n);
    if (m < n || !this.byQr()) {
      if (m >= n || !this.byLeastNorm()) {
        rank = this.judgeRank();
        this.solveBySvd(rank);
      }
      // b - A x, conjugated, because the backend's adjoint of A^T is conj(A).
      copyMatrix(b, b, 1, true);
      copyMatrix(x, x, 1, true);
      problem.backend.multiply(-1, problem.transposed, 'adjoint', x, 'none', true, b);
      copyMatrix(x, x, 1, true);
    }
    for (let j = 0; j < b.columns; j++) residuals[j] = columnNorm(b, j);
    return rank;
  }

  /** `bound` is on the condition number in the scaling by which the rank is judged. */
  private hasFullRank(bound: number): boolean {
    const full = Math.min(this.m, this.n);
    return bound < certifiedBound(this.problem.cutoff, full) || this.judgeRank() === full;
  }

  /** At full column rank. It leaves the residual in `b`. */
  private byQr(): boolean {
    const { columns, sizes, b, x } = this;
    const tall = this.tall();
    this.loadScaled(tall.matrix, columns, true);
    const bound = tall.factor();
    // Changing a scaling can raise the condition number by the ratio of its factors, and no more.
    const slack = this.problem.scaledRank ? 1 : columns.spread();
    if (bound === Infinity || !this.hasFullRank(bound * slack)) return false;
    scaleMatrix(b, tall.b, this.noRowScaling, sizes);
    tall.solve();
    scaleMatrix(tall.x, x, columns, sizes, -1);
    scaleMatrix(tall.r, b, this.noRowScaling, sizes, -1);
    return true;
  }

  /** At full row rank. */
  private byLeastNorm(): boolean {
    const { problem, columns, m } = this;
    const wide = this.wide();
    copyMatrix(problem.transposed, wide.matrix, 1, true);
    const bound = wide.factor();
    equilibrateRows(problem.transposed, columns, this.noRowScaling);
    // The rank goes by the columns' lengths, which are within this of their largest entries.
    const slack = wide.equations.spread() * (problem.scaledRank ? 4 * Math.sqrt(2 * m) * columns.spread() : 1);
    if (!(bound < certifiedBound(0, m) && this.hasFullRank(bound * slack))) return false;
    wide.solve(this.b, this.x);
    return true;
  }

  private byNormalEquations(residuals: Float64Array): boolean {
    const { normal, sizes, b, x } = this;
    if (!normal?.factor()) return false;
    scaleMatrix(b, b, this.noRowScaling, sizes);
    const settled = normal.solve(b, x, residuals);
    if (!settled) scaleMatrix(b, b, this.noRowScaling, sizes, -1);
    scaleMatrix(x, x, this.noUnknownScaling, sizes, -1);
    for (let j = 0; j < b.columns; j++) residuals[j] = timesPowerOfTwo(residuals[j], -sizes.exponents[j]);
    return settled;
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
    if (this.judgedRank !== undefined) return this.judgedRank;
    const [svd, scaled] = [this.svd(), this.scaled()];
    this.loadScaled(scaled, this.judged, this.problem.scaledRank);
    if (this.m >= this.n) copyMatrix(scaled, svd.matrix);
    else transposeMatrix(scaled, svd.matrix, 1, true);
    this.judgedRank = svd.factor(this.problem.cutoff);
    return this.judgedRank;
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
