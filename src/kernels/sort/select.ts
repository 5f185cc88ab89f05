// Order statistics of one slice's words.
import { radixSort } from './radix';

/** Up to here, sorting beats splitting. */
const SORTED_WORDS: usize = 64;
/** After this many splits worse than 7 to 1, the rest is sorted, which keeps the worst case linear. */
const POOR_SPLITS: i32 = 4;

/** Copies words that lie `step` apart, but for those whose flag is 0, and returns how many. `flags` may be 0. */
export function gatherWords(from: usize, flags: usize, step: usize, count: usize, to: usize): usize {
  const end = from + ((count * step) << 3);
  let write = to;
  if (flags === 0) {
    if (step === 1) memory.copy(to, from, count << 3);
    else for (let read = from; read < end; read += step << 3, write += 8) store<u64>(write, load<u64>(read));
    return count;
  }
  for (let read = from, flag = flags; read < end; read += step << 3, flag += step) {
    store<u64>(write, load<u64>(read));
    write += usize(load<u8>(flag)) << 3;
  }
  return (write - to) >> 3;
}

/** Moves the words that are below `pivot` to the front, without branching on them, and returns how many there are. */
function partition(start: usize, count: usize, pivot: u64): usize {
  let front = start;
  for (let at = start, end = start + (count << 3); at < end; at += 8) {
    const word = load<u64>(at);
    store<u64>(at, load<u64>(front));
    store<u64>(front, word);
    front += usize(word < pivot) << 3;
  }
  return (front - start) >> 3;
}

/** From a sorted sample, a word just past `rank` on the side of the middle, so that the smaller part likely holds it. */
function pivotNear(start: usize, count: usize, rank: usize, spare: usize, tables: usize): u64 {
  const samples = usize(sqrt(f64(count)));
  const step = count / samples;
  for (let at: usize = 0; at < samples; at++)
    store<u64>(spare + (at << 3), load<u64>(start + ((at * step + (step >> 1)) << 3)));
  radixSort(spare, spare + (samples << 3), spare, samples, tables);
  const share = f64(rank) / f64(count);
  const margin = sqrt(f64(samples)) * (0.5 - share) * 1.5;
  return load<u64>(spare + (min<usize>(usize(share * f64(samples) + margin), samples - 1) << 3));
}

function selectWithin(
  words: usize,
  first: usize,
  end: usize,
  ranks: usize,
  ranksEnd: usize,
  chances: i32,
  spare: usize,
  tables: usize,
): void {
  const count = end - first;
  const start = words + (first << 3);
  if (ranks === ranksEnd || count < 2) return;
  if (count <= SORTED_WORDS || chances === 0) {
    radixSort(start, spare, start, count, tables);
    return;
  }
  const aim = max<usize>(load<u32>(ranks + (((ranksEnd - ranks) >> 3) << 2)), first) - first;
  const pivot = pivotNear(start, count, aim, spare, tables);
  const below = first + partition(start, count, pivot);
  let above = below;
  // Setting equal words apart takes a second pass, so it is done only when they may be what spoiled the split.
  if (below - first <= count >> 3 && usize(load<u32>(ranksEnd - 4)) + 1 >= below)
    above = pivot === u64.MAX_VALUE ? end : below + partition(words + (below << 3), end - below, pivot + 1);
  let leftEnd = ranks;
  while (leftEnd < ranksEnd && usize(load<u32>(leftEnd)) < below) leftEnd += 4;
  let right = ranks;
  while (right < ranksEnd && usize(load<u32>(right)) + 1 < above) right += 4;
  const poor = count - (count >> 3);
  selectWithin(words, first, below, ranks, leftEnd, chances - i32(below - first > poor), spare, tables);
  selectWithin(words, above, end, right, ranksEnd, chances - i32(end - above > poor), spare, tables);
}

/** Puts at each of the ascending 32-bit `ranks`, and at the place after it, the word that sorting would put there. */
export function selectRanks(
  words: usize,
  count: usize,
  ranks: usize,
  rankCount: usize,
  spare: usize,
  tables: usize,
): void {
  selectWithin(words, 0, count, ranks, ranks + (rankCount << 2), POOR_SPLITS, spare, tables);
}

/** Where the word that a stable sort would put at `rank` lies among `keys`, which are `step` apart. `words` is selected for that rank. */
export function positionOfRank(keys: usize, step: usize, words: usize, rank: usize): usize {
  const word = load<u64>(words + (rank << 3));
  let earlier = 0;
  for (let at = words; at < words + (rank << 3); at += 8) earlier += i32(load<u64>(at) === word);
  let at = keys;
  while (load<u64>(at) !== word || earlier-- > 0) at += step << 3;
  return ((at - keys) >> 3) / step;
}

/** Copies the first of the commonest of some sorted words to `to`, and returns how often it occurs. */
export function longestRun(words: usize, count: usize, to: usize): usize {
  let best = words;
  let longest: usize = 1;
  for (let at = words + 8; at < words + (count << 3); at += 8) {
    // Only a run that is longer than any before it reaches back this far.
    if (load<u64>(at) !== load<u64>(at - (longest << 3))) continue;
    best = at;
    longest++;
  }
  store<u64>(to, load<u64>(best));
  return longest;
}
