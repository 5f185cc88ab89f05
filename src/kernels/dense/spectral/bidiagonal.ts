import { addColumns, COLUMN_GROUP, dotColumns } from '../matrix-vector';
import { makeReflector } from '../reflectors';
import { at, fromReal, item, loadAs, minus, over, plus, put, realPart, scaled, size, times } from '../scalar';
import { resetScratch } from '../scratch';
import { addScaled, clear, copy, scale } from '../vectors';
import { correctLine, correctProduct, freeColumn, holdBack, left, right, settle, startPending } from './pending';

/** 2^300. A row is multiplied by this, and not by the inverse of its length, which is not yet known. */
const ROW_LIFT: f64 = 2.037035976334486e90;

/**
 * Both of a step's products in one pass over the m x n block `a`, while each group of its columns is in the cache
 * (Howell and others). `y` and `row` come with what the pending changes add to them.
 *
 * y becomes tau a^H u, and `row` the conjugate of the first row of a - u y^H. `x` gains the product of `a` and the
 * lifted `row`, without a's first row and column.
 */
// @noinline
function passOver<T>(m: i32, n: i32, a: usize, stride: i32, u: usize, tau: T, y: usize, row: usize, x: usize): void {
  for (let start = 0, end = 1; start < n; start = end, end = min(end + COLUMN_GROUP, n)) {
    dotColumns<T>(m, end - start, at<T>(a, stride, 0, start), stride, u, item<T>(y, start));
    for (let j = start; j < end; j++) {
      const weight = times<T>(tau, load<T>(item<T>(y, j)));
      const own = plus<T>(load<T>(item<T>(row, j)), loadAs<T>(at<T>(a, stride, 0, j), true));
      store<T>(item<T>(y, j), weight);
      store<T>(item<T>(row, j), minus<T>(own, weight));
    }
    if (start > 0)
      addColumns<T>(m - 1, end - start, ROW_LIFT, at<T>(a, stride, 1, start), stride, item<T>(row, start), x);
  }
}

/** Turns the `x` of `passOver` into a v, for the reflector with this `tau` that took the row to `beta`. */
function finishProduct<T>(m: i32, n: i32, a: usize, stride: i32, v: usize, tau: T, beta: f64, x: usize): void {
  if (size<T>(tau) === 0) return;
  if (abs(beta) * ROW_LIFT >= 1) {
    scale<T>(m, over<T>(fromReal<T>(1), scaled<T>(tau, -beta * ROW_LIFT)), x);
    addScaled<T>(m, fromReal<T>(1), a, x);
  } else {
    // Products with so short a row may have underflowed.
    clear<T>(m, x);
    addColumns<T>(m, n, 1, a, stride, v, x);
  }
}

/**
 * Reflects `a`, with m >= n, to a real matrix with diagonal d and superdiagonal e. The reflectors that clear columns
 * are left below the diagonal, and those that clear rows, to the right of the superdiagonal.
 */
export function reduceToBidiagonal<T>(
  m: i32,
  n: i32,
  a: usize,
  d: usize,
  e: usize,
  leftTaus: usize,
  rightTaus: usize,
): void {
  startPending<T>(m);
  for (let j = 0; j < n; j++) {
    const u = at<T>(a, m, j, j);
    correctLine<T>(m - j, item<T>(left, j), item<T>(right, j), u);
    const leftTau = makeReflector<T>(m - j, u);
    store<T>(item<T>(leftTaus, j), leftTau);
    put(d, j, realPart<T>(load<T>(u)));
    const next = j + 1;
    const rows = m - next;
    const columns = n - next;
    if (columns === 0) break;

    // The step subtracts u y^H, and then x v^H.
    store<T>(u, fromReal<T>(1));
    copy<T>(m - j, u, freeColumn<T>(left, j));
    const y = freeColumn<T>(right, next);
    const x = freeColumn<T>(left, next, 1);
    const v = freeColumn<T>(right, next, 1);
    clear<T>(columns, y);
    clear<T>(columns, v);
    clear<T>(rows, x);
    correctProduct<T>(columns, m - j, item<T>(right, next), item<T>(left, j), u, y);
    correctLine<T>(columns, item<T>(right, next), item<T>(left, j), v);
    passOver<T>(m - j, columns, at<T>(a, m, j, next), m, u, leftTau, y, v, x);
    holdBack();

    const rightTau = makeReflector<T>(columns, v);
    const beta = realPart<T>(load<T>(v));
    store<T>(item<T>(rightTaus, j), rightTau);
    put(e, j, beta);
    store<T>(v, fromReal<T>(1));
    for (let l = 1; l < columns; l++) store<T>(at<T>(a, m, j, next + l), load<T>(item<T>(v, l)));
    finishProduct<T>(rows, columns, at<T>(a, m, next, next), m, v, rightTau, beta, x);
    correctProduct<T>(rows, columns, item<T>(left, next), item<T>(right, next), v, x);
    scale<T>(rows, rightTau, x);
    if (holdBack()) settle<T>(m, n, a, next, false);
  }
  resetScratch(left);
}
