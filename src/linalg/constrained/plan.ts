import { realTypeOf } from '../../array/dtype.js';
import { type ArrayInfo, sameShape, showShape } from '../../array/nd-array.js';
import { valueError } from '../../errors.js';
import { planLstsq } from '../lstsq/lstsq.js';
import { commonType, matrixShape, type StackPlan, type SystemShape, systemShape } from '../shapes.js';
import { joinStacks } from '../weighted/plan.js';

export type ConstrainedOutput = 'result' | 'residual';

export const DEPENDENT_CONSTRAINTS = 'c does not have full row rank: its constraints repeat or contradict one another';
export const UNDETERMINED = 'a over c does not have full column rank, so the solution is not unique';

/** `p` counts the constraints. `d` is a vector if `b` is, and otherwise has as many columns. */
export function constrainedShape(a: ArrayInfo, b: ArrayInfo, c: ArrayInfo, d: ArrayInfo): SystemShape & { p: number } {
  const system = systemShape(a, b);
  const { batch, m: p, n } = matrixShape(c, 'c');
  if (n !== system.n)
    throw valueError(
      `shape ${showShape(c.shape)} does not fit a's, ${showShape(a.shape)}: it must have ${system.n} columns`,
      'c',
    );
  const core = [p, ...system.sideShape];
  if (!sameShape(d.shape.slice(-core.length), core))
    throw valueError(
      `shape ${showShape(d.shape)} does not fit c's rows and b's columns: it must end in ${showShape(core)}`,
      'd',
    );
  return { ...system, p, batch: joinStacks(joinStacks(system.batch, batch, 'c'), d.shape.slice(0, -core.length), 'd') };
}

export function planConstrainedLstsq(
  a: ArrayInfo,
  b: ArrayInfo,
  c: ArrayInfo,
  d: ArrayInfo,
): StackPlan<ConstrainedOutput> {
  const { batch, m, n, p, sides, sideShape } = constrainedShape(a, b, c, d);
  const dtype = commonType({ dtype: commonType(a, b), shape: [] }, { dtype: commonType(c, d), shape: [] });
  return {
    batch,
    dtype,
    flops: 2 * planLstsq({ dtype, shape: [m + p, n] }, { dtype, shape: [m + p, sides] }).flops,
    outputs: {
      result: { dtype, shape: [n, ...sideShape] },
      residual: { dtype: realTypeOf(dtype), shape: sideShape },
    },
  };
}
