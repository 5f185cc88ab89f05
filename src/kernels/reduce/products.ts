// Each column's product, as a FRACTION from 1 to 2 and an EXPONENT. Logarithms would lose digits to their whole part.
import { addTo, countsToDoubles, loadFlags, ROW } from './pairs';

const FRACTION: usize = 0;
const EXPONENT = ROW;
const COUNT = ROW * 2;

/** The product of this many fractions is in range. */
const RUN: usize = 1000;

// @inline
function fractionOf(values: v128): v128 {
  return v128.or(v128.and(values, i64x2.splat(0x000fffffffffffff)), f64x2.splat(1));
}

// @inline
function addRun(values: usize, flags: usize, masked: bool, rows: usize, width: usize, entry: usize): void {
  let product = v128.load(entry + FRACTION);
  let exponent = i64x2.splat(-1023 * i64(rows + 1));
  let count = i64x2.splat(masked ? 0 : rows);
  let spoiled = f64x2.ne(product, product);
  const step = width << 3;
  for (let at = values, flag = flags, end = values + rows * step; at < end; at += step, flag += width) {
    let pair = v128.load(at);
    if (masked) {
      pair = v128.bitselect(pair, f64x2.splat(1), loadFlags(flag));
      count = i64x2.sub(count, loadFlags(flag));
    }
    const isUnusual = v128.not(f64x2.ge(pair, f64x2.splat(f64.MIN_NORMAL_VALUE)));
    if (v128.any_true(isUnusual)) {
      spoiled = v128.or(spoiled, v128.not(f64x2.ge(pair, f64x2.splat(0))));
      pair = v128.bitselect(f64x2.mul(pair, f64x2.splat(4294967296.0 * 4294967296.0)), pair, isUnusual);
      exponent = i64x2.sub(exponent, v128.and(isUnusual, i64x2.splat(64)));
    }
    product = f64x2.mul(product, fractionOf(pair));
    exponent = i64x2.add(exponent, i64x2.shr_u(pair, 52));
  }
  v128.store(entry + FRACTION, v128.or(fractionOf(product), spoiled));
  addTo(entry + EXPONENT, countsToDoubles(i64x2.add(exponent, i64x2.shr_u(product, 52))));
  addTo(entry + COUNT, countsToDoubles(count));
}

/** Takes a panel of doubles. NaN or a negative value makes the fraction NaN. Zeros and infinities are the caller's to find. */
export function addFactors(values: usize, flags: usize, rows: usize, width: usize, table: usize): void {
  for (let row: usize = 0; row < rows; row += RUN) {
    const run = min<usize>(RUN, rows - row);
    for (let column: usize = 0; column < width; column += 2) {
      const place = row * width + column;
      if (flags === 0) addRun(values + (place << 3), 0, false, run, width, table + (column << 3));
      else addRun(values + (place << 3), flags + place, true, run, width, table + (column << 3));
    }
  }
}
