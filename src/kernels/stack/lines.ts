// Operations on runs of `bytes` bytes of values, 16 to a value, and on row-major matrices of them.
import { bothParts, conjugate, fromReal, isWithin, isZero, lessProduct, modulus, splat, swapped, times } from './lanes';

/** The sum of conj(x) y. */
// @inline
export function dot<T>(x: usize, y: usize, bytes: usize): v128 {
  let straight = splat(0);
  let crossed = splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const one = v128.load(x + at);
    const other = v128.load(y + at);
    straight = f64x2.add(straight, f64x2.mul(one, other));
    if (isVector<T>()) crossed = f64x2.add(crossed, f64x2.mul(one, swapped(other)));
  }
  if (!isVector<T>()) return straight;
  return v128.shuffle<f64>(bothParts<T>(straight), f64x2.sub(crossed, swapped(crossed)), 0, 2);
}

/** The sum of x y. */
// @inline
export function sumProducts<T>(x: usize, y: usize, bytes: usize): v128 {
  let sum = splat(0);
  for (let at: usize = 0; at < bytes; at += 16) sum = f64x2.add(sum, times<T>(v128.load(x + at), v128.load(y + at)));
  return sum;
}

// @inline
export function sumSquares<T>(x: usize, bytes: usize): v128 {
  return bothParts<T>(dot<f64>(x, x, bytes));
}

/** The sum of the parts' magnitudes, which unlike squares cannot underflow. */
// @inline
export function sumSizes<T>(x: usize, bytes: usize): v128 {
  let sum = splat(0);
  for (let at: usize = 0; at < bytes; at += 16) sum = f64x2.add(sum, f64x2.abs(v128.load(x + at)));
  return bothParts<T>(sum);
}

/** The greatest sum of moduli down a column of a square matrix, or NaN. */
// @inline
export function oneNorm<T>(a: usize, width: usize): v128 {
  const end = a + width * (width >> 4);
  let most = splat(0);
  let all = splat(0);
  for (let j: usize = 0; j < width; j += 16) {
    let sum = splat(0);
    for (let at = a + j; at < end; at += width) sum = f64x2.add(sum, modulus<T>(v128.load(at)));
    most = f64x2.pmax(most, sum);
    all = f64x2.add(all, sum);
  }
  return f64x2.add(most, f64x2.sub(all, all));
}

/** Whether a right-hand side is 0, or far from overflow and underflow. */
// @inline
export function isModerate(size: v128): v128 {
  return v128.or(isZero(size), isWithin(size, 1e60));
}

/** y -= factor x. */
// @inline
export function subtractScaled<T>(factor: v128, x: usize, y: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(y + at, lessProduct<T>(v128.load(y + at), v128.load(x + at), factor));
}

// @inline
export function scale<T>(factor: v128, x: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(x + at, times<T>(v128.load(x + at), factor));
}

// @inline
export function clear(x: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(x + at, splat(0));
}

export function setIdentity<T>(rows: usize, columns: usize, a: usize): void {
  clear(a, (rows * columns) << 4);
  for (let i: usize = 0; i < min(rows, columns); i++) v128.store(a + ((i * (columns + 1)) << 4), fromReal<T>(splat(1)));
}

// @inline
export function copyConjugate<T>(from: usize, to: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(to + at, conjugate<T>(v128.load(from + at)));
}

/** Writes the adjoint of a `rows` x `columns` matrix; with `T` as f64, its transpose. */
export function copyAdjoint<T>(rows: usize, columns: usize, from: usize, to: usize): void {
  for (let i: usize = 0, read = from; i < rows; i++) {
    for (let j: usize = 0, write = to + (i << 4); j < columns; j++, read += 16, write += rows << 4)
      v128.store(write, conjugate<T>(v128.load(read)));
  }
}
