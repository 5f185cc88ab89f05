import { valueError } from '../errors.js';
import { fromQuad, toQuad } from '../quad/convert.js';
import { toDoubles } from './doubles.js';
import {
  type BinaryDType,
  isQuad,
  isSingle,
  isWideInteger,
  kindOf,
  type NumericDType,
  partsOf,
  partTypeOf,
  type QuadDType,
  rangeOf,
  showCapacity,
} from './dtype.js';
import { type BinaryArray, isQuadArray, type NumericArray, type QuadArray, showPlace, zeros } from './nd-array.js';

/** Rounds a 64-bit integer so that a later rounding to single precision is as if it were the only one. */
function roundToOdd(value: bigint): number {
  const magnitude = value < 0n ? -value : value;
  const kept = magnitude < 2n ** 53n ? magnitude : (magnitude & ~2047n) | (magnitude & 2047n ? 2048n : 0n);
  return value < 0n ? -Number(kept) : Number(kept);
}

/**
 * The array as `dtype`. Floats are rounded once; anything else that would change a value is an error: a fraction or
 * NaN as an integer, a value out of range, or an imaginary part that is not zero.
 */
export function cast(array: BinaryArray, dtype: NumericDType, name?: string): NumericArray;
export function cast(array: BinaryArray, dtype: QuadDType, name?: string): QuadArray;
export function cast(array: BinaryArray, dtype: BinaryDType, name?: string): BinaryArray;
export function cast(array: BinaryArray, dtype: BinaryDType, name = 'x'): BinaryArray {
  if (array.dtype === dtype) return array;
  if (isQuad(dtype)) return toQuad(array, dtype, name);
  if (isQuadArray(array)) return fromQuad(array, dtype, name);
  const result = zeros<NumericDType>(dtype, array.shape);
  const toFloat = kindOf(partTypeOf(dtype)) === 'float';
  const exact = isWideInteger(array.dtype) && (!toFloat || isSingle(dtype));
  const source = exact ? array.data : toDoubles(array);
  const [fromParts, toParts] = [partsOf(array.dtype), partsOf(dtype)];
  const [least, most] = toFloat ? [0n, 0n] : rangeOf(dtype);
  // These bounds are 0 or powers of two, so doubles hold them exactly.
  const [from, below] = [Number(least), Number(most + 1n)];
  const target: { [at: number]: number | bigint } = result.data;
  const toBigInt = isWideInteger(dtype);
  for (let at = 0; at < source.length; at++) {
    const value = source[at];
    const element = fromParts === 2 ? at >>> 1 : at;
    const part = at - element * fromParts;
    const write = element * toParts + part;
    let fits: boolean;
    if (part >= toParts) {
      fits = value === 0;
    } else if (toFloat) {
      target[write] = typeof value === 'bigint' ? roundToOdd(value) : value;
      fits = Number.isFinite(target[write]) || !Number.isFinite(value);
    } else {
      fits =
        typeof value === 'bigint'
          ? value >= least && value <= most
          : Number.isInteger(value) && value >= from && value < below;
      if (fits) target[write] = toBigInt ? BigInt(value) : Number(value);
    }
    if (fits) continue;
    const fault =
      part >= toParts
        ? `the imaginary part ${value} does not fit ${dtype}`
        : `${value} does not fit ${showCapacity(dtype)}`;
    throw valueError(fault, showPlace(name, array.shape, element));
  }
  return result;
}
