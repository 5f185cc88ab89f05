// Most-significant-digit radix sort, with digits taken from the range that the words really span. Each level shrinks
// either that range or the count by a large factor, so no input takes more than a dozen passes.
import { greater, insertionSort, lesser } from './words';

/** Up to here, insertion beats counting. */
const INSERTION_WORDS: usize = 24;
/** Up to here, words and counters stay in the second-level cache, and counters fit 16 bits. */
const CACHED_WORDS: usize = 20000;
/** Sign, exponent and four more bits of a double: enough to split a bell curve into cached groups. */
const COARSE_BITS: i32 = 16;
/** A group this size is sorted within the first-level cache. */
const GROUP_WORDS: usize = 1536;
/** Scattering to more places than this misses the caches. */
const MOST_GROUPS: usize = 1024;

/** Sorts the `count` words at `place` where they are, with `spare` as scratch. */
// @inline
function sortInPlace(place: usize, spare: usize, count: usize, tables: usize): void {
  memory.copy(spare, place, count << 3);
  radixSort(spare, place, count, tables);
}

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

/** About one bin to a word, which leaves insertion next to nothing to do. */
function sortCached(from: usize, to: usize, count: usize, least: u64, range: u64, tables: usize): void {
  const shift = u64(max<i32>(i32(64 - clz(range)) - i32(32 - clz(u32(count + (count >> 1)))), 0));
  const tablesEnd = tables + ((usize(range >> shift) * 2 + 16) & ~15);
  const end = from + (count << 3);
  memory.fill(tables, 0, tablesEnd - tables);
  for (let at = from; at < end; at += 8) {
    const bin = tables + (usize((load<u64>(at) - least) >> shift) << 1);
    store<u16>(bin, load<u16>(bin) + 1);
  }
  const crowded = accumulate(tables, tablesEnd);
  for (let at = from; at < end; at += 8) {
    const word = load<u64>(at);
    const bin = tables + (usize((word - least) >> shift) << 1);
    const place = usize(load<u16>(bin));
    store<u16>(bin, place + 1);
    store<u64>(to + (place << 3), word);
  }
  if (shift === 0) return;
  if (crowded) {
    let start: usize = 0;
    for (let bin = tables; bin < tablesEnd; bin += 2) {
      const next = usize(load<u16>(bin));
      if (next - start > INSERTION_WORDS) sortInPlace(to + (start << 3), from, next - start, tablesEnd);
      start = next;
    }
  }
  insertionSort(to, to + (count << 3));
}

/** Counts fine bins, joins neighbours into groups of even size, and scatters once, to the groups. */
function sortCoarse(from: usize, to: usize, count: usize, least: u64, range: u64, tables: usize): void {
  const bits = min<i32>(COARSE_BITS, i32(30 - clz(u32(count))));
  const shift = u64(max<i32>(i32(64 - clz(range)) - bits, 0));
  // The bins are needed only until the scatter ends, so deeper levels reuse their room.
  const bins = tables + (2 * MOST_GROUPS + 16) * 4;
  const binsEnd = bins + ((usize(range >> shift) + 1) << 2);
  const end = from + (count << 3);
  memory.fill(bins, 0, binsEnd - bins);
  for (let at = from; at < end; at += 8) {
    const bin = bins + (usize((load<u64>(at) - least) >> shift) << 2);
    store<u32>(bin, load<u32>(bin) + 1);
  }
  // Any two neighbouring groups exceed the target, which bounds their number.
  const target = max<usize>(GROUP_WORDS, count / MOST_GROUPS + 1);
  let group = tables;
  let size: usize = 0;
  store<u32>(group, to);
  for (let bin = bins; bin < binsEnd; bin += 4) {
    const more = usize(load<u32>(bin));
    if (size + more > target && size > 0) {
      store<u32>(group + 4, load<u32>(group) + u32(size << 3));
      group += 4;
      size = 0;
    }
    size += more;
    store<u32>(bin, group);
  }
  for (let at = from; at < end; at += 8) {
    const word = load<u64>(at);
    const cursor = usize(load<u32>(bins + (usize((word - least) >> shift) << 2)));
    const place = usize(load<u32>(cursor));
    store<u32>(cursor, place + 8);
    store<u64>(place, word);
  }
  let start = to;
  for (let cursor = tables; cursor <= group; cursor += 4) {
    const next = usize(load<u32>(cursor));
    sortInPlace(start, from, (next - start) >> 3, bins);
    start = next;
  }
}

/** Writes the `count` words at `from`, sorted, to `to`. `from` is spoiled, and `tables` is scratch for the counters. */
export function radixSort(from: usize, to: usize, count: usize, tables: usize): void {
  const bytes = count << 3;
  if (count <= INSERTION_WORDS) {
    for (let at: usize = 0; at < bytes; at += 8) store<u64>(to + at, load<u64>(from + at));
    insertionSort(to, to + bytes);
    return;
  }
  let least = load<u64>(from + bytes - 8);
  let most = least;
  for (let at = from; at + 8 < from + bytes; at += 16) {
    const one = load<u64>(at);
    const other = load<u64>(at, 8);
    least = lesser(least, lesser(one, other));
    most = greater(most, greater(one, other));
  }
  if (least === most) memory.copy(to, from, bytes);
  else if (count <= CACHED_WORDS) sortCached(from, to, count, least, most - least, tables);
  else sortCoarse(from, to, count, least, most - least, tables);
}
