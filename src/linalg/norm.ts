import { chosenAxes, type ReductionOptions, reducedShape } from '../array/axes.js';
import { blocks } from '../array/blocks.js';
import { fromDoubles, toDoubles } from '../array/doubles.js';
import { partsOf, realTypeOf } from '../array/dtype.js';
import { allocateDirty } from '../array/memory.js';
import { type NumericArray, type Shape, showPlace, showShape, sizeOf, zeros } from '../array/nd-array.js';
import { Slices } from '../array/slices.js';
import { Sums } from '../array/sums.js';
import { STATES, valueError } from '../errors.js';
import { modulus, powerOfTwo, scaleExponent } from '../floats.js';
import type { Backend } from './backend/backend.js';
import { embeddedBackend } from './backend/embedded/embedded-backend.js';
import type { LinalgContext, StackOptions, StackResult } from './stack.js';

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
  const sums = new Sums(1);
  for (let at = 0; at < values.length; at += PLAIN_RUN)
    sums.add(0, backend.sumOfSquares(values.subarray(at, at + PLAIN_RUN)));
  const square = sums.total(0);
  return square > 1e-280 && square < Infinity ? Math.sqrt(square) : undefined;
}

/** Finds each slice's largest modulus, then sums powers relative to it. NaN for a slice that is not finite. */
function scaledNorms(slices: Slices, order: number): Float64Array {
  const result = allocateDirty(Float64Array, slices.count);
  const sizes = blocks().spare;
  const [least, most, spoiled] = [0, 1, 2].map(() => new Float64Array(slices.mostLanes));
  const sums = new Sums(slices.mostLanes);
  const measure = (values: Float64Array, seconds: Float64Array, count: number, unit: number): void => {
    if (slices.second === 'imaginary')
      for (let at = 0; at < count; at++) sizes[at] = modulus(values[at] / unit, seconds[at] / unit);
    else for (let at = 0; at < count; at++) sizes[at] = Math.abs(values[at]) / unit;
  };
  // A power of two keeps the common orders exact; others need a largest term of 1, or high powers would overflow.
  const unitOf = (lane: number): number =>
    order <= 2 || most[lane] === 0 ? powerOfTwo(scaleExponent(most[lane])) : most[lane];
  slices.forEachGroup(({ first, lanes, pass }) => {
    least.fill(Infinity);
    most.fill(0);
    spoiled.fill(0);
    sums.clear();
    pass((lane, values, seconds, count) => {
      measure(values, seconds, count, 1);
      let [low, high, zero] = [least[lane], most[lane], spoiled[lane]];
      for (let at = 0; at < count; at++) {
        if (sizes[at] < low) low = sizes[at];
        if (sizes[at] > high) high = sizes[at];
        zero += 0 * values[at] * (slices.second === 'none' ? 1 : seconds[at]);
      }
      [least[lane], most[lane], spoiled[lane]] = [low, high, zero];
    });
    if (Number.isFinite(order)) {
      pass((lane, values, seconds, count) => {
        measure(values, seconds, count, unitOf(lane));
        for (let at = 0; order !== 1 && order !== 2 && at < count; at++) sizes[at] **= order;
        if (order === 2) sums.addSquares(lane, sizes, count);
        else sums.addAll(lane, sizes, count);
      });
    }
    for (let lane = 0; lane < lanes; lane++) {
      const root = order === 2 ? Math.sqrt(sums.total(lane)) : sums.total(lane) ** (1 / order);
      const size =
        order === -Infinity
          ? least[lane]
          : order === Infinity || most[lane] === Infinity
            ? most[lane]
            : root * unitOf(lane);
      result[first + lane] = size + spoiled[lane];
    }
  });
  return result;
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
  const norms = plain === undefined ? scaledNorms(new Slices(x, { dim, axis }), order) : Float64Array.of(plain);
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
  throw valueError(
    `${values[at]} is not finite; every entry must be`,
    showPlace('x', x.shape, Math.floor(at / partsOf(x.dtype))),
  );
}
