// Arithmetic in doubled precision. WebAssembly has no fused multiply-add, so products are made exact by splitting.

/** The leading 26 bits. Masking them cannot overflow, as Dekker's multiplication can. */
// @inline
export function upperHalf(x: v128): v128 {
  return v128.and(x, i64x2.splat(i64(-1) << 27));
}

/** What rounding took from `product`, which is a b. */
// @inline
export function productError(a: v128, b: v128, product: v128): v128 {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  const aLow = f64x2.sub(a, aHigh);
  const bLow = f64x2.sub(b, bHigh);
  const leading = f64x2.add(f64x2.sub(f64x2.mul(aHigh, bHigh), product), f64x2.mul(aLow, bHigh));
  return f64x2.add(f64x2.add(leading, f64x2.mul(aHigh, bLow)), f64x2.mul(aLow, bLow));
}

/** What rounding took from `difference`, which is a - b. */
// @inline
export function differenceError(a: v128, b: v128, difference: v128): v128 {
  const fromB = f64x2.sub(a, difference);
  return f64x2.add(f64x2.sub(a, f64x2.add(difference, fromB)), f64x2.sub(fromB, b));
}

/** What rounding takes from `sum - a b`, in the product and in the difference. */
// @inline
export function lostFrom(sum: v128, a: v128, b: v128): v128 {
  const product = f64x2.mul(a, b);
  return f64x2.sub(differenceError(sum, product, f64x2.sub(sum, product)), productError(a, b, product));
}

/** `sum - a b`, rounded. */
// @inline
export function less(sum: v128, a: v128, b: v128): v128 {
  return f64x2.sub(sum, f64x2.mul(a, b));
}
