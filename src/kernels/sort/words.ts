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
 * Insertion sort. The three greatest words so far ride in registers and are ordered without branching, so only a word
 * that is further than that from its place costs a mispredicted branch.
 */
export function insertionSort(start: usize, end: usize): void {
  const head = min<usize>(start + 24, end);
  for (let at = start + 8; at < head; at += 8) insertBefore(start, at, load<u64>(at));
  if (head === end) return;
  let third = load<u64>(start);
  let second = load<u64>(start, 8);
  let first = load<u64>(start, 16);
  let settled: u64 = 0;
  let place = start;
  for (; place + 24 < end; place += 8) {
    const word = load<u64>(place, 24);
    const belowFirst = lesser(word, first);
    first = greater(word, first);
    const belowSecond = lesser(belowFirst, second);
    second = greater(belowFirst, second);
    const least = lesser(belowSecond, third);
    third = greater(belowSecond, third);
    if (least < settled) {
      insertBefore(start, place, least);
    } else {
      store<u64>(place, least);
      settled = least;
    }
  }
  store<u64>(place, third);
  store<u64>(place, second, 8);
  store<u64>(place, first, 16);
}
