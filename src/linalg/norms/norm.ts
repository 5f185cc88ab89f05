import { type AxisOptions, chosenAxes, type ReductionOptions, reducedShape } from '../../array/axes.js';
import { fromDoubles, toDoubles } from '../../array/doubles.js';
import { partsOf, realTypeOf } from '../../array/dtype.js';
import { type NumericArray, type Shape, showPlace, showShape, zeros } from '../../array/nd-array.js';
import { Panels } from '../../array/walk/panels.js';
import { STATES, valueError } from '../../errors.js';
import { sumError } from '../../floats.js';
import type { Backend } from '../backend/backend.js';
import { embeddedBackend } from '../backend/embedded/embedded-backend.js';
import { notFiniteError, type OperandSpec } from '../operand.js';
import type { LinalgContext, StackOptions, StackResult } from '../stack.js';
import { LEAST_SQUARE, vectorNorms } from './vector-norms.js';

/** The backend adds this many squares plainly, in several sums; the results are then added with compensation. */
const PLAIN_RUN = 32 << 10;

export interface NormOptions extends ReductionOptions, StackOptions {
  /** 1 or more, or either infinity; 2 by default. */
  readonly order?: number;
}

export function normShape(shape: Shape, options: NormOptions): Shape {
  const { order = 2 } = options;
  if (!(order >= 1 || order === -Infinity))
    throw valueError(`${order} gives no norm; it must be 1 or more, inf or -inf`, 'order');
  if ((chosenAxes(shape, options)?.map((axis) => shape[axis]) ?? shape).includes(0)) {
    throw valueError(`shape ${showShape(shape)} gives an empty vector; it needs an element`, 'x');
  }
  return reducedShape(shape, options);
}

/** The 2-norm of a whole array in one pass, or undefined if its squares leave the range or it is not finite. */
function plainTwoNorm(values: Float64Array, backend: Backend): number | undefined {
  let [high, low] = [0, 0];
  for (let at = 0; at < values.length; at += PLAIN_RUN) {
    const square = backend.sumOfSquares(values.subarray(at, at + PLAIN_RUN));
    low += sumError(high, square, high + square);
    high += square;
  }
  return high > LEAST_SQUARE && high < Infinity ? Math.sqrt(high + low) : undefined;
}

/** The norms of x's slices, in double. NaN for one that is not finite. */
export function normsAlong(x: NumericArray, { dim, axis }: AxisOptions, order: number, backend: Backend): Float64Array {
  const panels = new Panels(x, { dim, axis });
  const isPlain = order === 2 && panels.count === 1 && x.data instanceof Float64Array;
  const plain = isPlain ? plainTwoNorm(x.data as Float64Array, backend) : undefined;
  return plain === undefined ? vectorNorms(panels, order) : Float64Array.of(plain);
}

/** The outputs for `norms` of the argument `name`. A NaN among them is an error, or with `on_error=nan` a state. */
export function normOutputs(
  norms: Float64Array,
  shape: Shape,
  { name, array }: OperandSpec,
  options: StackOptions,
): StackResult<'result'> {
  const result = fromDoubles(realTypeOf(array.dtype), shape, norms);
  if (options.on_error === 'nan') {
    const state = zeros('int32', shape);
    for (let at = 0; at < norms.length; at++)
      if (Number.isNaN(norms[at])) state.data[at] = STATES.LINALG_VALUE_ERROR.code;
    return { result, state };
  }
  if (!norms.includes(NaN)) return { result };
  const values = toDoubles(array);
  const at = values.findIndex((value) => !Number.isFinite(value));
  throw notFiniteError(values[at], showPlace(name, array.shape, Math.floor(at / partsOf(array.dtype))));
}

/** (sum |x|^p)^(1/p), or the greatest or least modulus, over all of `x` or along some dimensions. */
export function norm(
  x: NumericArray,
  options: NormOptions = {},
  { backend = embeddedBackend }: LinalgContext = {},
): StackResult<'result'> {
  const shape = normShape(x.shape, options);
  return normOutputs(normsAlong(x, options, options.order ?? 2, backend), shape, { name: 'x', array: x }, options);
}
