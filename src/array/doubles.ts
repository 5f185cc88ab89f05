import { blocks, TILE_VALUES } from './blocks.js';
import { type FloatDType, isSingle } from './dtype.js';
import { allocateDirty } from './memory.js';
import { type NdArray, type NumericArray, ndArray, type Shape } from './nd-array.js';

/** 64-bit integers as 32-bit halves, so that no BigInt is made: value i is `high[2i + 1] * 2^32 + low[2i]`. */
export interface Halves {
  readonly high: Int32Array | Uint32Array;
  readonly low: Uint32Array;
}

export function halvesOf({ data }: NumericArray): Halves | undefined {
  if (!(data instanceof BigInt64Array || data instanceof BigUint64Array)) return undefined;
  const low = new Uint32Array(data.buffer, data.byteOffset, 2 * data.length);
  return { low, high: data instanceof BigInt64Array ? new Int32Array(data.buffer, data.byteOffset, low.length) : low };
}

/** The nearest double. Both terms are exact, so it is rounded once. */
export function headAt({ high, low }: Halves, at: number): number {
  return high[2 * at + 1] * 2 ** 32 + low[2 * at];
}

/** What the nearest double leaves out, exactly. */
export function tailAt(halves: Halves, at: number): number {
  return halves.high[2 * at + 1] * 2 ** 32 - headAt(halves, at) + halves.low[2 * at];
}

/** The stored numbers as doubles (pairs, if complex). It is `array`'s own data where that is double: do not write to it. */
export function toDoubles(array: NumericArray): Float64Array {
  if (array.data instanceof Float64Array) return array.data;
  const doubles = allocateDirty(Float64Array, array.data.length);
  const halves = halvesOf(array);
  if (halves) for (let at = 0; at < doubles.length; at++) doubles[at] = headAt(halves, at);
  else doubles.set(array.data as ArrayLike<number>);
  return doubles;
}

/** Whether some element is an integer that a double cannot hold. It uses the tile, so call it outside a walk. */
export function hasTails(array: NumericArray): boolean {
  const halves = halvesOf(array);
  if (!halves) return false;
  const { kernel, tile, tileOf } = blocks();
  for (let start = 0; start < array.data.length; start += TILE_VALUES) {
    const end = Math.min(start + TILE_VALUES, array.data.length);
    tileOf('uint32').set(halves.low.subarray(2 * start, 2 * end));
    if (kernel.allFitDoubles(tile.address, end - start, array.dtype === 'int64')) continue;
    for (let at = start; at < end; at++) if (tailAt(halves, at) !== 0) return true;
  }
  return false;
}

/** What `toDoubles` rounded away, if anything. */
export function tailsOf(array: NumericArray): Float64Array | undefined {
  const halves = halvesOf(array);
  if (!halves || !hasTails(array)) return undefined;
  const tails = allocateDirty(Float64Array, array.data.length);
  for (let at = 0; at < tails.length; at++) tails[at] = tailAt(halves, at);
  return tails;
}

/** A result that was computed in double, rounded if `dtype` is single and otherwise uncopied. */
export function fromDoubles<D extends FloatDType>(dtype: D, shape: Shape, doubles: Float64Array): NdArray<D> {
  if (!isSingle(dtype)) return ndArray<FloatDType>(dtype, shape, doubles) as NdArray<D>;
  const singles = allocateDirty(Float32Array, doubles.length);
  singles.set(doubles);
  return ndArray<FloatDType>(dtype, shape, singles) as NdArray<D>;
}
