// The real vectors of a block on the diagonal, while its two halves are joined. A vector of one half is 0 in the other's
// rows, so columns are grouped by the rows that they reach, which halves the work of the products.
import { multiply } from '../multiply';
import { at, getIndex, item, putIndex } from '../scalar';
import { clear, copy } from '../vectors';

// Which rows a column reaches. Its value is `SETTLED` if joining does not change it.
export const TOP: i32 = 1;
export const BOTTOM: i32 = 2;
export const BOTH: i32 = TOP | BOTTOM;
export const SETTLED: i32 = 4;

let stride: i32 = 0;
let topRows: i32 = 0;
/** Where each group of columns ends, in the order `TOP`, `BOTH`, `BOTTOM`. */
let topEnd: i32 = 0;
let bothEnd: i32 = 0;
let bottomEnd: i32 = 0;

/** Gives a place, from `next` on, to each column of one kind, and returns the next free one. */
function placeKind(n: i32, kinds: usize, kind: i32, places: usize, next: i32): i32 {
  let place = next;
  for (let j = 0; j < n; j++) if (getIndex(kinds, j) === kind) putIndex(places, j, place++);
  return place;
}

/** Writes the place of each of n columns. The settled ones come last. */
export function groupColumns(n: i32, kinds: usize, firstHalf: i32, columnStride: i32, places: usize): void {
  stride = columnStride;
  topRows = firstHalf;
  topEnd = placeKind(n, kinds, TOP, places, 0);
  bothEnd = placeKind(n, kinds, BOTH, places, topEnd);
  bottomEnd = placeKind(n, kinds, BOTTOM, places, bothEnd);
  placeKind(n, kinds, SETTLED, places, bottomEnd);
}

/** Moves the columns to their places in `old`, and leaves in `basis` only the settled ones, in theirs. */
export function gatherColumns(rows: i32, n: i32, basis: usize, places: usize, old: usize): void {
  for (let j = 0; j < n; j++) copy<f64>(rows, at<f64>(basis, stride, 0, j), at<f64>(old, rows, 0, getIndex(places, j)));
  for (let j = 0; j < n; j++) {
    if (j < bottomEnd) clear<f64>(rows, at<f64>(basis, stride, 0, j));
    else copy<f64>(rows, at<f64>(old, rows, 0, j), at<f64>(basis, stride, 0, j));
  }
}

/** Adds to `count` columns of `basis`, from `first` on, the gathered columns that are not settled, times `weights`. */
export function combineColumns(rows: i32, old: usize, weights: usize, first: i32, count: i32, basis: usize): void {
  const kept = bottomEnd;
  const top = at<f64>(basis, stride, 0, first);
  multiply<f64>(topRows, count, bothEnd, 1, old, rows, false, weights, kept, false, top, stride);
  const lower = at<f64>(old, rows, topRows, topEnd);
  const lowerWeights = item<f64>(weights, topEnd);
  const bottom = item<f64>(top, topRows);
  multiply<f64>(rows - topRows, count, kept - topEnd, 1, lower, rows, false, lowerWeights, kept, false, bottom, stride);
}
