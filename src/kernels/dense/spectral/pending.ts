// A reduction changes the whole matrix at each step. The changes of several steps are held back, so that the true
// matrix is a - left right^H, and then made in one product (Dongarra, Hammarling and Sorensen).
import { addColumns, dotColumns } from '../matrix-vector';
import { multiply } from '../multiply';
import { at, item, loadAs } from '../scalar';
import { takeScratch } from '../scratch';

const MOST_PENDING: i32 = 16;
const WEIGHTS = memory.data(MOST_PENDING * 16, 16);
/** A Hermitian matrix is changed in strips of this many columns, each from its diagonal down. */
const STRIP: i32 = 32;

export let left: usize = 0;
export let right: usize = 0;
let stride: i32 = 0;
let count: i32 = 0;

/** For a matrix of m rows, and no more columns. */
export function startPending<T>(m: i32): void {
  left = takeScratch<T>(m * MOST_PENDING);
  right = takeScratch<T>(m * MOST_PENDING);
  stride = m;
  count = 0;
}

/** Row i of the first free column of `left` or `right`, or of the one after that. */
// @inline
export function freeColumn<T>(side: usize, i: i32, ahead: i32 = 0): usize {
  return at<T>(side, stride, i, count + ahead);
}

/** Takes in the first free column of both sides, and says whether they are now full. */
export function holdBack(): bool {
  return ++count === MOST_PENDING;
}

/**
 * Corrects n elements of a column. `own` points into `left` at the first one's row, and `other` into `right` at the
 * column. With the sides exchanged, it corrects the conjugates of a row.
 */
export function correctLine<T>(n: i32, own: usize, other: usize, x: usize): void {
  for (let l = 0; l < count; l++) store<T>(item<T>(WEIGHTS, l), loadAs<T>(at<T>(other, stride, 0, l), true));
  addColumns<T>(n, count, -1, own, stride, WEIGHTS, x);
}

/** Likewise corrects y = a x, for a block of m x n, or with the sides exchanged, y = a^H x. */
export function correctProduct<T>(m: i32, n: i32, own: usize, other: usize, x: usize, y: usize): void {
  memory.fill(WEIGHTS, 0, usize(count) * sizeof<T>());
  dotColumns<T>(n, count, other, stride, x, WEIGHTS);
  addColumns<T>(m, count, -1, own, stride, WEIGHTS, y);
}

/** Makes the changes to the m x n matrix `a`, from element (first, first) on. */
export function settle<T>(m: i32, n: i32, a: usize, first: i32, hermitian: bool): void {
  const width = hermitian ? STRIP : n;
  for (let j = first; j < n; j += width) {
    const corner = at<T>(a, m, j, j);
    multiply<T>(m - j, min(width, n - j), count, -1, item<T>(left, j), m, false, item<T>(right, j), m, true, corner, m);
  }
  count = 0;
}
