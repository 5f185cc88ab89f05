import type { Backend } from '../../linalg/backend/backend.js';
import { Matrix } from '../arithmetic/matrix.js';
import { Mode, multiply, multiplyExactly } from '../arithmetic/product.js';
import { Real } from '../arithmetic/real.js';
import { scoped } from '../arithmetic/room.js';
import { Vector } from '../arithmetic/vector.js';
import { provesFullRank, rowSpread } from '../factors/measures.js';
import { Qr } from '../factors/qr.js';
import { refine } from '../factors/refinement.js';
import { hasZeroOnDiagonal, solveTriangular, upperInverse } from '../factors/triangular.js';
import { staircaseOf } from './staircase.js';

/** Rows that differ by more powers of two than this need pivoting. */
export const EVEN_SPREAD = 8;
/** Past this spread, the rounding of a heavy row's residual would outvote the light rows, so refining only harms. */
const REFINED_SPREAD = 56;

export interface Fit {
  readonly x: Matrix;
  /** The weighted length of each column of a x - b. */
  readonly residuals: Vector;
}

export interface Weights {
  readonly roots: Vector;
  readonly reciprocals: Vector;
}

/** `values` are real and positive. */
export function weightsOf(values: Vector): Weights {
  return { roots: values.map((value) => value.re.sqrt()), reciprocals: values.map((value) => Real.ONE.over(value.re)) };
}

/** Each row times the root of its weight, in a copy; with no weights, `a` itself. */
export function weighted(a: Matrix, weights?: Weights): Matrix {
  return weights ? a.clone().multiplyRows(weights.roots) : a;
}

/** The weighted length of each column of a x - b, for `x` as it will be given. */
export function misfits(a: Matrix, x: Matrix, b: Matrix, weights?: Weights): Vector {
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
  /** Where the rows are uneven, it is their staircase that is factored, and this gives its columns. */
  private readonly basis?: Matrix;
  private readonly canRefine: boolean;

  constructor(
    private readonly a: Matrix,
    private readonly backend: Backend,
    private readonly weights?: Weights,
  ) {
    const rows = weighted(a, weights);
    const staircase = rowSpread(rows) > EVEN_SPREAD ? staircaseOf(rows) : undefined;
    this.qr = staircase ? new Qr(staircase.steps, backend, 'both') : new Qr(rows, backend);
    this.basis = staircase?.basis;
    this.canRefine = !staircase || staircase.spread < REFINED_SPREAD;
  }

  get canSolve(): boolean {
    return !hasZeroOnDiagonal(this.qr.triangle);
  }

  /** Whether every singular value is surely above `cutoff` times the largest. */
  hasFullRank(cutoff: number): boolean {
    const { a, weights, qr, backend } = this;
    const inverse = (): Matrix => this.inOwnColumns(upperInverse(qr.triangle, backend));
    return this.canSolve && scoped(() => provesFullRank(weighted(a, weights), inverse(), cutoff));
  }

  /** Refining toward a matrix that was itself `rounded` gains nothing, and would part rows that repeat each other. */
  solve(b: Matrix, { rounded = false } = {}): Fit {
    const { a, weights } = this;
    const x = Matrix.reserve(a.columns, b.columns, b.parts);
    // The residual times the weights: the solution makes it orthogonal to a's columns.
    const force = b.clone().fill(Real.ZERO);
    const adjoint = a.adjoint();
    const perWeight = (): Matrix => (weights ? force.clone().multiplyRows(weights.reciprocals) : force);
    const correct = (): Matrix => {
      const misfit = multiplyExactly(a, x, b.clone(), Mode.subtract).add(perWeight(), -1);
      return this.correction(misfit, multiplyExactly(adjoint, force, x.clone(), Mode.set), force);
    };
    scoped(() => x.copy(this.correction(b.clone(), x.clone().fill(Real.ZERO), force)));
    if (this.canRefine && !rounded) refine(x, correct);

    // An exact fit shows only in the first measure, and a stiff problem's residual only in the second.
    const residuals = misfits(a, x, b, weights);
    const refined = weighted(perWeight(), weights);
    for (let j = 0; j < b.columns; j++) residuals.set(j, residuals.real(j).min(refined.column(j).norm()));
    return { x, residuals };
  }

  /** The step in x that makes up `misfit`, which is spoiled, and cancels `gradient`. Adds its own step to `force`. */
  private correction(misfit: Matrix, gradient: Matrix, force: Matrix): Matrix {
    const { qr, basis, backend, weights } = this;
    const turned = qr.applyQ(weighted(misfit, weights), true);
    const top = turned.block(0, 0, gradient.rows);
    const own = basis ? multiplyExactly(basis.adjoint(), gradient, gradient.clone(), Mode.set) : gradient;
    const pull = solveTriangular(qr.triangle.adjoint(), 'lower', own.clone().gatherRows(own, qr.order), backend);
    const step = top.clone().add(pull);
    top.fill(Real.ZERO).add(pull, -1);
    force.add(weighted(qr.applyQ(turned, false), weights));
    return this.inOwnColumns(solveTriangular(qr.triangle, 'upper', step, backend));
  }

  /** From coefficients of the factored columns to those of a's. It spoils `y`. */
  private inOwnColumns(y: Matrix): Matrix {
    const placed = y.clone().scatterRows(y, this.qr.order);
    return this.basis ? multiply(this.basis, placed, y, Mode.set, this.backend) : placed;
  }
}
