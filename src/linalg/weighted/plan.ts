import { isComplex, realTypeOf } from '../../array/dtype.js';
import { type ArrayInfo, type Shape, showPlace, showShape } from '../../array/nd-array.js';
import { type LinalgError, valueError } from '../../errors.js';
import { planLstsq } from '../lstsq/lstsq.js';
import { broadcast, commonType, type StackPlan, systemShape } from '../shapes.js';

export type WeightedOutput = 'result' | 'rank' | 'residual';

/** `batch` broadcast with the stack of the argument `name`. */
export function joinStacks(batch: Shape, other: Shape, name: string): Shape {
  try {
    return broadcast(batch, other);
  } catch {
    throw valueError(`it is a stack of shape ${showShape(other)}, which does not match ${showShape(batch)}`, name);
  }
}

export function planWeightedLstsq(a: ArrayInfo, b: ArrayInfo, w: ArrayInfo): StackPlan<WeightedOutput> {
  const { batch, m, n, sideShape } = systemShape(a, b);
  if (isComplex(w.dtype)) throw valueError(`the element type is ${w.dtype}; weights must be real`, 'w');
  if (w.shape.at(-1) !== m)
    throw valueError(
      `shape ${showShape(w.shape)} does not fit a's, ${showShape(a.shape)}: it must be a vector of ${m} weights`,
      'w',
    );
  const dtype = commonType({ dtype: commonType(a, b), shape: [] }, w);
  return {
    batch: joinStacks(batch, w.shape.slice(0, -1), 'w'),
    dtype,
    flops: 2 * planLstsq(a, b).flops,
    outputs: {
      result: { dtype, shape: [n, ...sideShape] },
      rank: { dtype: 'int32', shape: [] },
      residual: { dtype: realTypeOf(dtype), shape: sideShape },
    },
  };
}

/** For the weight at row-major position `at`. */
export function weightError(w: ArrayInfo, at: number, shown: string): LinalgError {
  return valueError(`found ${shown}; every weight must be positive`, showPlace('w', w.shape, at));
}
