// Scaling and elimination with partial pivoting, for a row-major square matrix. Each lane has its own pivots.
import { bothParts, fromReal, greaterPart, isWithin, lessProduct, modulus, reciprocal, splat } from './lanes';
import { scale, subtractScaled } from './lines';

/** The powers of two that `equilibrate` chose, for each row and each column. */
export const ROWS = memory.data(1024, 16);
export const COLUMNS = memory.data(1024, 16);
/** For each step, the byte offsets of the pivots' rows. */
const PIVOTS = memory.data(1024, 16);

/** The power of two that brings `size` into [1, 2). */
// @inline
export function normaliser(size: v128): v128 {
  return i64x2.sub(i64x2.splat(0x7fe0000000000000), v128.and(size, i64x2.splat(0x7ff0000000000000)));
}

/** The 1-norm of the matrix that `equilibrate` copied. */
export const SCALED_NORM = memory.data(16, 16);

/** Scales rows and then columns as `SquareSystem` does, into `copy` too unless that is 0. Returns the lanes whose factors are moderate. */
// @inline
export function equilibrate<T>(a: usize, width: usize, copy: usize): v128 {
  const end = a + width * (width >> 4);
  let good = i64x2.splat(-1);
  let norm = splat(0);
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
    let sum = splat(0);
    for (let at = a + j, row = ROWS; at < end; at += width, row += 16) {
      const value = f64x2.mul(v128.load(at), f64x2.mul(v128.load(row), factor));
      v128.store(at, value);
      if (copy === 0) continue;
      v128.store(copy + at - a, value);
      sum = f64x2.add(sum, modulus<T>(value));
    }
    norm = f64x2.pmax(norm, sum);
  }
  v128.store(SCALED_NORM, norm);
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
export function findPivot<T>(diagonal: usize, end: usize, width: usize): v128 {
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
export function raisePivot(start: usize, bytes: usize, below: v128, width: usize): v128 {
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

/** Whether entries that started below 2 have grown no more than those of a random matrix may. */
// @inline
export function isUngrown(most: v128, width: usize): v128 {
  return f64x2.le(most, splat(f64(8 + (width >> 3))));
}

/** The value at `at`, which is left 0. */
// @inline
function taken(at: usize): v128 {
  const value = v128.load(at);
  v128.store(at, splat(0));
  return value;
}

/** Takes the `pivot` row and the next from those between `first` and `end`, times what each gives up from `column` on. */
// @inline
function clearColumns<T>(pivot: usize, column: usize, first: usize, end: usize, width: usize): void {
  const next = pivot + width;
  for (let upper = first; upper < end; upper += 2 * width) {
    const lower = upper + width;
    const a = taken(upper + column);
    const b = taken(upper + column + 16);
    const c = taken(lower + column);
    const d = taken(lower + column + 16);
    for (let at: usize = 0; at < width; at += 16) {
      const one = v128.load(pivot + at);
      const other = v128.load(next + at);
      v128.store(upper + at, lessProduct<T>(lessProduct<T>(v128.load(upper + at), one, a), other, b));
      v128.store(lower + at, lessProduct<T>(lessProduct<T>(v128.load(lower + at), one, c), other, d));
    }
  }
}

/** Brings up the pivot's row for `column`, and returns its greatest magnitude. */
// @inline
function choosePivot<T>(row: usize, column: usize, end: usize, width: usize): v128 {
  const below = findPivot<T>(row + column, end, width);
  v128.store(PIVOTS + column, below);
  return raisePivot(row, width, below, width);
}

// @inline
function divideByPivot<T>(row: usize, column: usize, width: usize): void {
  const factor = reciprocal<T>(v128.load(row + column));
  v128.store(row + column, fromReal<T>(splat(1)));
  scale<T>(factor, row, width);
}

/**
 * Gauss-Jordan inversion in place, for entries below 2. Returns the lanes that did not grow. Two pivots share a pass over
 * the other rows, but are applied in turn: the inverse of their block would cost a X - I the square of the condition
 * number.
 */
// @inline
export function invert<T>(a: usize, width: usize): v128 {
  const end = a + width * (width >> 4);
  let most = splat(0);
  let j: usize = 0;
  let row = a;
  if (width & 16) {
    most = choosePivot<T>(a, 0, end, width);
    divideByPivot<T>(a, 0, width);
    for (let other = a + width; other < end; other += width) subtractScaled<T>(taken(other), a, other, width);
    j = 16;
    row += width;
  }
  for (; j < width; j += 32, row += 2 * width) {
    const next = row + width;
    most = f64x2.pmax(most, choosePivot<T>(row, j, end, width));
    divideByPivot<T>(row, j, width);
    // The second pivot is chosen from its column as the first step leaves it, so that column goes ahead.
    const link = v128.load(row + j + 16);
    for (let at = a + j; at < end; at += width)
      v128.store(at, lessProduct<T>(v128.load(at, 16), link, v128.load(at)), 16);
    v128.store(row + j, splat(0), 16);
    choosePivot<T>(next, j + 16, end, width);
    const share = taken(next + j);
    for (let at: usize = 0; at < width; at += 16) {
      const value = lessProduct<T>(v128.load(next + at), v128.load(row + at), share);
      v128.store(next + at, value);
      most = f64x2.pmax(most, f64x2.abs(value));
    }
    divideByPivot<T>(next, j + 16, width);
    if (width & 16) {
      const first = taken(a + j);
      const second = taken(a + j + 16);
      subtractScaled<T>(first, row, a, width);
      subtractScaled<T>(second, next, a, width);
    }
    clearColumns<T>(row, j, width & 16 ? a + width : a, row, width);
    clearColumns<T>(row, j, next + width, end, width);
    subtractScaled<T>(link, next, row, width);
  }
  for (j = width - 16; j > 0; ) {
    j -= 16;
    const first = load<usize>(PIVOTS + j) << 4;
    const second = load<usize>(PIVOTS + j, 8) << 4;
    for (let at = a + j; at < end; at += width) v128.store(at, exchange(at, first, second));
  }
  return isUngrown(most, width);
}
