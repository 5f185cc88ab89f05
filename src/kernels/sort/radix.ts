// Most-significant-digit radix sort, with digits taken from the range that the words really span. Each level shrinks
// either that range or the count by a large factor, so no input takes more than a dozen passes.
import { ENTRY_BYTES, scatterToGroups } from './groups';
import { sortHalves, WIDEST_SPAN } from './pairs';
import { merge } from './runs';
import { insertionSort, least, measure, range } from './words';

/** Up to here, insertion beats counting. */
const INSERTION_WORDS: usize = 24;
/** Up to here, insertion beats the network. */
const FEW_WORDS: usize = 12;
/** Up to here, the network is as fast as counting evenly spread words. */
const NETWORK_WORDS: usize = 2048;
/** Words with a range this wide are likely floats of many sizes, which crowd into few bins, so the network wins for longer. */
const CROWDED_RANGE: u64 = 1 << 56;
const CROWDED_NETWORK_WORDS: usize = 16384;
/** Up to here, words and counters stay in the second-level cache, and counters fit 16 bits. */
const CACHED_WORDS: usize = 20000;

/** Turns 16-bit counts into starting positions, and returns whether any is too many for insertion. */
// @inline
function accumulate(counts: usize, end: usize): bool {
  const zero = i16x8.splat(0);
  let before = zero;
  let most = zero;
  for (let at = counts; at < end; at += 16) {
    const own = v128.load(at);
    most = i16x8.max_u(most, own);
    let sums = i16x8.add(own, v128.shuffle<u16>(zero, own, 7, 8, 9, 10, 11, 12, 13, 14));
    sums = i16x8.add(sums, v128.shuffle<u16>(zero, sums, 6, 7, 8, 9, 10, 11, 12, 13));
    sums = i16x8.add(sums, v128.shuffle<u16>(zero, sums, 4, 5, 6, 7, 8, 9, 10, 11));
    v128.store(at, i16x8.add(before, i16x8.sub(sums, own)));
    before = i16x8.add(before, v128.shuffle<u16>(sums, sums, 7, 7, 7, 7, 7, 7, 7, 7));
  }
  return v128.any_true(i16x8.gt_u(most, i16x8.splat(i16(INSERTION_WORDS))));
}

/**
 * Sorts words that lie from `origin` to `origin + span`, by way of `middle`. `to` is either of the other two. There is
 * about one bin to a word, which leaves insertion next to nothing to do.
 */
function sortCached(from: usize, middle: usize, to: usize, count: usize, origin: u64, span: u64, tables: usize): void {
  const shift = u64(max<i32>(i32(64 - clz(span)) - i32(32 - clz(u32(count + (count >> 1)))), 0));
  const tablesEnd = tables + ((usize(span >> shift) * 2 + 16) & ~15);
  const end = from + (count << 3);
  memory.fill(tables, 0, tablesEnd - tables);
  for (let at = from; at < end; at += 8) {
    const bin = tables + (usize((load<u64>(at) - origin) >> shift) << 1);
    store<u16>(bin, load<u16>(bin) + 1);
  }
  const crowded = accumulate(tables, tablesEnd) && shift > 0;
  for (let at = from; at < end; at += 8) {
    const word = load<u64>(at);
    const bin = tables + (usize((word - origin) >> shift) << 1);
    const place = usize(load<u16>(bin));
    store<u16>(bin, place + 1);
    store<u64>(middle + (place << 3), word);
  }
  for (let bin = tables, start: usize = 0; crowded && bin < tablesEnd; bin += 2) {
    const next = usize(load<u16>(bin));
    const place = middle + (start << 3);
    if (next - start > INSERTION_WORDS) radixSort(place, from, place, next - start, tablesEnd);
    start = next;
  }
  insertionSort(middle, to, count);
}

/** Sorts the `count` words at `from`, by way of `middle`. `to` is either of those, and `tables` is scratch for counters. */
export function radixSort(from: usize, middle: usize, to: usize, count: usize, tables: usize): void {
  if (count <= FEW_WORDS) {
    insertionSort(from, to, count);
    return;
  }
  measure(from, count);
  if (range === 0) {
    if (to !== from) memory.copy(to, from, count << 3);
    return;
  }
  if (count <= (range < CROWDED_RANGE ? NETWORK_WORDS : CROWDED_NETWORK_WORDS) && range <= WIDEST_SPAN) {
    const halves = to === from ? middle : from;
    sortHalves(from, halves, count, least + (range >> 1), tables);
    merge(halves, halves + (((count + 1) >> 1) << 3), halves + (count << 3), to);
    return;
  }
  if (count <= CACHED_WORDS) {
    sortCached(from, middle, to, count, least, range, tables);
    return;
  }
  const groupsEnd = scatterToGroups(from, middle, 0, count, tables);
  for (let group = tables, start: usize = 0; group < groupsEnd; group += ENTRY_BYTES) {
    const size = usize(load<u32>(group)) - start;
    const place = middle + (start << 3);
    const origin = load<u64>(group, 8);
    // A group's bounds are known, which saves measuring it.
    if (size <= CACHED_WORDS) sortCached(place, from, place, size, origin, load<u64>(group, 16) - origin, groupsEnd);
    else radixSort(place, from, place, size, groupsEnd);
    start += size;
  }
  if (to !== middle) memory.copy(to, middle, count << 3);
}
