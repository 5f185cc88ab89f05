// Each column's sum in doubled precision, with enough on the side to bound its error.
//
// HIGH is the sum as rounded and LOW the sum of the roundings, so only the additions to LOW lose anything. Each loses at
// most half an epsilon of MOST_LOW. They lose nothing if MOST_LOW is below the LEAST term that is not 0, for then LOW is a
// multiple of that term's last digit, and no longer. The two extremes are kept by integer operations on each half of a
// double, which leaves the adders free and errs on the safe side.
import { addTo, countsToDoubles, loadFlags, loadPair, ROW, Stored, sumError, swapped } from './pairs';

export const HIGH: usize = 0;
export const LOW = ROW;
export const COUNT = ROW * 2;
export const MOST_LOW = ROW * 3;
export const LEAST = ROW * 4;
const MEAN = ROW * 5;
const REST = ROW * 6;
export const SLACK = ROW * 7;

// @inline
export function withMost(most: v128, values: v128): v128 {
  return i32x4.max_u(most, f64x2.abs(values));
}

/** Passes over 0, whose bits less 1 are all ones. */
// @inline
export function withLeast(least: v128, values: v128): v128 {
  return i32x4.min_u(least, i64x2.add(f64x2.abs(values), i64x2.splat(-1)));
}

export function clearSums(table: usize, width: usize): void {
  for (let at = table; at < table + (width << 3); at += 16) {
    for (let row = HIGH; row <= LEAST; row += ROW) v128.store(at + row, i64x2.splat(row === LEAST ? -1 : 0));
  }
}

/** A panel's sum of integers up to 32 bits is exact. */
// @inline
function plainSum<T>(from: usize, end: usize, step: usize): v128 {
  let total = f64x2.splat(0);
  for (let at = from; at < end; at += step) total = f64x2.add(total, loadPair<T>(at));
  return total;
}

// @inline
function addColumns<T>(values: usize, flags: usize, masked: bool, rows: usize, width: usize, table: usize): void {
  const step = width * sizeof<T>();
  const end = values + rows * step;
  for (let column: usize = 0; column < width; column += 2) {
    const entry = table + (column << 3);
    let high = v128.load(entry + HIGH);
    let low = v128.load(entry + LOW);
    let mostLow = v128.load(entry + MOST_LOW);
    let least = v128.load(entry + LEAST);
    let count = i64x2.splat(masked ? 0 : rows);
    for (let at = values + column * sizeof<T>(), flag = flags + column; at < end; at += step, flag += width) {
      let terms = isFloat<T>() ? loadPair<T>(at) : plainSum<T>(at, end, step);
      if (masked) {
        const selected = loadFlags(flag);
        terms = v128.and(terms, selected);
        count = i64x2.sub(count, selected);
      }
      const next = f64x2.add(high, terms);
      low = f64x2.add(low, sumError(high, terms, next));
      high = next;
      mostLow = withMost(mostLow, low);
      least = withLeast(least, terms);
      if (!isFloat<T>()) break;
    }
    v128.store(entry + HIGH, high);
    v128.store(entry + LOW, low);
    v128.store(entry + MOST_LOW, mostLow);
    v128.store(entry + LEAST, least);
    addTo(entry + COUNT, countsToDoubles(count));
  }
}

function addAll<T>(values: usize, rows: usize, width: usize, table: usize): void {
  addColumns<T>(values, 0, false, rows, width, table);
}

/** A panel with `flags` holds doubles, and none holds 64-bit integers. */
export function addSums(type: Stored, values: usize, flags: usize, rows: usize, width: usize, table: usize): void {
  if (flags !== 0) addColumns<f64>(values, flags, true, rows, width, table);
  else if (type === Stored.Float64) addAll<f64>(values, rows, width, table);
  else if (type === Stored.Float32) addAll<f32>(values, rows, width, table);
  else if (type === Stored.Int32) addAll<i32>(values, rows, width, table);
  else if (type === Stored.Uint32) addAll<u32>(values, rows, width, table);
  else if (type === Stored.Int16) addAll<i16>(values, rows, width, table);
  else if (type === Stored.Uint16) addAll<u16>(values, rows, width, table);
  else if (type === Stored.Int8) addAll<i8>(values, rows, width, table);
  else addAll<u8>(values, rows, width, table);
}

