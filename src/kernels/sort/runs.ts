// Sorts input that is already a few runs, rising or falling, by merging them.

/** Four rounds of merging cost what the radix sort does. */
const MOST_RUNS: usize = 16;
const BOUNDS = memory.data((i32(MOST_RUNS) + 2) * 4, 16);

// @inline
function bound(run: usize): usize {
  return usize(load<u32>(BOUNDS + (run << 2)));
}

function reverse(start: usize, end: usize): void {
  for (let low = start, high = end - 8; low < high; low += 8, high -= 8) {
    const word = load<u64>(low);
    store<u64>(low, load<u64>(high));
    store<u64>(high, word);
  }
}

/** Leaves every run rising and its offset in BOUNDS. Returns how many there are, or 0 for too many. */
function findRuns(start: usize, end: usize): usize {
  let runs: usize = 0;
  for (let at = start; at < end; ) {
    if (runs === MOST_RUNS) return 0;
    const first = at;
    for (at += 8; at < end && load<u64>(at - 8) === load<u64>(at); ) at += 8;
    if (at < end && load<u64>(at - 8) > load<u64>(at)) {
      while (at < end && load<u64>(at - 8) >= load<u64>(at)) at += 8;
      reverse(first, at);
    }
    while (at < end && load<u64>(at - 8) <= load<u64>(at)) at += 8;
    store<u32>(BOUNDS + (++runs << 2), at - start);
  }
  return runs;
}

/** Merges from both ends at once, which gives the processor two chains of work and needs no test for a run's end. */
export function merge(start: usize, middle: usize, end: usize, to: usize): void {
  let left = start;
  let leftEnd = middle;
  let right = middle;
  let rightEnd = end;
  let front = to;
  let back = to + (end - start);
  while (left < leftEnd && right < rightEnd) {
    const stop = front + min<usize>(leftEnd - left, rightEnd - right);
    for (; front < stop; front += 8) {
      const a = load<u64>(left);
      const b = load<u64>(right);
      const frontStep = usize(b < a) << 3;
      store<u64>(front, select<u64>(b, a, b < a));
      right += frontStep;
      left += 8 - frontStep;
      const y = load<u64>(leftEnd - 8);
      const z = load<u64>(rightEnd - 8);
      const backStep = usize(z < y) << 3;
      back -= 8;
      store<u64>(back, select<u64>(y, z, z < y));
      leftEnd -= backStep;
      rightEnd -= 8 - backStep;
    }
  }
  memory.copy(front, left < leftEnd ? left : right, back - front);
}

/** Like `radixSort`, or returns false if there are too many runs, leaving the same words at `from`. */
export function mergeRuns(from: usize, to: usize, count: usize): bool {
  let runs = findRuns(from, from + (count << 3));
  if (runs === 0) return false;
  let source = from;
  let target = to;
  for (; runs > 1; runs = (runs + 1) >> 1) {
    for (let run: usize = 0; run < runs; run += 2) {
      const start = bound(run);
      const end = bound(min<usize>(run + 2, runs));
      merge(source + start, source + bound(run + 1), source + end, target + start);
      store<u32>(BOUNDS + (run << 1), end, 4);
    }
    const merged = target;
    target = source;
    source = merged;
  }
  if (source !== to) memory.copy(to, source, count << 3);
  return true;
}

/** 1 if the words never fall, -1 if they always do, and otherwise 0. Either way their stable order needs no sorting. */
export function directionOf(start: usize, count: usize): i32 {
  const end = start + (count << 3);
  let at = start + 8;
  while (at < end && load<u64>(at - 8) <= load<u64>(at)) at += 8;
  if (at >= end) return 1;
  for (at = start + 8; at < end && load<u64>(at - 8) > load<u64>(at); ) at += 8;
  return at >= end ? -1 : 0;
}
