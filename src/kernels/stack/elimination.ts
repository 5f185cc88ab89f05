// Scaling and elimination with partial pivoting, for a row-major square matrix. Each lane has its own pivots.
import { bothParts, fromReal, greaterPart, isWithin, lessProduct, modulus, reciprocal, splat, times } from './lanes';
import { subtractScaled } from './lines';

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

/** Takes the `pivot` row from those between `first` and `end`, two at a time, each times what it gives up in `column`. */
// @inline
function clearColumn<T>(pivot: usize, column: usize, first: usize, end: usize, width: usize): void {
  for (let upper = first; upper < end; upper += 2 * width) {
    const lower = upper + width;
    const share = v128.load(upper + column);
    v128.store(upper + column, splat(0));
    if (lower === end) {
      subtractScaled<T>(share, pivot, upper, width);
      return;
    }
    const nextShare = v128.load(lower + column);
    v128.store(lower + column, splat(0));
    for (let at: usize = 0; at < width; at += 16) {
      const value = v128.load(pivot + at);
      v128.store(upper + at, lessProduct<T>(v128.load(upper + at), value, share));
      v128.store(lower + at, lessProduct<T>(v128.load(lower + at), value, nextShare));
    }
  }
}

/**
 * Gauss-Jordan inversion in place, for entries below 2. Returns the lanes that did not grow. It takes one pivot at a
 * time, because multiplying by the inverse of a block of them would cost a X - I the square of the condition number.
 */
// @inline
export function invert<T>(a: usize, width: usize): v128 {
  const end = a + width * (width >> 4);
  let most = splat(0);
  for (let j: usize = 0, row = a; j < width; j += 16, row += width) {
    const below = findPivot<T>(row + j, end, width);
    v128.store(PIVOTS + j, below);
    most = f64x2.pmax(most, raisePivot(row, width, below, width));
    const factor = reciprocal<T>(v128.load(row + j));
    v128.store(row + j, fromReal<T>(splat(1)));
    for (let at = row; at < row + width; at += 16) v128.store(at, times<T>(v128.load(at), factor));
    clearColumn<T>(row, j, a, row, width);
    clearColumn<T>(row, j, row + width, end, width);
  }
  for (let j = width - 16; j > 0; ) {
    j -= 16;
    const first = load<usize>(PIVOTS + j) << 4;
    const second = load<usize>(PIVOTS + j, 8) << 4;
    for (let at = a + j; at < end; at += width) v128.store(at, exchange(at, first, second));
  }
  return isUngrown(most, width);
}
