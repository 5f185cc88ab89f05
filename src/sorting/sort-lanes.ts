import { isWideInteger, type RealDType, storageOf } from '../array/dtype.js';
import { allocateDirty } from '../array/memory.js';
import { type NdArray, ndArray } from '../array/nd-array.js';
import { countingSort, suitsCounting } from './counting-sort.js';
import { narrowSort, suitsNarrowSort } from './narrow-sort.js';
import { seemsToRun } from './runs.js';
import { BATCH_KEYS, HAS_NEGATIVE_ZERO, type Numbers, restoreZeros, sortKernel, TABLE_BYTES } from './sort-kernel.js';

export type Keys = NdArray<RealDType>;

export interface LaneRequest {
  readonly reverse: boolean;
  readonly values: boolean;
  /** If given, positions are wanted too, counted from it. */
  readonly base?: number;
}

export interface SortedLanes {
  readonly values?: Keys;
  readonly index?: NdArray<'int32'>;
}

/** Longer lanes are sorted sooner by radix, or may be worth searching for runs. */
const MOST_NETWORK_LENGTH = 1024;

/** Several short lanes of doubles, with no positions. */
function sortByNetwork(source: Float64Array, length: number, reverse: boolean, values: Float64Array): void {
  const batch = 2 * length * Math.floor(BATCH_KEYS / (2 * length));
  const { exports, buffer, base: tables } = sortKernel.reserve(TABLE_BYTES + 8 * batch);
  for (let first = 0; first < source.length; first += batch) {
    const count = Math.min(batch, source.length - first);
    const lanes = new Float64Array(buffer, tables + TABLE_BYTES, count);
    lanes.set(source.subarray(first, first + count));
    const negativeZeros = exports.sortDoubleLanes(lanes.byteOffset, count / length, length, reverse, tables);
    values.set(lanes, first);
    if (negativeZeros) restoreZeros(source, values, first, count, length);
  }
}

function sortByKernel(
  keys: Keys,
  length: number,
  { reverse, base }: LaneRequest,
  values?: Keys['data'],
  index?: Int32Array,
): void {
  const batch = Math.min(Math.max(1, Math.floor(BATCH_KEYS / length)) * length, keys.data.length);
  // The kernel works in pairs, so each region has a little room past its end.
  const regionBytes = 8 * batch + 64;
  const { exports, buffer, base: tables } = sortKernel.reserve(TABLE_BYTES + (index ? 3.5 : 2) * regionBytes);
  const keysAt = tables + TABLE_BYTES;
  const sortedAt = keysAt + regionBytes;
  const orderAt = sortedAt + regionBytes;
  const wide = isWideInteger(keys.dtype);
  const signed = keys.dtype === 'int64';
  // Narrower types go as doubles, which hold them exactly. `set` converts, and copies 64-bit integers as they are.
  const view = (at: number, count: number): Float64Array =>
    new (storageOf(wide ? keys.dtype : 'float64'))(buffer, at, count) as Float64Array;
  const source = keys.data as Numbers;

  for (let first = 0; first < source.length; first += batch) {
    const count = Math.min(batch, source.length - first);
    const given = source.subarray(first, first + count);
    view(keysAt, count).set(given);
    let negativeZeros = 0;
    if (wide) exports.flipIntegers(keysAt, count, signed, reverse);
    else negativeZeros = exports.doublesToKeys(keysAt, count, reverse) & HAS_NEGATIVE_ZERO;

    if (index)
      exports.orderKeys(
        keysAt,
        sortedAt,
        orderAt,
        count / length,
        length,
        tables,
        base ?? 0,
        values !== undefined,
        seemsToRun(given),
      );
    else exports.sortKeys(keysAt, sortedAt, count / length, length, tables);

    index?.set(new Int32Array(buffer, orderAt, count), first);
    if (!values) continue;
    if (wide) exports.flipIntegers(sortedAt, count, signed, reverse);
    else exports.keysToDoubles(sortedAt, count, reverse);
    (values as Numbers).set(view(sortedAt, count), first);
    if (negativeZeros) restoreZeros(source, values as Numbers, first, count, length);
  }
}

/** Sorts each lane along the last axis, stably, with NaN last in both directions. */
export function sortLanes(keys: Keys, request: LaneRequest): SortedLanes {
  const size = keys.data.length;
  const length = keys.shape.at(-1) ?? 1;
  const values = request.values ? allocateDirty(storageOf(keys.dtype), size) : undefined;
  const index = request.base === undefined ? undefined : allocateDirty(Int32Array, size);
  if (suitsCounting(keys, length)) countingSort(keys, length, request, values as Numbers | undefined, index);
  else if (values && !index && size > 0 && suitsNarrowSort(keys, length))
    narrowSort(keys, length, request.reverse, values as Numbers);
  else if (values && !index && keys.dtype === 'float64' && size > length && length <= MOST_NETWORK_LENGTH)
    sortByNetwork(keys.data, length, request.reverse, values as Float64Array);
  else if (size > 0) sortByKernel(keys, length, request, values, index);
  return {
    values: values && ndArray(keys.dtype, keys.shape, values),
    index: index && ndArray('int32', keys.shape, index),
  };
}
