// Scaling and elimination with partial pivoting, for a row-major square matrix. Each lane has its own pivots.
import { bothParts, fromReal, greaterPart, isWithin, isZero, reciprocal, splat, times } from './lanes';
import { clear, subtractScaled } from './lines';
import { addTerms, packTerms, panelBytes } from './product';

/** The powers of two that `equilibrate` chose, for each row and each column. */
export const ROWS = memory.data(1024, 16);
export const COLUMNS = memory.data(1024, 16);
/** For each step: its pivot, and how many rows further down that was found. */
export const PIVOTS = memory.data(1024, 16);
export const SWAPS = memory.data(1024, 16);
/** A matrix whose rows are no longer than this is inverted as one panel. */
const UNBLOCKED_BYTES: usize = 112;

/** The power of two that brings `size` into [1, 2). */
// @inline
export function normaliser(size: v128): v128 {
  return i64x2.sub(i64x2.splat(0x7fe0000000000000), v128.and(size, i64x2.splat(0x7ff0000000000000)));
}

/** Scales rows and then columns as `SquareSystem` does. Returns the lanes whose factors are moderate. */
// @inline
export function equilibrate<T>(a: usize, width: usize): v128 {
  const end = a + width * (width >> 4);
  let good = i64x2.splat(-1);
  for (let i: usize = 0, row = a; i < width; i += 16, row += width) {
    let most = splat(0);
    for (let at = row; at < row + width; at += 16) most = f64x2.pmax(most, f64x2.abs(v128.load(at)));
    good = v128.and(good, isWithin(greaterPart<T>(most), 1e30));
    v128.store(ROWS + i, normaliser(greaterPart<T>(most)));
  }
  for (let j: usize = 0; j < width; j += 16) {
    let most = splat(0);
    for (let at = a + j, row = ROWS; at < end; at += width, row += 16)
      most = f64x2.pmax(most, f64x2.mul(f64x2.abs(v128.load(at)), v128.load(row)));
    good = v128.and(good, isWithin(greaterPart<T>(most), 1e30));
    const factor = normaliser(greaterPart<T>(most));
    v128.store(COLUMNS + j, factor);
    for (let at = a + j, row = ROWS; at < end; at += width, row += 16)
      v128.store(at, f64x2.mul(v128.load(at), f64x2.mul(v128.load(row), factor)));
  }
  return good;
}

/** Exchanges the value at `own` with that `first` bytes on in the first lane, and `second` bytes on in the second. */
// @inline
function exchange(own: usize, first: usize, second: usize): v128 {
  const kept = v128.load(own);
  const one = v128.load(own + first);
  const other = v128.load(own + second);
  // Whole vectors are stored, because a load must wait long for two half stores.
  v128.store(own + first, v128.shuffle<f64>(kept, one, 0, 3));
  v128.store(own + second, v128.shuffle<f64>(v128.load(own + second), kept, 0, 3));
  return v128.shuffle<f64>(one, other, 0, 3);
}

/** How many rows below `diagonal` the largest entry of its column is, in each lane. */
// @inline
function findPivot<T>(diagonal: usize, end: usize, width: usize): v128 {
  let most = bothParts<T>(f64x2.abs(v128.load(diagonal)));
  let best = i64x2.splat(0);
  let below = best;
  for (let at = diagonal + width; at < end; at += width) {
    const size = bothParts<T>(f64x2.abs(v128.load(at)));
    below = i64x2.add(below, i64x2.splat(1));
    best = v128.bitselect(below, best, f64x2.gt(size, most));
    most = f64x2.pmax(most, size);
  }
  return best;
}

/** Brings up the pivots' rows, for `bytes` from `start` on, and returns the greatest magnitude in them. */
// @inline
function raisePivot(start: usize, bytes: usize, below: v128, width: usize): v128 {
  const first = usize(i32x4.extract_lane(below, 0)) * width;
  const second = usize(i32x4.extract_lane(below, 2)) * width;
  let most = splat(0);
  for (let at = start; at < start + bytes; at += 16) {
    const value = exchange(at, first, second);
    v128.store(at, value);
    most = f64x2.pmax(most, f64x2.abs(value));
  }
  return most;
}

/**
 * Gauss-Jordan elimination in place, a panel of columns at a time, for entries below 2. Unless it `inverts`, it leaves
 * out what later pivots do not depend on. Returns the lanes that have grown no more than a random matrix may.
 */
// @inline
export function eliminate<T>(a: usize, width: usize, inverts: bool): v128 {
  const order = width >> 4;
  const end = a + width * order;
  const panel = inverts && width <= UNBLOCKED_BYTES ? width : panelBytes<T>();
  let most = splat(0);
  for (let start: usize = 0; start < width; start += panel) {
    const bytes = min(panel, width - start);
    const left: usize = inverts ? 0 : start;
    for (let j = start, row = a + start * order; j < start + bytes; j += 16, row += width) {
      const below = findPivot<T>(row + j, end, width);
      most = f64x2.pmax(most, raisePivot(row + left, width - left, below, width));
      const pivot = v128.load(row + j);
      v128.store(SWAPS + j, below);
      v128.store(PIVOTS + j, pivot);
      let factor = reciprocal<T>(pivot);
      if (!inverts) factor = v128.andnot(factor, isZero(greaterPart<T>(f64x2.abs(pivot))));
      v128.store(row + j, fromReal<T>(splat(1)));
      for (let at = row + start; at < row + start + bytes; at += 16) v128.store(at, times<T>(v128.load(at), factor));
      for (let other = inverts ? a : row; other < end; other += width) {
        if (other === row) continue;
        const share = v128.load(other + j);
        v128.store(other + j, splat(0));
        subtractScaled<T>(share, row + start, other + start, bytes);
      }
    }
    if (bytes === width - left) break;
    // The panel now holds what each row takes of the pivots' rows, whose other columns are still as they were.
    const pivotRows = a + start * order;
    const later = start + bytes;
    packTerms<T>(pivotRows, width, bytes >> 4, width);
    for (let row = pivotRows; inverts && row < pivotRows + bytes * order; row += width) {
      clear(row, start);
      clear(row + later, width - later);
    }
    const first = inverts ? a : a + later * order;
    const rows = inverts ? order : order - (later >> 4);
    addTerms<T>(rows, bytes >> 4, first + start, width, first, width, left, start);
    addTerms<T>(rows, bytes >> 4, first + start, width, first, width, later, width);
  }
  return f64x2.le(most, splat(f64(8 + 2 * order)));
}

/** Inverts in place, for entries below 2. Returns the lanes that did not grow. */
export function invert<T>(a: usize, width: usize): v128 {
  const end = a + width * (width >> 4);
  const sound = eliminate<T>(a, width, true);
  for (let j = width - 16; j > 0; ) {
    j -= 16;
    const first = load<usize>(SWAPS + j) << 4;
    const second = load<usize>(SWAPS + j, 8) << 4;
    for (let at = a + j; at < end; at += width) v128.store(at, exchange(at, first, second));
  }
  return sound;
}
