// Each column's running sums, with the table and the error bound of `sums.ts`.
import { loadFlags, sumError } from './pairs';
import { HIGH, LEAST, LOW, MOST_LOW, SLACK, withLeast, withMost } from './sums';

// @inline
function storeColumns(at: usize, pair: v128, both: bool): void {
  if (both) v128.store(at, pair);
  else v128.store64_lane(at, pair, 0);
}

// @inline
function runColumns(
  values: usize,
  tails: usize,
  flags: usize,
  rows: usize,
  width: usize,
  length: f64,
  table: usize,
  to: usize,
): void {
  const step = width << 3;
  const end = rows * step;
  for (let column: usize = 0; column < step; column += 16) {
    const entry = table + column;
    const both = column + 8 < step;
    let high = v128.load(entry + HIGH);
    let low = v128.load(entry + LOW);
    let mostLow = v128.load(entry + MOST_LOW);
    let least = v128.load(entry + LEAST);
    for (let at = column; at < end; at += step) {
      const terms =
        flags === 0 ? v128.load(values + at) : v128.and(v128.load(values + at), loadFlags(flags + (at >> 3)));
      const next = f64x2.add(high, terms);
      low = f64x2.add(low, sumError(high, terms, next));
      high = next;
      // Tails are whole numbers, so LOW is exact while it is below 2^53.
      if (tails !== 0) {
        const tail = v128.load(tails + at);
        low = f64x2.add(low, flags === 0 ? tail : v128.and(tail, loadFlags(flags + (at >> 3))));
        least = withLeast(least, f64x2.splat(9007199254740992.0));
      }
      mostLow = withMost(mostLow, low);
      least = withLeast(least, terms);
      storeColumns(to + at, f64x2.add(high, low), both);
    }
    v128.store(entry + HIGH, high);
    v128.store(entry + LOW, low);
    v128.store(entry + MOST_LOW, mostLow);
    v128.store(entry + LEAST, least);

    let doubts = f64x2.ne(low, low);
    const leastSure = v128.and(f64x2.mul(mostLow, f64x2.splat(8 * length)), f64x2.ge(mostLow, least));
    for (let at = to + column; v128.any_true(leastSure) && at < to + end; at += step) {
      const isDoubtful = f64x2.lt(f64x2.abs(v128.load(at)), leastSure);
      doubts = v128.or(doubts, isDoubtful);
      storeColumns(at, v128.or(v128.load(at), isDoubtful), both);
    }
    v128.store(entry + SLACK, v128.or(v128.load(entry + SLACK), doubts));
  }
}

/**
 * Takes a panel of doubles, from columns of `length` in all, and writes a like one to `to`. A sum that cannot be vouched
 * for is written as NaN, and makes its column's SLACK NaN.
 */
export function addRunning(
  values: usize,
  tails: usize,
  flags: usize,
  rows: usize,
  width: usize,
  length: f64,
  table: usize,
  to: usize,
): void {
  if ((tails | flags) === 0) runColumns(values, 0, 0, rows, width, length, table, to);
  else runColumns(values, tails, flags, rows, width, length, table, to);
}
