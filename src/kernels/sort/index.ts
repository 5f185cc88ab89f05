// Sorts `lanes` lanes of `length` keys each, which lie one after another. `tables` is scratch for the radix sort.
import { radixSort } from './radix';
import { mergeRuns } from './runs';
import { greater, lesser } from './words';

export { doublesToKeys, flipIntegers, keysToDoubles } from './keys';

/** Below this, looking for runs costs more than it can save. */
const MERGED_WORDS: usize = 256;

function sortWords(from: usize, to: usize, count: usize, tables: usize): void {
  if (count < MERGED_WORDS || !mergeRuns(from, to, count)) radixSort(from, to, count, tables);
}

/** Leaves the sorted keys at `sorted`. */
export function sortKeys(keys: usize, sorted: usize, lanes: usize, length: usize, tables: usize): void {
  for (let at: usize = 0; at < (lanes * length) << 3; at += length << 3)
    sortWords(keys + at, sorted + at, length, tables);
}

/** Orders each run of words that tie in their leading bits by the key bits that packing dropped. */
function mendTies(
  keys: usize,
  spare: usize,
  packed: usize,
  length: usize,
  least: u64,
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
      const rest = (load<u64>(keys + (usize(index) << 3)) - least) & droppedMask;
      store<u64>(spare + (tied - start), (rest << indexBits) | index);
    }
    sortWords(spare, start, (at - start) >> 3, tables);
  }
}

/** Packs each key's leading bits over its position. The words are then distinct, so any sort of them is stable. */
function orderLane(keys: usize, sorted: usize, packed: usize, length: usize, indexBits: u64, tables: usize): void {
  const bytes = length << 3;
  let least = u64.MAX_VALUE;
  let most: u64 = 0;
  for (let at = keys; at < keys + bytes; at += 8) {
    least = lesser(least, load<u64>(at));
    most = greater(most, load<u64>(at));
  }
  const dropped = u64(max<i64>(i64(indexBits) - i64(clz(most - least)), 0));
  for (let at: usize = 0; at < bytes; at += 8) {
    store<u64>(sorted + at, (((load<u64>(keys + at) - least) >> dropped) << indexBits) | u64(at >> 3));
  }
  sortWords(sorted, packed, length, tables);
  if (dropped > 0) mendTies(keys, sorted, packed, length, least, dropped, indexBits, tables);
}

/** Leaves the stable order at `order`, as 32-bit positions from `base`, and if `gather`, the sorted keys at `sorted`. */
export function orderKeys(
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
