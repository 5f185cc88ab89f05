// Quickselect on doubles with no NaN. A split worse than 7 to 1 is followed by a median-of-medians pivot, so the
// worst case is linear for one rank, and the depth is logarithmic.

const INSERTION_LENGTH = 12;
const NINTHER_LENGTH = 128;

function insertionSort(values: Float64Array, start: number, end: number): void {
  for (let next = start + 1; next < end; next++) {
    const value = values[next];
    let at = next;
    for (; at > start && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}

function middleOf(a: number, b: number, c: number): number {
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
}

function sampledPivot(values: Float64Array, start: number, end: number): number {
  if (end - start < NINTHER_LENGTH) return middleOf(values[start], values[(start + end) >>> 1], values[end - 1]);
  const step = Math.floor((end - start) / 9);
  const third = (at: number): number => middleOf(values[at], values[at + 3 * step], values[at + 6 * step]);
  return middleOf(third(start), third(start + step), third(start + 2 * step));
}

function medianOfMedians(values: Float64Array, start: number, end: number): number {
  let medians = start;
  for (let group = start; group + 5 <= end; group += 5) {
    insertionSort(values, group, group + 5);
    const median = values[group + 2];
    values[group + 2] = values[medians];
    values[medians++] = median;
  }
  const middle = (start + medians) >>> 1;
  selectRanks(values, start, medians, [middle]);
  return values[middle];
}

/** Moves what is below `pivot` (or, if `orEqual`, not above it) to the front, without branching on the data. */
function partition(values: Float64Array, start: number, end: number, pivot: number, orEqual: boolean): number {
  let front = start;
  for (let at = start; at < end; at++) {
    const value = values[at];
    values[at] = values[front];
    values[front] = value;
    front += orEqual ? +(value <= pivot) : +(value < pivot);
  }
  return front;
}

function selectWithin(
  values: Float64Array,
  start: number,
  end: number,
  ranks: ArrayLike<number>,
  from: number,
  to: number,
  careful: boolean,
): void {
  if (from === to) return;
  const length = end - start;
  if (length <= INSERTION_LENGTH) {
    insertionSort(values, start, end);
    return;
  }
  const pivot = careful ? medianOfMedians(values, start, end) : sampledPivot(values, start, end);
  const below = partition(values, start, end, pivot, false);
  // Setting equal values apart takes a second pass, so it is done only when they may be what spoiled the split.
  const above = careful || below - start < length / 8 ? partition(values, below, end, pivot, true) : below;
  let left = from;
  while (left < to && ranks[left] < below) left++;
  let right = left;
  while (right < to && ranks[right] < above) right++;
  selectWithin(values, start, below, ranks, from, left, below - start > 0.875 * length);
  selectWithin(values, above, end, ranks, right, to, end - above > 0.875 * length);
}

/** Rearranges `values[start..end)` so that each of the ascending positions `ranks` holds what sorting would put there. */
export function selectRanks(values: Float64Array, start: number, end: number, ranks: ArrayLike<number>): void {
  selectWithin(values, start, end, ranks, 0, ranks.length, false);
}

/**
 * For values held as a rounded head and an exact tail (64-bit integers): the tail of the value at `rank` (from 0),
 * whose head is `head`. `spare` has room for them all.
 */
export function tailAtRank(
  heads: Float64Array,
  tails: Float64Array,
  rank: number,
  head: number,
  spare: Float64Array,
): number {
  let rankAmongEqual = rank;
  let equal = 0;
  for (let at = 0; at < heads.length; at++) {
    if (heads[at] < head) rankAmongEqual--;
    else if (heads[at] === head) spare[equal++] = tails[at];
  }
  selectRanks(spare, 0, equal, [rankAmongEqual]);
  return spare[rankAmongEqual];
}
