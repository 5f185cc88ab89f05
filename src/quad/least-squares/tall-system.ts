import type { Backend } from '../../linalg/backend/backend.js';
import { Matrix } from '../arithmetic/matrix.js';
import { Mode, multiplyExactly } from '../arithmetic/product.js';
import { Real } from '../arithmetic/real.js';
import { scoped } from '../arithmetic/room.js';
import { Vector } from '../arithmetic/vector.js';
import { provesFullRank, rowSpread } from '../factors/measures.js';
import { Qr } from '../factors/qr.js';
import { refine } from '../factors/refinement.js';
import { hasZeroOnDiagonal, solveTriangular, upperInverse } from '../factors/triangular.js';

/** Rows that differ by more powers of two than this need pivoting. */
export const EVEN_SPREAD = 8;
/** Past this spread, the rounding of a heavy row's residual would outvote the light rows, so refining only harms. */
const REFINED_SPREAD = 56;

export interface Fit {
  readonly x: Matrix;
  /** The weighted length of each column of a x - b. */
  readonly residuals: Vector;
}

/** Each row times the root of its weight, in a copy; with no weights, `a` itself. */
export function weighted(a: Matrix, weights?: Vector): Matrix {
  return weights ? a.clone().eachRow((row, i) => row.multiply(weights.real(i).sqrt())) : a;
}

/** The weighted length of each column of a x - b, for `x` as it will be given. */
export function misfits(a: Matrix, x: Matrix, b: Matrix, weights?: Vector): Vector {
  const lengths = Vector.reserve(b.columns, 1);
  scoped(() => {
    const rounded = x.clone().eachRow((row) => row.round());
    const misfit = weighted(multiplyExactly(a, rounded, b.clone(), Mode.subtract), weights);
    for (let j = 0; j < b.columns; j++) lengths.set(j, misfit.column(j).norm());
  });
  return lengths;
}

/** Least squares for a matrix of full column rank, with Björck's refinement of the solution and the residual together. */
export class TallSystem {
  private readonly qr: Qr;
  private readonly spread: number;

  constructor(
    private readonly a: Matrix,
    private readonly backend: Backend,
    private readonly weights?: Vector,
  ) {
    const rows = weighted(a, weights);
    this.spread = rowSpread(rows);
    this.qr = new Qr(rows, backend, this.spread > EVEN_SPREAD ? 'both' : 'none');
  }

  get canSolve(): boolean {
    return !hasZeroOnDiagonal(this.qr.triangle);
  }

  /** Whether every singular value is surely above `cutoff` times the largest. */
  hasFullRank(cutoff: number): boolean {
    const { triangle } = this.qr;
    return this.canSolve && scoped(() => provesFullRank(triangle, upperInverse(triangle, this.backend), cutoff));
  }

  solve(b: Matrix): Fit {
    const { a, weights } = this;
    const x = Matrix.reserve(a.columns, b.columns, b.parts);
    // The residual times the weights: the solution makes it orthogonal to a's columns.
    const force = b.clone().fill(Real.ZERO);
    const adjoint = a.adjoint();
    const perWeight = (): Matrix => force.clone().eachRow((row, i) => weights && row.divide(weights.real(i)));
    const correct = (): Matrix => {
      const [misfit, known] = [multiplyExactly(a, x, b.clone(), Mode.subtract), perWeight()];
      misfit.eachRow((row, i) => row.add(known.row(i), -1));
      return this.correction(misfit, multiplyExactly(adjoint, force, x.clone(), Mode.set), force);
    };
    scoped(() => x.copy(this.correction(b.clone(), x.clone().fill(Real.ZERO), force)));
    if (this.spread < REFINED_SPREAD) refine(x, correct);

    // An exact fit shows only in the first measure, and a stiff problem's residual only in the second.
    const residuals = misfits(a, x, b, weights);
    const refined = weighted(perWeight(), weights);
    for (let j = 0; j < b.columns; j++) residuals.set(j, residuals.real(j).min(refined.column(j).norm()));
    return { x, residuals };
  }

  /** The step in x that makes up `misfit`, which is spoiled, and cancels `gradient`. Adds its own step to `force`. */
  private correction(misfit: Matrix, gradient: Matrix, force: Matrix): Matrix {
    const { qr, backend, weights } = this;
    const turned = qr.applyQ(weighted(misfit, weights), true);
    const top = turned.block(0, 0, gradient.rows);
    const pull = solveTriangular(
      qr.triangle.adjoint(),
      'lower',
      gradient.clone().gatherRows(gradient, qr.order),
      backend,
    );
    const step = top.clone().eachRow((row, i) => row.add(pull.row(i)));
    top.fill(Real.ZERO).eachRow((row, i) => row.add(pull.row(i), -1));
    const change = weighted(qr.applyQ(turned, false), weights);
    force.eachRow((row, i) => row.add(change.row(i)));
    return gradient.scatterRows(solveTriangular(qr.triangle, 'upper', step, backend), qr.order);
  }
}
