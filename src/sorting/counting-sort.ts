import { itemBytes, rangeOf } from '../array/dtype.js';
import type { NdArray } from '../array/nd-array.js';

type NarrowKeys = NdArray<'bool' | 'int8' | 'uint8' | 'int16' | 'uint16'>;

/** With more keys than the type has values, counting is faster than the radix sort and needs no 8-byte copies. */
export function suitsCounting(keys: NdArray, length: number): keys is NarrowKeys {
  return itemBytes(keys.dtype) <= 2 && length >= 256 ** itemBytes(keys.dtype);
}

/** A stable sort of each lane of `length` keys, into `values` and `index`. */
export function countingSort(
  { dtype, data }: NarrowKeys,
  length: number,
  { reverse, base = 0 }: { readonly reverse: boolean; readonly base?: number },
  values?: { fill(value: number, start: number, end: number): unknown },
  index?: Int32Array,
): void {
  const [least, most] = rangeOf(dtype).map(Number);
  const places = new Int32Array(most - least + 1);
  for (let start = 0; start < data.length; start += length) {
    places.fill(0);
    for (let at = start; at < start + length; at++) places[data[at] - least]++;
    let next = start;
    for (let step = 0; step < places.length; step++) {
      const bin = reverse ? places.length - 1 - step : step;
      const count = places[bin];
      if (count > 0) values?.fill(least + bin, next, next + count);
      places[bin] = next;
      next += count;
    }
    for (let at = 0; index && at < length; at++) index[places[data[start + at] - least]++] = at + base;
  }
}