/** As `addSums`, for what doubles left out of elements that have been counted. */
export function addTails(tails: usize, flags: usize, rows: usize, width: usize, table: usize): void {
  memory.copy(table + MEAN, table + COUNT, width << 3);
  addSums(Stored.Float64, tails, flags, rows, width, table);
  memory.copy(table + COUNT, table + MEAN, width << 3);
}

/** Gives each of the first two columns the sum of both. */
export function joinSums(table: usize): void {
  const high = v128.load(table + HIGH);
  const total = f64x2.add(high, swapped(high));
  const lows = f64x2.add(v128.load(table + LOW), swapped(v128.load(table + LOW)));
  const low = f64x2.add(lows, sumError(high, swapped(high), total));
  const mostLow = i32x4.max_u(v128.load(table + MOST_LOW), i32x4.max_u(f64x2.abs(lows), f64x2.abs(low)));
  v128.store(table + HIGH, total);
  v128.store(table + LOW, low);
  v128.store(table + MOST_LOW, i32x4.max_u(mostLow, swapped(mostLow)));
  v128.store(table + LEAST, i32x4.min_u(v128.load(table + LEAST), swapped(v128.load(table + LEAST))));
  addTo(table + COUNT, swapped(v128.load(table + COUNT)));
}

// @inline
function leadingHalf(value: v128): v128 {
  const spread = f64x2.mul(value, f64x2.splat(134217729));
  return f64x2.sub(spread, f64x2.sub(spread, value));
}

/** total - a b, by Dekker's splitting. It is exact where `a` is total / b as rounded. */
// @inline
function remainder(total: v128, a: v128, b: v128): v128 {
  const product = f64x2.mul(a, b);
  const aHigh = leadingHalf(a);
  const bHigh = leadingHalf(b);
  const aLow = f64x2.sub(a, aHigh);
  const bLow = f64x2.sub(b, bHigh);
  let error = f64x2.sub(f64x2.mul(aHigh, bHigh), product);
  error = f64x2.add(f64x2.add(error, f64x2.mul(aHigh, bLow)), f64x2.mul(aLow, bHigh));
  return f64x2.sub(f64x2.sub(total, product), f64x2.add(error, f64x2.mul(aLow, bLow)));
}

/**
 * Rounds each sum into HIGH, and gives its mean as MEAN + REST. Before rounding, the sum was within half an epsilon of SLACK.
 * SLACK is -1 where that is too much, or the sum is NaN or too near an end of the range to divide; returns whether any is.
 */
export function divideSums(table: usize, width: usize): bool {
  const zero = f64x2.splat(0);
  let doubts = 0;
  for (let at = table, end = table + (width << 3); at < end; at += 16) {
    const count = v128.load(at + COUNT);
    const total = f64x2.add(v128.load(at + HIGH), v128.load(at + LOW));
    const low = sumError(v128.load(at + HIGH), v128.load(at + LOW), total);
    const quotient = f64x2.div(total, count);
    const more = f64x2.div(f64x2.add(remainder(total, quotient, count), low), count);
    const mean = f64x2.add(quotient, more);
    v128.store(at + HIGH, total);
    v128.store(at + LOW, low);
    v128.store(at + MEAN, mean);
    v128.store(at + REST, f64x2.add(f64x2.sub(quotient, mean), more));

    const mostLow = v128.load(at + MOST_LOW);
    // An element may have a tail, and joining columns adds twice.
    const additions = f64x2.add(f64x2.add(count, count), f64x2.splat(2));
    const slack = v128.and(f64x2.mul(mostLow, additions), f64x2.ge(mostLow, v128.load(at + LEAST)));
    const size = f64x2.abs(total);
    const aboveLeast = v128.or(f64x2.gt(size, f64x2.splat(1e-240)), f64x2.eq(size, zero));
    const inRange = v128.and(aboveLeast, f64x2.lt(size, f64x2.splat(1e290)));
    const isClose = f64x2.le(slack, f64x2.mul(size, f64x2.splat(0.125)));
    const isSound = v128.and(inRange, isClose);
    v128.store(at + SLACK, v128.bitselect(slack, f64x2.splat(-1), isSound));
    doubts |= ~i64x2.bitmask(isSound) & (at + 8 < end ? 3 : 1);
  }
  return doubts !== 0;
}
