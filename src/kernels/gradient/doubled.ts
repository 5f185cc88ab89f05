// Sums and products with what rounding took from them, two at a time.

/** Dekker's splitting: the leading 26 bits. */
// @inline
function leading(x: v128): v128 {
  const wide = f64x2.mul(x, f64x2.splat(134217729));
  return f64x2.sub(wide, f64x2.sub(wide, x));
}

// @inline
export function lostInProduct(a: v128, b: v128, product: v128): v128 {
  const a1 = leading(a);
  const b1 = leading(b);
  const a2 = f64x2.sub(a, a1);
  const b2 = f64x2.sub(b, b1);
  const most = f64x2.add(f64x2.sub(f64x2.mul(a1, b1), product), f64x2.mul(a1, b2));
  return f64x2.add(f64x2.add(most, f64x2.mul(a2, b1)), f64x2.mul(a2, b2));
}

// @inline
export function lostInSum(a: v128, b: v128, sum: v128): v128 {
  const share = f64x2.sub(sum, a);
  return f64x2.add(f64x2.sub(a, f64x2.sub(sum, share)), f64x2.sub(b, share));
}
