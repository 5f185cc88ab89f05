import { floatTypeOf, realTypeOf } from '../array/dtype.js';
import type { ArrayInfo, NumericArray } from '../array/nd-array.js';
import { matrixOver } from './backend/matrix.js';
import { scaleMatrix } from './factors/scaling.js';
import { SquareSystem, singularity, unusualRcond } from './factors/square-system.js';
import { epsilonOf, type StackPlan, squareShape } from './shapes.js';
import { type Bench, type LinalgContext, runStack, type StackOptions, type StackResult, type Step } from './stack.js';

type Output = 'result' | 'rcond';

export function planInv(a: ArrayInfo): StackPlan<Output> {
  const { batch, n } = squareShape(a);
  const dtype = floatTypeOf(a.dtype);
  return {
    batch,
    dtype,
    flops: 2 * n ** 3,
    outputs: { result: { dtype, shape: [n, n] }, rcond: { dtype: realTypeOf(dtype), shape: [] } },
  };
}

/** The inverse, and the reciprocal condition number after scaling. Fails if that is below epsilon. */
export function inv(a: NumericArray, options: StackOptions = {}, context: LinalgContext = {}): StackResult<Output> {
  const plan = planInv(a);
  const { n } = squareShape(a);
  const epsilon = epsilonOf(plan.dtype);
  const prepare = ({ operands: [{ item }], outputs, backend, parts }: Bench<Output>): Step => {
    const system = new SquareSystem(item, n, parts, backend);
    const x = matrixOver(outputs.result, n, n, parts);
    return () => {
      const first = system.factor(true) ? system.invert(x) : 0;
      outputs.rcond[0] = first < epsilon || system.isMisscaled(x, first) ? system.rescale(first) : first;
      if (outputs.rcond[0] > first) system.invert(x);
      scaleMatrix(x, x, system.rows, system.columns);
      return singularity(outputs.rcond[0], epsilon);
    };
  };
  const limit = Math.max(unusualRcond(n), epsilon);
  const small = { name: 'inv', m: n, n, limit, outputs: ['result', 'rcond'] } as const;
  return runStack({ plan, operands: [{ name: 'a', array: a }], prepare, small }, options, context);
}
