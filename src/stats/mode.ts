import { kindOf, type RealDType } from '../array/dtype.js';
import { type NdArray, zeros } from '../array/nd-array.js';
import type { SliceOptions } from '../array/walk/layout.js';
import { KeyedSlices } from '../sorting/keyed-slices.js';

/** The commonest value, the smallest on a tie. With nothing selected, or a NaN, `count` is 0 and the value NaN or 0. */
export function mode(
  x: NdArray<RealDType>,
  options: SliceOptions = {},
): { result: NdArray<RealDType>; count: NdArray<'int32'> } {
  const slices = new KeyedSlices(x, options);
  const result = zeros<RealDType>(x.dtype, slices.shape);
  const count = zeros('int32', slices.shape);
  const values: { [at: number]: number | bigint } = result.data;
  slices.forEachSlice((slice, size) => {
    if (size > 0) {
      count.data[slice] = slices.selectCommonest();
      values[slice] = slices.isWide ? BigInt(slices.valueAt(0)) + BigInt(slices.tailAt(0)) : slices.valueAt(0);
    } else if (kindOf(x.dtype) === 'float') values[slice] = NaN;
  });
  return { result, count };
}
