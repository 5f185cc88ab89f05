import { chosenAxes, type ReductionOptions, reducedShape } from '../array/axes.js';
import { fromDoubles, toDoubles } from '../array/doubles.js';
import { partsOf, realTypeOf } from '../array/dtype.js';
import { type NumericArray, type Shape, showPlace, showShape, sizeOf, zeros } from '../array/nd-array.js';
import { Panels } from '../array/walk/panels.js';
import { STATES, valueError } from '../errors.js';
import { sumError } from '../floats.js';
import type { Backend } from './backend/backend.js';
import { embeddedBackend } from './backend/embedded/embedded-backend.js';
import { notFiniteError } from './operand.js';
import type { LinalgContext, StackOptions, StackResult } from './stack.js';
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

/** (sum |x|^p)^(1/p), or the greatest or least modulus, over all of `x` or along some dimensions. */
export function norm(
  x: NumericArray,
  options: NormOptions = {},
  { backend = embeddedBackend }: LinalgContext = {},
): StackResult<'result'> {
  const { order = 2, dim, axis } = options;
  const shape = normShape(x.shape, options);
  const plain =
    order === 2 && sizeOf(shape) === 1 && x.data instanceof Float64Array ? plainTwoNorm(x.data, backend) : undefined;
  const norms = plain === undefined ? vectorNorms(new Panels(x, { dim, axis }), order) : Float64Array.of(plain);
  const result = fromDoubles(realTypeOf(x.dtype), shape, norms);
  if (options.on_error === 'nan') {
    const state = zeros('int32', shape);
    for (let at = 0; at < norms.length; at++)
      if (Number.isNaN(norms[at])) state.data[at] = STATES.LINALG_VALUE_ERROR.code;
    return { result, state };
  }
  if (!norms.includes(NaN)) return { result };
  const values = toDoubles(x);
  const at = values.findIndex((value) => !Number.isFinite(value));
  throw notFiniteError(values[at], showPlace('x', x.shape, Math.floor(at / partsOf(x.dtype))));
}
