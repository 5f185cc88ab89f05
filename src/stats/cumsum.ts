import { chosenAxis, type Lanes, lanesAlong } from '../array/axes.js';
import { fromDoubles, tailsOf, toDoubles } from '../array/doubles.js';
import { floatTypeOf, partsOf } from '../array/dtype.js';
import { readMask, withoutNaN } from '../array/mask.js';
import { allocate, allocateDirty } from '../array/memory.js';
import { type NumericArray, sizeOf } from '../array/nd-array.js';
import type { SliceOptions } from '../array/slices.js';
import { sumError } from '../floats.js';

/** Brings any sum of doubles back into range. */
const SHRINK = 2 ** -64;

interface Terms {
  readonly values: Float64Array;
  readonly tails?: Float64Array;
  readonly flags?: Uint8Array;
  /** 1 if a flag stands for a pair of values, else 0. */
  readonly flagShift: number;
}

/** Writes the running sums that are finite or, if `scale` is not 1, those that were not. Returns whether all were. */
function runSums(
  { values, tails, flags, flagShift }: Terms,
  { outer, length, inner }: Lanes,
  scale: number,
  result: Float64Array,
): boolean {
  const highs = allocateDirty(Float64Array, inner);
  const lows = allocateDirty(Float64Array, inner);
  let allFinite = true;
  for (let slab = 0, at = 0; slab < outer; slab++) {
    for (let row = 0; row < length; row++) {
      for (let lane = 0; lane < inner; lane++, at++) {
        const selected = !flags || flags[at >>> flagShift] === 1;
        const term = selected ? values[at] * scale : 0;
        const before = row === 0 ? 0 : highs[lane];
        const high = before + term;
        const low = (row === 0 ? 0 : lows[lane]) + sumError(before, term, high) + (tails && selected ? tails[at] : 0);
        highs[lane] = high;
        lows[lane] = low;
        const finite = Number.isFinite(low);
        allFinite &&= finite;
        if (scale === 1) result[at] = finite ? high + low : NaN;
        else if (Number.isNaN(result[at])) result[at] = (finite ? high + low : high) / scale;
      }
    }
  }
  return allFinite;
}

/** Compensated running sums along one dimension, or over the flattened array. What is not selected adds nothing. */
export function cumsum(x: NumericArray, options: SliceOptions = {}): NumericArray {
  const axis = chosenAxis(x.shape, options);
  const shape = axis === undefined ? [sizeOf(x.shape)] : x.shape;
  const mask = readMask(x.shape, options.mask);
  const dtype = floatTypeOf(x.dtype);
  if (mask === false || x.data.length === 0) return fromDoubles(dtype, shape, allocate(Float64Array, x.data.length));

  const parts = partsOf(x.dtype);
  const values = toDoubles(x);
  const selected = options.skip_nan ? withoutNaN(values, parts, mask) : mask;
  const terms = { values, tails: tailsOf(x), flags: selected === true ? undefined : selected, flagShift: parts - 1 };
  const lanes = lanesAlong([...shape, parts], axis ?? 0);
  const result = allocateDirty(Float64Array, values.length);
  // A sum that overflowed on the way may come back into range.
  if (!runSums(terms, lanes, 1, result)) runSums(terms, lanes, SHRINK, result);
  return fromDoubles(dtype, shape, result);
}
