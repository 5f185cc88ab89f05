import { itemBytes, storageOf } from '../array/dtype.js';
import type { NdArray } from '../array/nd-array.js';
import { seemsToRun } from './runs.js';
import { type Numbers, restoreZeros, sortKernel, TABLE_BYTES } from './sort-kernel.js';

type FourByteKeys = NdArray<'int32' | 'uint32' | 'float32'>;

/** With fewer keys, clearing and summing the counters costs more than the narrow passes save. */
const LEAST_KEYS = 2048;
/** For the gaps that the kernel leaves between bins, and its last whole vector. */
const SPARE_BYTES = 4096;

export function suitsNarrowSort(keys: NdArray, length: number): keys is FourByteKeys {
  return itemBytes(keys.dtype) === 4 && length >= LEAST_KEYS && !seemsToRun((keys as FourByteKeys).data);
}

/** Sorts each lane of `length` keys into `values`, without widening them to 64 bits. */
export function narrowSort({ dtype, data }: FourByteKeys, length: number, reverse: boolean, values: Numbers): void {
  const regionBytes = 4 * length + SPARE_BYTES;
  const { exports, buffer, base: tables } = sortKernel.reserve(TABLE_BYTES + 2 * regionBytes);
  const keysAt = tables + TABLE_BYTES;
  const lane = new (storageOf(dtype))(buffer, keysAt, length);
  for (let first = 0; first < data.length; first += length) {
    lane.set(data.subarray(first, first + length));
    let negativeZeros = 0;
    if (dtype === 'float32') negativeZeros = exports.singlesToKeys(keysAt, length, reverse);
    else exports.flipNarrowIntegers(keysAt, length, dtype === 'int32', reverse);
    exports.sortNarrowKeys(keysAt, keysAt + regionBytes, length, tables);
    if (dtype === 'float32') exports.keysToSingles(keysAt, length, reverse);
    else exports.flipNarrowIntegers(keysAt, length, dtype === 'int32', reverse);
    values.set(lane, first);
    if (negativeZeros) restoreZeros(data, values, first, length, length);
  }
}
