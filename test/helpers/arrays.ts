import {
  type DType,
  isComplex,
  isWideInteger,
  kindOf,
  type NumericDType,
  partsOf,
  rangeOf,
  storageOf,
} from '../../src/array/dtype.js';
import { ndArray, sizeOf } from '../../src/array/nd-array.js';
import type { Random } from './random.js';

export function arrayOf(
  values: ArrayLike<number | bigint | string>,
  shape = [values.length],
  dtype: DType = 'float64',
) {
  if (dtype === 'string') return ndArray(dtype, shape, Array.from(values));
  return ndArray(dtype, shape, storageOf(dtype).from(values, isWideInteger(dtype) ? BigInt : Number));
}

export const scalarOf = (value: number, dtype: DType = 'float64') => arrayOf([value], [], dtype);

/** Normal floats, or integers from the whole of their type's range. */
export function randomArray(random: Random, dtype: NumericDType, shape: number[]) {
  const count = sizeOf(shape) * partsOf(dtype);
  if (kindOf(dtype) === 'float' || isComplex(dtype)) return arrayOf(random.normals(count), shape, dtype);
  const [least, most] = rangeOf(dtype);
  const draw = () => least + (((BigInt(random.bits()) << 32n) + BigInt(random.bits())) % (most - least + 1n));
  return arrayOf(Array.from({ length: count }, draw), shape, dtype);
}

export function randomShape(random: Random, rank: number, longest = 5) {
  return Array.from({ length: rank }, () => 1 + random.below(longest));
}

/** The row-major positions in each slice along `axes`, found one element at a time. */
export function slicePositions(shape: readonly number[], axes: readonly number[]) {
  const slices = Array.from({ length: sizeOf(shape.filter((_, axis) => !axes.includes(axis))) }, () => [] as number[]);
  for (let flat = 0; flat < sizeOf(shape); flat++) {
    let [slice, step, rest] = [0, 1, flat];
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      if (!axes.includes(axis)) {
        slice += (rest % shape[axis]) * step;
        step *= shape[axis];
      }
      rest = Math.floor(rest / shape[axis]);
    }
    slices[slice].push(flat);
  }
  return slices;
}

/** For long arrays, on which `toEqual` is slow: the first position at which they differ, or -1. */
export function firstDifference(got: ArrayLike<unknown>, expected: ArrayLike<unknown>) {
  for (let at = 0; at < Math.max(got.length, expected.length); at++) if (!Object.is(got[at], expected[at])) return at;
  return -1;
}
