import type { ArrayInfo, NumericArray } from '../array/nd-array.js';
import { copyMatrix, type Matrix, matrixOver, newMatrix, transposeMatrix } from './backend/matrix.js';
import { notPositiveDefinite } from './cholesky.js';
import { DefiniteSystem } from './factors/definite-system.js';
import { isWorthRefining, Refinement } from './factors/refinement.js';
import { equilibrateColumns, Scaling, scaleMatrix } from './factors/scaling.js';
import { singularity } from './factors/square-system.js';
import { epsilonOf, type StackPlan, systemShape } from './shapes.js';
import { planSolve } from './solve.js';
import {
  type Bench,
  type LinalgContext,
  lazily,
  runStack,
  type StackOptions,
  type StackResult,
  type Step,
} from './stack.js';

/** Below this, the kernel for small matrices leaves the verdict to the general route. */
const DOUBTFUL_RCOND = 1e-10;

export interface SolveCholOptions extends StackOptions {
  /** Read the lower triangle, the default, or else the upper. */
  readonly lower?: boolean;
}

export function planSolveChol(a: ArrayInfo, b: ArrayInfo): StackPlan<'result'> {
  const plan = planSolve(a, b);
  return { ...plan, outputs: { result: plan.outputs.result } };
}

/** Solves a x = b by Cholesky's method, refining as `solve` does. Fails unless `a` is positive definite to working precision. */
export function solveChol(
  a: NumericArray,
  b: NumericArray,
  options: SolveCholOptions = {},
  context: LinalgContext = {},
): StackResult<'result'> {
  const { lower = true } = options;
  const plan = planSolveChol(a, b);
  const { n, sides, sideShape } = systemShape(a, b);
  const prepare = ({ operands: [left, right], outputs, backend, parts }: Bench<'result'>): Step => {
    const system = new DefiniteSystem(n, parts, backend);
    const half = matrixOver(left.item, n, n, parts);
    const [given, result] = [right.item, outputs.result].map((data) => matrixOver(data, sides, n, parts));
    const [x, sizes] = [newMatrix(n, sides, parts), new Scaling(sides)];
    const loadScaled = (to: Matrix): void => copyMatrix(system.scaled, to);
    const refinement = lazily(() => new Refinement({ factors: system, loadScaled }, n, sides, parts));
    return () => {
      // A row-major lower triangle lies as the upper one of conj(a), so it is conj(a) conj(x) = conj(b) that is solved.
      const minor = system.factor(half, lower);
      if (minor > 0) return notPositiveDefinite(minor);
      const rcond = system.reciprocalCondition();
      const failure = singularity(rcond, epsilonOf(plan.dtype));
      if (failure) return failure;
      transposeMatrix(given, x, 1, true);
      equilibrateColumns(x, system.scaling, sizes);
      scaleMatrix(x, x, system.scaling, sizes);
      if (isWorthRefining(n, sides, rcond)) refinement().solve(x, rcond);
      else system.solve('none', x);
      scaleMatrix(x, x, system.scaling, sizes, -1);
      transposeMatrix(x, result, 1, true);
      return undefined;
    };
  };
  const operands = [
    { name: 'a', array: a, triangle: lower ? 'lower' : 'upper' } as const,
    { name: 'b', array: b, rank: 1 + sideShape.length },
  ];
  const limit = Math.max(DOUBTFUL_RCOND, n * epsilonOf(plan.dtype));
  const small = { name: 'solveChol', m: n, n, k: sides, flag: !lower, limit, outputs: ['result'] } as const;
  return runStack({ plan, operands, prepare, small }, options, context);
}
