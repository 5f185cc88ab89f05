import { block, copyMatrix, type Matrix, newMatrix } from '../backend/matrix.js';
import { certifiedBound } from '../factors/certificate.js';
import { GramFactors } from '../factors/gram.js';
import { columnNorm } from '../factors/measures.js';
import type { Problem } from './problem.js';
import { subtractAdjointProduct } from './residuals.js';

const MOST_ROUNDS = 6;
/** Refinement stops once the next correction is bound to be this far below the last digit. */
const SETTLED = 1e-4;

/**
 * Least squares for a thin, well-conditioned A, in three passes over it as it lies. The Gram matrix only proposes
 * corrections. They are led by A^H (b - A x) in doubled precision, so x ends as accurate as by refined QR.
 */
export class NormalEquations {
  private readonly gram: GramFactors;
  private readonly r: Matrix;
  private readonly step: Matrix;

  constructor(private readonly problem: Problem) {
    const { rows: n, columns: m, parts } = problem.transposed;
    this.gram = new GramFactors(n, parts, problem.backend);
    [this.r, this.step] = [newMatrix(m, 1, parts), newMatrix(n, 1, parts)];
  }

  /** Whether A suits the method, and is proved to have full rank. */
  factor(): boolean {
    const { gram, problem } = this;
    if (!gram.factor(problem.transposed, 'none')) return false;
    // The rank is judged with lengths rounded to powers of two, which may double the condition number.
    const bound = problem.scaledRank ? 2 * gram.scaledBound : gram.bound;
    return bound < certifiedBound(problem.cutoff, gram.r.rows);
  }

  /** For a `b` whose columns have their largest entries near 1. Returns false if the corrections do not die away. */
  solve(b: Matrix, x: Matrix, residuals: Float64Array): boolean {
    const { backend, transposed } = this.problem;
    // The adjoint of A^T is conj(A), so it is the conjugate problem that is solved.
    copyMatrix(b, b, 1, true);
    backend.multiply(1, transposed, 'none', b, 'none', false, x);
    backend.solveTriangular('left', this.gram.r, 'upper', 'adjoint', x);
    backend.solveTriangular('left', this.gram.r, 'upper', 'none', x);
    for (let j = 0; j < b.columns; j++)
      residuals[j] = this.refine(block(b, 0, j, b.rows, 1), block(x, 0, j, x.rows, 1));
    copyMatrix(b, b, 1, true);
    copyMatrix(x, x, 1, true);
    return !residuals.includes(NaN);
  }

  /** Returns the residual's norm, or NaN. */
  private refine(b: Matrix, x: Matrix): number {
    const { gram, r, step } = this;
    const { backend, transposed } = this.problem;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      copyMatrix(b, r);
      subtractAdjointProduct(transposed, 0, x, r, step);
      backend.solveTriangular('left', gram.r, 'upper', 'adjoint', step);
      // The correction takes `removed` from the residual, at right angles to what it leaves.
      const [before, removed] = [columnNorm(r, 0), columnNorm(step, 0)];
      backend.solveTriangular('left', gram.r, 'upper', 'none', step);
      for (let at = 0; at < x.rows * x.parts; at++) x.data[at] += step.data[at];
      const size = gram.weightedNorm(x, 0) + Number.EPSILON * before;
      const settled = gram.scaledBound ** 2 * gram.weightedNorm(step, 0) <= SETTLED * size;
      if (settled && (round > 0 || removed * gram.scaledBound <= before))
        return before > removed ? before * Math.sqrt(1 - (removed / before) ** 2) : 0;
    }
    return NaN;
  }
}
