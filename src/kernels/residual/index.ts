// Residuals in doubled precision, for refining the solutions of linear systems.
import { differenceError, less, lostFrom } from './doubled';

/**
 * f -= r + w x, and g -= w^T r, for a column-major `w` whose `rows` is even. `lows` is scratch for `rows` doubles.
 * One pass over w serves both.
 */
export function subtractProducts(
  rows: i32,
  columns: i32,
  w: usize,
  r: usize,
  x: usize,
  f: usize,
  g: usize,
  lows: usize,
): void {
  const bytes = usize(rows) << 3;
  for (let at: usize = 0; at < bytes; at += 16) {
    const high = f64x2.sub(v128.load(f + at), v128.load(r + at));
    v128.store(lows + at, differenceError(v128.load(f + at), v128.load(r + at), high));
    v128.store(f + at, high);
  }
  for (let j: usize = 0; j < usize(columns); j++) {
    const column = w + j * bytes;
    const weight = v128.load64_splat(x + (j << 3));
    let dotHigh = f64x2(load<f64>(g + (j << 3)), 0);
    let dotLow = f64x2.splat(0);
    for (let at: usize = 0; at < bytes; at += 16) {
      const entry = v128.load(column + at);
      const before = v128.load(f + at);
      const residual = v128.load(r + at);
      const low = f64x2.add(v128.load(lows + at), lostFrom(before, entry, weight));
      dotLow = f64x2.add(dotLow, lostFrom(dotHigh, entry, residual));
      dotHigh = less(dotHigh, entry, residual);
      v128.store(f + at, less(before, entry, weight));
      v128.store(lows + at, low);
    }
    // Where the two lanes cancel, their sum is exact; where they do not, its rounding is the result's own.
    const high = f64x2.extract_lane(dotHigh, 0) + f64x2.extract_lane(dotHigh, 1);
    store<f64>(g + (j << 3), high + (f64x2.extract_lane(dotLow, 0) + f64x2.extract_lane(dotLow, 1)));
  }
  for (let at: usize = 0; at < bytes; at += 16) v128.store(f + at, f64x2.add(v128.load(f + at), v128.load(lows + at)));
}

/** Entry `at` of two real rows. Of a complex row, the two rows that act on a pair as the entry's conjugate does. */
// @inline
function entries(complex: bool, row: usize, rowBytes: usize, at: usize): v128 {
  if (!complex) return v128.load_lane<f64>(row + rowBytes + at, v128.load64_zero(row + at), 1);
  const pair = v128.load(row + (at & ~15));
  return at & 8 ? v128.shuffle<f64>(pair, pair, 1, 0) : f64x2.mul(pair, f64x2(1, -1));
}

// @inline
function subtractRowsOf(complex: bool, pairs: usize, rowBytes: usize, w: usize, x: usize, r: usize, g: usize): void {
  for (let pair: usize = 0; pair < pairs; pair++) {
    const row = w + pair * (complex ? rowBytes : 2 * rowBytes);
    let high = v128.load(r + (pair << 4));
    let low = f64x2.splat(0);
    for (let at: usize = 0; at < rowBytes; at += 8) {
      const entry = entries(complex, row, rowBytes, at);
      const weight = v128.load64_splat(x + at);
      low = f64x2.add(low, lostFrom(high, entry, weight));
      high = less(high, entry, weight);
    }
    const residual = f64x2.add(high, low);
    v128.store(r + (pair << 4), residual);
    if (g === 0) continue;
    const tail = differenceError(high, f64x2.neg(low), residual);
    for (let at: usize = 0; at < rowBytes; at += 8) {
      const entry = entries(complex, row, rowBytes, at);
      const sum = g + (at << 2);
      const before = v128.load(sum);
      const lost = less(lostFrom(before, entry, residual), entry, tail);
      v128.store(sum, less(before, entry, residual));
      v128.store(sum, f64x2.add(v128.load(sum, 16), lost), 16);
    }
  }
}

/**
 * r -= conj(w) x, for a row-major `w` of `pairs` complex rows, or twice as many real ones. Unless `g` is 0, the
 * unrounded g -= w^T r follows: each double of g is kept as the sum of four, two leading and two trailing.
 */
export function subtractRows(
  complex: bool,
  pairs: usize,
  rowBytes: usize,
  w: usize,
  x: usize,
  r: usize,
  g: usize,
): void {
  if (complex) subtractRowsOf(true, pairs, rowBytes, w, x, r, g);
  else subtractRowsOf(false, pairs, rowBytes, w, x, r, g);
}
