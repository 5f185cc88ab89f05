import { itemBytes, type RealDType, storageOf } from '../array/dtype.js';
import type { NdArray } from '../array/nd-array.js';
import { seemsToRun } from './runs.js';
import { BATCH_KEYS, type Numbers, restoreZeros, sortKernel, TABLE_BYTES } from './sort-kernel.js';

type NarrowKeys = NdArray<Exclude<RealDType, 'float64' | 'int64' | 'uint64'>>;

/** With fewer keys, clearing and summing the counters costs more than the network does. */
const LEAST_COUNTED = 2048;
/** The network sorts four lanes for the price of one. */
const LEAST_LANES = 3;
/** For the gaps that the kernel leaves between bins, and its last whole vector. */
const SPARE_BYTES = 4096;

export function suitsNarrowSort(keys: NdArray<RealDType>, length: number): keys is NarrowKeys {
  if (itemBytes(keys.dtype) > 4) return false;
  return length < LEAST_COUNTED ? keys.data.length >= LEAST_LANES * length : !seemsToRun(keys.data);
}

/** Sorts each lane of `length` keys into `values`, without widening them to 64 bits. */
export function narrowSort({ dtype, data }: NarrowKeys, length: number, reverse: boolean, values: Numbers): void {
  const isShort = length < LEAST_COUNTED;
  const batch = isShort ? 4 * length * Math.floor(BATCH_KEYS / (4 * length)) : length;
  const regionBytes = 4 * batch + SPARE_BYTES;
  const { exports, buffer, base: tables } = sortKernel.reserve(TABLE_BYTES + 2 * regionBytes);
  const keysAt = tables + TABLE_BYTES;
  const type = itemBytes(dtype) === 4 ? dtype : 'int32';
  for (let first = 0; first < data.length; first += batch) {
    const count = Math.min(batch, data.length - first);
    const keys = new (storageOf(type))(buffer, keysAt, count);
    keys.set(data.subarray(first, first + count));
    let negativeZeros = 0;
    if (type === 'float32') negativeZeros = exports.singlesToKeys(keysAt, count, reverse);
    else exports.flipNarrowIntegers(keysAt, count, type === 'int32', reverse);
    if (isShort) exports.sortNarrowLanes(keysAt, count / length, length, tables);
    else exports.sortNarrowKeys(keysAt, keysAt + regionBytes, length, tables);
    if (type === 'float32') exports.keysToSingles(keysAt, count, reverse);
    else exports.flipNarrowIntegers(keysAt, count, type === 'int32', reverse);
    values.set(keys, first);
    if (negativeZeros) restoreZeros(data, values, first, count, length);
  }
}
