// Sorts `lanes` lanes of `length` keys each, which lie one after another. `tables` is scratch for the radix sort.
import { ENTRY_BYTES, scatterToGroups } from './groups';
import { sortHalves, WIDEST_SPAN } from './pairs';
import { radixSort } from './radix';
import { directionOf, mergeRuns } from './runs';
import { least, measure, range } from './words';

export { doubleOfKey, doublesToKeys, dropNaNKeys, flipIntegers, headOfKey, keysToDoubles, tailOfKey } from './keys';
export { sortDoubleLanes } from './lanes';
export { flipNarrowIntegers, keysToSingles, singlesToKeys, sortNarrowKeys, sortNarrowLanes } from './narrow';
export { gatherWords, longestRun, positionOfRank, selectRanks } from './select';

/** Below this, looking for runs costs more than it can save. */
const MERGED_WORDS: usize = 256;
/** Above this, fetching keys by their positions misses the caches. */
const GROUPED_WORDS: usize = 65536;

function sortWords(from: usize, to: usize, count: usize, tables: usize): void {
  if (count < MERGED_WORDS || !mergeRuns(from, to, count)) radixSort(from, to, to, count, tables);
}

/** Leaves the sorted keys at `sorted`. */
export function sortKeys(keys: usize, sorted: usize, lanes: usize, length: usize, tables: usize): void {
  const end = (lanes * length) << 3;
  let at: usize = 0;
  if (lanes > 1 && length < MERGED_WORDS) {
    measure(keys, lanes * length);
    for (; range <= WIDEST_SPAN && at + (length << 4) <= end; at += length << 4)
      sortHalves(keys + at, sorted + at, 2 * length, least + (range >> 1), tables);
  }
  for (; at < end; at += length << 3) sortWords(keys + at, sorted + at, length, tables);
}

/** Orders each run of words that tie in their leading bits by the key bits that packing dropped. */
function mendTies(
  keys: usize,
  spare: usize,
  packed: usize,
  length: usize,
  origin: u64,
  dropped: u64,
  indexBits: u64,
  tables: usize,
): void {
  const indexMask = (u64(1) << indexBits) - 1;
  const droppedMask = (u64(1) << dropped) - 1;
  const end = packed + (length << 3);
  for (let at = packed + 8; at < end; at += 8) {
    if ((load<u64>(at) ^ load<u64>(at - 8)) > indexMask) continue;
    const start = at - 8;
    while (at < end && (load<u64>(at) ^ load<u64>(start)) <= indexMask) at += 8;
    for (let tied = start; tied < at; tied += 8) {
      const index = load<u64>(tied) & indexMask;
      const rest = (load<u64>(keys + (usize(index) << 3)) - origin) & droppedMask;
      store<u64>(spare + (tied - start), (rest << indexBits) | index);
    }
    sortWords(spare, start, (at - start) >> 3, tables);
  }
}

/** Packs each key's leading bits over its position. The words are then distinct, so any sort of them is stable. */
function orderLane(keys: usize, sorted: usize, packed: usize, length: usize, indexBits: u64, tables: usize): void {
  const bytes = length << 3;
  measure(keys, length);
  const origin = least;
  const dropped = u64(max<i64>(i64(indexBits) - i64(clz(range)), 0));
  for (let at: usize = 0; at < bytes; at += 8) {
    store<u64>(sorted + at, (((load<u64>(keys + at) - origin) >> dropped) << indexBits) | u64(at >> 3));
  }
  sortWords(sorted, packed, length, tables);
  if (dropped > 0) mendTies(keys, sorted, packed, length, origin, dropped, indexBits, tables);
}

function orderLanes(
  keys: usize,
  sorted: usize,
  order: usize,
  lanes: usize,
  length: usize,
  tables: usize,
  base: u32,
  gather: bool,
): void {
  const indexBits = u64(32 - clz(u32(length - 1)));
  const indexMask = u32((u64(1) << indexBits) - 1);
  for (let first: usize = 0; first < (lanes * length) << 3; first += length << 3) {
    orderLane(keys + first, sorted + first, order + first, length, indexBits, tables);
    for (let at = first; at < first + (length << 3); at += 8) {
      const index = load<u32>(order + at) & indexMask;
      store<u32>(order + (at >> 1), index + base);
      if (gather) store<u64>(sorted + at, load<u64>(keys + first + (usize(index) << 3)));
    }
  }
}

/** Splits a long lane into groups first, so that the keys are fetched from within one group at a time. */
function orderByGroups(
  keys: usize,
  sorted: usize,
  order: usize,
  length: usize,
  tables: usize,
  base: u32,
  gather: bool,
): void {
  const local = order + (((length + 1) >> 1) << 3);
  measure(keys, length);
  const groupsEnd = scatterToGroups(keys, sorted, order, length, tables);
  for (let group = tables, start: usize = 0; group < groupsEnd; group += ENTRY_BYTES) {
    const size = usize(load<u32>(group)) - start;
    const positions = order + (start << 2);
    orderLanes(sorted + (start << 3), keys, local, 1, size, groupsEnd, 0, gather);
    for (let at = local; at < local + (size << 2); at += 4)
      store<u32>(at, load<u32>(positions + (usize(load<u32>(at)) << 2)) + base);
    memory.copy(positions, local, size << 2);
    if (gather) memory.copy(sorted + (start << 3), keys, size << 3);
    start += size;
  }
}

/** For a lane that is in order already, read forwards (`direction` is 1) or backwards (-1). */
function orderAsItLies(keys: usize, sorted: usize, order: usize, length: usize, base: u32, direction: i32): void {
  let position = direction > 0 ? usize(0) : length - 1;
  for (let at: usize = 0; at < length; at++, position += direction) {
    store<u32>(order + (at << 2), u32(position) + base);
    store<u64>(sorted + (at << 3), load<u64>(keys + (position << 3)));
  }
}

/**
 * Leaves the stable order at `order`, as 32-bit positions from `base`, and if `gather`, the sorted keys at `sorted`.
 * `order` has room for 12 bytes a key. `inRuns` is a guess, which only picks the faster way.
 */
export function orderKeys(
  keys: usize,
  sorted: usize,
  order: usize,
  lanes: usize,
  length: usize,
  tables: usize,
  base: u32,
  gather: bool,
  inRuns: bool,
): void {
  const direction = lanes === 1 ? directionOf(keys, length) : 0;
  if (direction !== 0) orderAsItLies(keys, sorted, order, length, base, direction);
  else if (lanes === 1 && length > GROUPED_WORDS && !inRuns)
    orderByGroups(keys, sorted, order, length, tables, base, gather);
  else orderLanes(keys, sorted, order, lanes, length, tables, base, gather);
}
