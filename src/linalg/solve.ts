import { realTypeOf } from '../array/dtype.js';
import type { ArrayInfo, NumericArray } from '../array/nd-array.js';
import { matrixOver, newMatrix, transposeMatrix } from './backend/matrix.js';
import { isWorthRefining, Refinement, solvingFlops } from './factors/refinement.js';
import { equilibrateColumns, Scaling, scaleMatrix } from './factors/scaling.js';
import { SquareSystem, singularity, unusualRcond } from './factors/square-system.js';
import { commonType, epsilonOf, type StackPlan, squareShape, systemShape } from './shapes.js';
import {
  type Bench,
  type LinalgContext,
  lazily,
  runStack,
  type StackOptions,
  type StackResult,
  type Step,
} from './stack.js';

type Output = 'result' | 'rcond';

/** Refinement makes up for a poor scaling while it converges fast, which is down to about here. */
const DOUBTFUL_RCOND = 1e-10;

export function planSolve(a: ArrayInfo, b: ArrayInfo): StackPlan<Output> {
  squareShape(a);
  const { batch, n, sides, sideShape } = systemShape(a, b);
  const dtype = commonType(a, b);
  return {
    batch,
    dtype,
    flops: n ** 3 + solvingFlops(n, sides),
    outputs: { result: { dtype, shape: [n, ...sideShape] }, rcond: { dtype: realTypeOf(dtype), shape: [] } },
  };
}

/** Solves a x = b, refining with residuals in doubled precision. Fails if `a` is singular to working precision. */
export function solve(
  a: NumericArray,
  b: NumericArray,
  options: StackOptions = {},
  context: LinalgContext = {},
): StackResult<Output> {
  const plan = planSolve(a, b);
  const { n, sides, sideShape } = systemShape(a, b);
  const doubtful = Math.max(isWorthRefining(n, sides, 1) ? DOUBTFUL_RCOND : unusualRcond(n), epsilonOf(plan.dtype));
  const prepare = ({ operands: [left, right], outputs, backend, parts }: Bench<Output>): Step => {
    const system = new SquareSystem(left.item, n, parts, backend);
    const [given, result] = [right.item, outputs.result].map((data) => matrixOver(data, sides, n, parts));
    const x = newMatrix(n, sides, parts);
    const refinement = lazily(() => new Refinement(system, n, sides, parts));
    const sizes = new Scaling(sides);
    return () => {
      const first = system.factor(true) ? system.reciprocalCondition() : 0;
      const rcond = first < doubtful ? system.rescale(first) : first;
      outputs.rcond[0] = rcond;
      const failure = singularity(rcond, epsilonOf(plan.dtype));
      if (failure) return failure;
      // The factors are S^T's, so S x = b is solved as (S^T)^H conj(x) = conj(b).
      transposeMatrix(given, x, 1, true);
      equilibrateColumns(x, system.rows, sizes);
      scaleMatrix(x, x, system.rows, sizes);
      if (isWorthRefining(n, sides, rcond)) refinement().solve(x, rcond);
      else system.factors.solve('adjoint', x);
      scaleMatrix(x, x, system.columns, sizes, -1);
      transposeMatrix(x, result, 1, true);
      return undefined;
    };
  };
  const operands = [
    { name: 'a', array: a },
    { name: 'b', array: b, rank: 1 + sideShape.length },
  ];
  const small = { name: 'solve', m: n, n, k: sides, limit: doubtful, outputs: ['result', 'rcond'] } as const;
  return runStack({ plan, operands, prepare, small }, options, context);
}
