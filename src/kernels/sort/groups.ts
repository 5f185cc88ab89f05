// The first pass over many words: count fine bins, join neighbours into groups of even size, and scatter to the groups.
import { least, range } from './words';

/** Sign, exponent and four more bits of a double: enough to split a bell curve into cached groups. */
const FINE_BITS: i32 = 16;
/** A group this size is sorted within the first-level cache. */
const GROUP_WORDS: usize = 1536;
/** Scattering to more places than this misses the caches. */
const MOST_GROUPS: usize = 1024;

/** A group's entry: where it ends (a u32, counted in words), then at offsets 8 and 16 the least and greatest it may hold. */
export const ENTRY_BYTES: usize = 24;

/**
 * Scatters the words just measured from `from` to `to`, keeping their order within each group, and their positions to
 * `positions` likewise unless that is 0. Lists the groups at `tables`, and returns the end of the list.
 */
export function scatterToGroups(from: usize, to: usize, positions: usize, count: usize, tables: usize): usize {
  const origin = least;
  const shift = u64(max<i32>(i32(64 - clz(range)) - min<i32>(FINE_BITS, i32(30 - clz(u32(count)))), 0));
  // Any two neighbouring groups exceed the target, which bounds their number.
  const target = max<usize>(GROUP_WORDS, count / MOST_GROUPS + 1);
  const bins = tables + (2 * MOST_GROUPS + 2) * ENTRY_BYTES;
  const binsEnd = bins + ((usize(range >> shift) + 1) << 2);
  const end = from + (count << 3);
  memory.fill(bins, 0, binsEnd - bins);
  for (let at = from; at < end; at += 8) {
    const bin = bins + (usize((load<u64>(at) - origin) >> shift) << 2);
    store<u32>(bin, load<u32>(bin) + 1);
  }

  let group = tables - ENTRY_BYTES;
  let size = target;
  let total: usize = 0;
  for (let bin = bins; bin < binsEnd; bin += 4) {
    const more = usize(load<u32>(bin));
    if (more === 0) continue;
    const binStart = u64((bin - bins) >> 2) << shift;
    if (size + more > target) {
      group += ENTRY_BYTES;
      store<u32>(group, total);
      store<u64>(group, origin + binStart, 8);
      size = 0;
    }
    store<u64>(group, origin + min<u64>(binStart + ((u64(1) << shift) - 1), range), 16);
    store<u32>(bin, group);
    size += more;
    total += more;
  }

  for (let at = from; at < end; at += 8) {
    const word = load<u64>(at);
    const cursor = usize(load<u32>(bins + (usize((word - origin) >> shift) << 2)));
    const place = usize(load<u32>(cursor));
    store<u32>(cursor, place + 1);
    store<u64>(to + (place << 3), word);
    if (positions !== 0) store<u32>(positions + (place << 2), (at - from) >> 3);
  }
  return group + ENTRY_BYTES;
}
