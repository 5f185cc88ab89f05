// All sorting is of unsigned 64-bit words, addressed in bytes.

// @inline
export function lesser(a: u64, b: u64): u64 {
  return select<u64>(a, b, a < b);
}

// @inline
export function greater(a: u64, b: u64): u64 {
  return select<u64>(b, a, a < b);
}

// @inline
function insertBefore(start: usize, place: usize, word: u64): void {
  let at = place;
  for (; at > start && load<u64>(at - 8) > word; at -= 8) store<u64>(at, load<u64>(at - 8));
  store<u64>(at, word);
}

/**
 * Insertion sort from `from` to `to`, which may be the same. The three greatest words so far ride in registers and are
 * ordered without branching, so only a word that is further than that from its place costs a mispredicted branch.
 */
export function insertionSort(from: usize, to: usize, count: usize): void {
  const bytes = count << 3;
  for (let at: usize = 0; at < min<usize>(24, bytes); at += 8) insertBefore(to, to + at, load<u64>(from + at));
  if (count <= 3) return;
  let third = load<u64>(to);
  let second = load<u64>(to, 8);
  let first = load<u64>(to, 16);
  let settled: u64 = 0;
  let place = to;
  for (let read = from + 24; read < from + bytes; read += 8, place += 8) {
    const word = load<u64>(read);
    const belowFirst = lesser(word, first);
    first = greater(word, first);
    const belowSecond = lesser(belowFirst, second);
    second = greater(belowFirst, second);
    const lowest = lesser(belowSecond, third);
    third = greater(belowSecond, third);
    if (lowest < settled) {
      insertBefore(to, place, lowest);
    } else {
      store<u64>(place, lowest);
      settled = lowest;
    }
  }
  store<u64>(place, third);
  store<u64>(place, second, 8);
  store<u64>(place, first, 16);
}

/** Past this many words, a few are looked at first. */
const SAMPLED_FROM: usize = 20000;
const SAMPLES: usize = 64;

/** The words last measured lie from `least` to `least + range`. */
export let least: u64 = 0;
export let range: u64 = 0;

function measureEvery(step: usize, start: usize, end: usize): void {
  let low = load<u64>(end - 8);
  let high = low;
  for (let at = start; at + 8 < end; at += step) {
    const one = load<u64>(at);
    const other = load<u64>(at, 8);
    low = lesser(low, lesser(one, other));
    high = greater(high, greater(one, other));
  }
  least = low;
  range = high - low;
}

/** If a few words already span a quarter of all there are, as floats of both signs do, the exact range gains nothing. */
export function measure(start: usize, count: usize): void {
  if (count > SAMPLED_FROM) {
    measureEvery((count / SAMPLES) << 3, start, start + (count << 3));
    if (range >> 62 !== 0) {
      least = 0;
      range = u64.MAX_VALUE;
      return;
    }
  }
  measureEvery(16, start, start + (count << 3));
}
