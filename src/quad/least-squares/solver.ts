import type { Backend } from '../../linalg/backend/backend.js';
import { Matrix } from '../arithmetic/matrix.js';
import { Mode, multiply } from '../arithmetic/product.js';
import { Real } from '../arithmetic/real.js';
import { rankAmong, rightSingular } from '../eigen/svd.js';
import { columnUnits, EPSILON, rowSpread, rowUnits } from '../factors/measures.js';
import { shortestSolution } from './shortest.js';
import { EVEN_SPREAD, type Fit, misfits, TallSystem, type Weights, weighted } from './tall-system.js';

/** Other units cost the shortest solution digits, so they must gain more powers of two than the working form spares. */
const CLEAR_GAIN = 15;

export interface Problem {
  readonly a: Matrix;
  readonly b: Matrix;
  readonly weights?: Weights;
  /** The cutoff for a's own singular values. Without it, the rank is judged after scaling the columns. */
  readonly cond?: number;
}

/** The space of a's rows, with its columns multiplied by 2^units. */
interface RowSpace {
  readonly units: Int32Array;
  /** Both are cut to the rank. */
  readonly s: Real[];
  readonly vt: Matrix;
}

export function defaultCutoff({ rows, columns }: Matrix): number {
  return Math.max(rows, columns) * EPSILON;
}

function unitsOf(rows: Matrix, cond?: number): Int32Array {
  return cond === undefined ? columnUnits(rows) : new Int32Array(rows.columns);
}

function rowSpaceOf(rows: Matrix, cond: number | undefined, backend: Backend): RowSpace {
  const units = unitsOf(rows, cond);
  const { s, vt } = rightSingular(rows.clone().scaleColumns(units), backend);
  const rank = rankAmong(s, cond ?? defaultCutoff(rows));
  return { units, s: s.slice(0, rank), vt: vt.block(0, 0, rank) };
}

function clearer(one: RowSpace, other: RowSpace): RowSpace {
  const spread = ({ s }: RowSpace): number => s[0]?.log2() - s[s.length - 1]?.log2();
  return (other.s.length - one.s.length || spread(one) - spread(other) - CLEAR_GAIN) > 0 ? other : one;
}

/** Weights do not change the space, and nor do the rows' units, which also leave the solution alone if every row can be met. */
function clearestRowSpace({ a, weights, cond }: Problem, backend: Backend): RowSpace {
  let best = rowSpaceOf(a, cond, backend);
  if (weights) best = clearer(best, rowSpaceOf(weighted(a, weights), cond, backend));
  if (cond !== undefined || a.rows > a.columns || rowSpread(a) <= EVEN_SPREAD) return best;
  const even = rowSpaceOf(a.clone().scaleRows(rowUnits(a)), cond, backend);
  return even.s.length === a.rows ? clearer(best, even) : best;
}

/** The shortest x that minimises the weighted length of a x - b, for any shape and rank. */
export function leastSquares(problem: Problem, backend: Backend): Fit & { rank: number } {
  const { a, b, weights, cond } = problem;
  const inUnits = ({ x, residuals }: Fit, units: Int32Array, rank: number): Fit & { rank: number } => ({
    x: x.scaleRows(units),
    residuals,
    rank,
  });
  const ownUnits = unitsOf(a, cond);
  const whole = a.rows >= a.columns ? new TallSystem(a.clone().scaleColumns(ownUnits), backend, weights) : undefined;
  if (whole?.hasFullRank(cond ?? defaultCutoff(a))) return inUnits(whole.solve(b), ownUnits, a.columns);

  const { units, s, vt } = clearestRowSpace(problem, backend);
  if (s.length === a.columns && whole?.canSolve) return inUnits(whole.solve(b), ownUnits, a.columns);
  const scaled = a.clone().scaleColumns(units);
  // A direction that the factorisation of the weighted rows cannot see is dropped too.
  for (let rank = s.length; rank > 0; rank--) {
    const space = { s, vt: vt.block(0, 0, rank) };
    const reduced = multiply(scaled, space.vt.adjoint(), Matrix.reserve(a.rows, rank, a.parts), Mode.set, backend);
    const system = new TallSystem(reduced, backend, weights);
    if (!system.canSolve) continue;
    const fit = system.solve(b, { rounded: true });
    const x = shortestSolution(space, fit.x, units, backend);
    const residuals = misfits(scaled, x, b, weights);
    for (let j = 0; j < b.columns; j++) residuals.set(j, residuals.real(j).min(fit.residuals.real(j)));
    return inUnits({ x, residuals }, units, rank);
  }
  const x = Matrix.reserve(a.columns, b.columns, a.parts).fill(Real.ZERO);
  return { x, residuals: misfits(a, x, b, weights), rank: 0 };
}
