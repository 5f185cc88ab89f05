// Every value here is a vector. With `T` as f64 it is an entry of two real matrices, one in each lane; with `T` as v128
// it is an entry of one complex matrix, as (re, im), and a real number or a mask is the same in both lanes. So each
// algorithm is written once. It chooses by masks, so that no matrix's result depends on its neighbour.
import { less, lostFrom } from '../residual/doubled';

// @inline
export function splat(x: f64): v128 {
  return f64x2.splat(x);
}

// @inline
export function swapped(x: v128): v128 {
  return v128.shuffle<f64>(x, x, 1, 0);
}

// @inline
export function realPart<T>(x: v128): v128 {
  return isVector<T>() ? v128.shuffle<f64>(x, x, 0, 0) : x;
}

/** (-im, im), which multiplies a swapped value as the imaginary part would. */
// @inline
export function turningPart(x: v128): v128 {
  return v128.xor(v128.shuffle<f64>(x, x, 1, 1), i64x2(i64.MIN_VALUE, 0));
}

// @inline
export function fromReal<T>(x: v128): v128 {
  return isVector<T>() ? v128.and(x, i64x2(-1, 0)) : x;
}

// @inline
export function conjugate<T>(x: v128): v128 {
  return isVector<T>() ? v128.xor(x, i64x2(0, i64.MIN_VALUE)) : x;
}

// @inline
export function times<T>(x: v128, factor: v128): v128 {
  const straight = f64x2.mul(x, realPart<T>(factor));
  return isVector<T>() ? f64x2.add(straight, f64x2.mul(swapped(x), turningPart(factor))) : straight;
}

/** The sum of a complex value's parts. */
// @inline
export function bothParts<T>(x: v128): v128 {
  return isVector<T>() ? f64x2.add(x, swapped(x)) : x;
}

// @inline
export function greaterPart<T>(x: v128): v128 {
  return isVector<T>() ? f64x2.pmax(x, swapped(x)) : x;
}

/** |x|^2. */
// @inline
export function squared<T>(x: v128): v128 {
  return bothParts<T>(f64x2.mul(x, x));
}

// @inline
export function modulus<T>(x: v128): v128 {
  return isVector<T>() ? f64x2.sqrt(squared<T>(x)) : f64x2.abs(x);
}

// @inline
export function reciprocal<T>(x: v128): v128 {
  return isVector<T>() ? f64x2.div(conjugate<T>(x), squared<T>(x)) : f64x2.div(splat(1), x);
}

/** Only the sign bits. */
// @inline
export function signOf(x: v128): v128 {
  return v128.and(x, i64x2.splat(i64.MIN_VALUE));
}

/** Whether x is between 1 / `most` and `most`. NaN is not. */
// @inline
export function isWithin(x: v128, most: f64): v128 {
  return v128.and(f64x2.gt(x, splat(1 / most)), f64x2.lt(x, splat(most)));
}

// @inline
export function isZero(x: v128): v128 {
  return f64x2.eq(x, splat(0));
}

/** `sum - x factor`, rounded. */
// @inline
export function lessProduct<T>(sum: v128, x: v128, factor: v128): v128 {
  const first = less(sum, x, realPart<T>(factor));
  return isVector<T>() ? less(first, swapped(x), turningPart(factor)) : first;
}

/** What `lessProduct` loses to rounding. */
// @inline
export function lostInProduct<T>(sum: v128, x: v128, factor: v128): v128 {
  const first = lostFrom(sum, x, realPart<T>(factor));
  if (!isVector<T>()) return first;
  return f64x2.add(first, lostFrom(less(sum, x, realPart<T>(factor)), swapped(x), turningPart(factor)));
}
