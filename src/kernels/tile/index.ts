// Passes over one column-major tile of doubles, with columns of `bytes`. `down` has a double for each double of a column,
// and `across` one for each column. Each loop takes two doubles at a time, and then an odd last one beside a 0.
import { safeModulus } from '../common/modulus';

/** Multiplies each entry by its row's and its column's factor. */
export function scale(tile: usize, bytes: usize, width: usize, down: usize, across: usize): void {
  for (let j: usize = 0, column = tile; j < width; j++, column += bytes) {
    const factor = v128.load64_splat(across + (j << 3));
    let at: usize = 0;
    for (; at + 8 < bytes; at += 16)
      v128.store(column + at, f64x2.mul(v128.load(column + at), f64x2.mul(v128.load(down + at), factor)));
    if (at < bytes)
      store<f64>(column + at, load<f64>(column + at) * (load<f64>(down + at) * load<f64>(across + (j << 3))));
  }
}

// @inline
function sizesAt(at: usize, isLast: bool): v128 {
  return f64x2.abs(isLast ? v128.load64_zero(at) : v128.load(at));
}

/** Raises each of `across` to its column's greatest magnitude, with rows weighted by `down`. */
export function raiseColumnMaxima(tile: usize, bytes: usize, width: usize, down: usize, across: usize): void {
  for (let j: usize = 0, column = tile; j < width; j++, column += bytes) {
    let most = v128.load64_splat(across + (j << 3));
    let at: usize = 0;
    for (; at + 8 < bytes; at += 16)
      most = f64x2.pmax(most, f64x2.mul(sizesAt(column + at, false), v128.load(down + at)));
    if (at < bytes) most = f64x2.pmax(most, f64x2.mul(sizesAt(column + at, true), v128.load64_zero(down + at)));
    store<f64>(across + (j << 3), max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1)));
  }
}

/** Raises each of `down` to its row's greatest magnitude, with columns weighted by `across`. */
export function raiseRowMaxima(tile: usize, bytes: usize, width: usize, down: usize, across: usize): void {
  for (let j: usize = 0, column = tile; j < width; j++, column += bytes) {
    const factor = v128.load64_splat(across + (j << 3));
    let at: usize = 0;
    for (; at + 8 < bytes; at += 16)
      v128.store(down + at, f64x2.pmax(v128.load(down + at), f64x2.mul(sizesAt(column + at, false), factor)));
    if (at < bytes)
      v128.store(down + at, f64x2.pmax(v128.load(down + at), f64x2.mul(sizesAt(column + at, true), factor)));
  }
}

/** Adds `sizes` to the sums at `at`, and returns them. */
// @inline
function tally(at: usize, sizes: v128): v128 {
  v128.store(at, f64x2.add(v128.load(at), sizes));
  return sizes;
}

/** Adds each entry's magnitude to its row's and its column's sum. */
export function addMagnitudes(tile: usize, bytes: usize, width: usize, down: usize, across: usize): void {
  for (let j: usize = 0, column = tile; j < width; j++, column += bytes) {
    let sum = v128.load64_zero(across + (j << 3));
    let at: usize = 0;
    for (; at + 24 < bytes; at += 32) {
      const first = tally(down + at, sizesAt(column + at, false));
      sum = f64x2.add(sum, f64x2.add(first, tally(down + at + 16, sizesAt(column + at + 16, false))));
    }
    for (; at < bytes; at += 16) sum = f64x2.add(sum, tally(down + at, sizesAt(column + at, at + 8 === bytes)));
    store<f64>(across + (j << 3), f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1));
  }
}

/** The same for complex entries. */
export function addModuli(tile: usize, bytes: usize, width: usize, down: usize, across: usize): void {
  for (let j: usize = 0, column = tile; j < width; j++, column += bytes) {
    let sum = v128.load64_zero(across + (j << 3));
    for (let at: usize = 0; at < bytes; at += 16)
      sum = f64x2.add(sum, tally(down + at, safeModulus(v128.load(column + at))));
    store<f64>(across + (j << 3), f64x2.extract_lane(sum, 0));
  }
}
