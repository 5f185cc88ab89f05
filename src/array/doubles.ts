import { type FloatDType, isSingle } from './dtype.js';
import { allocateDirty } from './memory.js';
import { type NdArray, type NumericArray, ndArray, type Shape } from './nd-array.js';

/** The stored numbers as doubles (pairs, if complex). It is `array`'s own data where that is double: do not write to it. */
export function toDoubles({ data }: NumericArray): Float64Array {
  if (data instanceof Float64Array) return data;
  const doubles = allocateDirty(Float64Array, data.length);
  if (data instanceof BigInt64Array || data instanceof BigUint64Array) {
    const low = new Uint32Array(data.buffer, data.byteOffset, 2 * data.length);
    const high = data instanceof BigInt64Array ? new Int32Array(data.buffer, data.byteOffset, 2 * data.length) : low;
    // Both terms are exact, so the sum is rounded once, and no BigInt is made.
    for (let at = 0; at < doubles.length; at++) doubles[at] = high[2 * at + 1] * 2 ** 32 + low[2 * at];
  } else {
    doubles.set(data);
  }
  return doubles;
}

/** A result that was computed in double, rounded if `dtype` is single and otherwise uncopied. */
export function fromDoubles<D extends FloatDType>(dtype: D, shape: Shape, doubles: Float64Array): NdArray<D> {
  if (!isSingle(dtype)) return ndArray<FloatDType>(dtype, shape, doubles) as NdArray<D>;
  const singles = allocateDirty(Float32Array, doubles.length);
  singles.set(doubles);
  return ndArray<FloatDType>(dtype, shape, singles) as NdArray<D>;
}
