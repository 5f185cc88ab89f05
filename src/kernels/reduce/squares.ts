// Each column's sum of distances from its PIVOT, and of their squares, both in doubled precision.
import { addTo, countsToDoubles, loadFlags, loadPair, ROW, Stored, sumError, swapped } from './pairs';
import { HIGH, LOW, COUNT as SUM_COUNT } from './sums';

const PIVOT: usize = 0;
const FIRST = ROW;
const FIRST_LOW = ROW * 2;
const SECOND = ROW * 3;
const SECOND_LOW = ROW * 4;
const COUNT = ROW * 5;
/** Has the bits of every distance, so it is 0 only if they all are. Their squares may have underflowed. */
const MOVED = ROW * 6;

/** The correction for the pivot may take this share of a sum of squares, which costs less than half a bit. */
const MOST_EXCESS: f64 = 0.25;

// @inline
function isFiniteEach(values: v128): v128 {
  return f64x2.lt(f64x2.abs(values), f64x2.splat(Infinity));
}

/** From the table `sums`, each column's mean, or 0 if that is not finite. */
export function takePivots(sums: usize, width: usize, table: usize): void {
  for (let at: usize = 0; at < width << 3; at += 16) {
    const total = f64x2.add(v128.load(sums + at + HIGH), v128.load(sums + at + LOW));
    const mean = f64x2.div(total, v128.load(sums + at + SUM_COUNT));
    v128.store(table + at + PIVOT, v128.and(mean, isFiniteEach(mean)));
  }
}

/** Keeps the pivots. */
export function clearSquares(table: usize, width: usize): void {
  for (let at = table; at < table + (width << 3); at += 16) {
    for (let row = FIRST; row <= MOVED; row += ROW) v128.store(at + row, f64x2.splat(0));
  }
}

/** Adds to the sum at `at`, whose roundings are summed in the next row. */
// @inline
function addCompensated(at: usize, terms: v128, errors: v128): void {
  const before = v128.load(at);
  const sum = f64x2.add(before, terms);
  v128.store(at, sum);
  addTo(at + ROW, f64x2.add(sumError(before, terms, sum), errors));
}

// @inline
function addColumns<T>(values: usize, flags: usize, masked: bool, rows: usize, width: usize, table: usize): void {
  const step = width * sizeof<T>();
  const end = values + rows * step;
  const zero = f64x2.splat(0);
  for (let column: usize = 0; column < width; column += 2) {
    const entry = table + (column << 3);
    const pivot = v128.load(entry + PIVOT);
    let first = zero;
    let firstLow = zero;
    let second = zero;
    let secondLow = zero;
    let moved = zero;
    let count = i64x2.splat(masked ? 0 : rows);
    for (let at = values + column * sizeof<T>(), flag = flags + column; at < end; at += step, flag += width) {
      let terms = f64x2.sub(loadPair<T>(at), pivot);
      if (masked) {
        terms = v128.and(terms, loadFlags(flag));
        count = i64x2.sub(count, loadFlags(flag));
      }
      let squares = f64x2.mul(terms, terms);
      moved = v128.or(moved, terms);
      // Squares cannot cancel, so four are added plainly before each compensated step.
      if (at + 3 * step < end) {
        let b = f64x2.sub(loadPair<T>(at + step), pivot);
        let c = f64x2.sub(loadPair<T>(at + 2 * step), pivot);
        let d = f64x2.sub(loadPair<T>(at + 3 * step), pivot);
        if (masked) {
          const hasB = loadFlags(flag + width);
          const hasC = loadFlags(flag + 2 * width);
          const hasD = loadFlags(flag + 3 * width);
          b = v128.and(b, hasB);
          c = v128.and(c, hasC);
          d = v128.and(d, hasD);
          count = i64x2.sub(count, i64x2.add(i64x2.add(hasB, hasC), hasD));
        }
        moved = v128.or(v128.or(moved, b), v128.or(c, d));
        terms = f64x2.add(f64x2.add(terms, b), f64x2.add(c, d));
        squares = f64x2.add(f64x2.add(squares, f64x2.mul(b, b)), f64x2.add(f64x2.mul(c, c), f64x2.mul(d, d)));
        at += 3 * step;
        flag += 3 * width;
      }
      const nextFirst = f64x2.add(first, terms);
      const nextSecond = f64x2.add(second, squares);
      // For singles, a panel's plain sum in doubles has digits to spare.
      if (!isFloat<T>() || sizeof<T>() === 8) {
        firstLow = f64x2.add(firstLow, sumError(first, terms, nextFirst));
        secondLow = f64x2.add(secondLow, sumError(second, squares, nextSecond));
      }
      first = nextFirst;
      second = nextSecond;
    }
    addCompensated(entry + FIRST, first, firstLow);
    addCompensated(entry + SECOND, second, secondLow);
    addTo(entry + COUNT, countsToDoubles(count));
    v128.store(entry + MOVED, v128.or(v128.load(entry + MOVED), moved));
  }
}

function addAll<T>(values: usize, rows: usize, width: usize, table: usize): void {
  addColumns<T>(values, 0, false, rows, width, table);
}

/** A panel with `flags` holds doubles, and none holds 64-bit integers. */
export function addSquares(type: Stored, values: usize, flags: usize, rows: usize, width: usize, table: usize): void {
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

/** Gives each of the first two columns, which share a pivot, the sums of both. */
export function joinSquares(table: usize): void {
  addCompensated(table + FIRST, swapped(v128.load(table + FIRST)), swapped(v128.load(table + FIRST_LOW)));
  addCompensated(table + SECOND, swapped(v128.load(table + SECOND)), swapped(v128.load(table + SECOND_LOW)));
  addTo(table + COUNT, swapped(v128.load(table + COUNT)));
  v128.store(table + MOVED, v128.or(v128.load(table + MOVED), swapped(v128.load(table + MOVED))));
}

/**
 * Turns SECOND into sum (x - mean)^2, which is sum d^2 - (sum d)^2 / n, and moves the pivots to the means. False if for
 * some column that subtraction would cost a bit, or the squares leave the range.
 */
export function settleSquares(table: usize, width: usize): bool {
  let doubts = 0;
  for (let at = table, end = table + (width << 3); at < end; at += 16) {
    const second = v128.load(at + SECOND);
    const sum = f64x2.add(v128.load(at + FIRST), v128.load(at + FIRST_LOW));
    const whole = f64x2.add(second, v128.load(at + SECOND_LOW));
    const shift = f64x2.div(sum, v128.load(at + COUNT));
    const excess = f64x2.mul(sum, shift);
    const mean = f64x2.add(v128.load(at + PIVOT), shift);
    v128.store(at + PIVOT, v128.bitselect(mean, v128.load(at + PIVOT), isFiniteEach(mean)));
    v128.store(at + SECOND, f64x2.sub(whole, excess));

    const inRange = v128.and(f64x2.gt(whole, f64x2.splat(1e-280)), f64x2.lt(whole, f64x2.splat(1e290)));
    const isClose = f64x2.lt(excess, f64x2.mul(whole, f64x2.splat(MOST_EXCESS)));
    // With a finite pivot, only a NaN among the values gives one here.
    const isSettled = v128.or(f64x2.eq(v128.load(at + MOVED), f64x2.splat(0)), f64x2.ne(second, second));
    doubts |= ~i64x2.bitmask(v128.or(v128.and(inRange, isClose), isSettled)) & (at + 8 < end ? 3 : 1);
  }
  return doubts === 0;
}
