// The residual of a weighted least-squares problem, and its gradient, in doubled precision.
import { differenceError, less, lostFrom, productError } from '../residual/doubled';

// @inline
function swapped(x: v128): v128 {
  return v128.shuffle<f64>(x, x, 1, 0);
}

// @inline
function sumError(a: v128, b: v128, sum: v128): v128 {
  return differenceError(a, f64x2.neg(b), sum);
}

/**
 * b -= a x and g += a^T diag(w) b, for a row-major `a` of even `width`. `x` and `g` each hold `width` leading parts and
 * then as many trailing ones.
 */
export function addGradient(rows: usize, width: usize, a: usize, w: usize, b: usize, x: usize, g: usize): void {
  const bytes = width << 3;
  for (let i: usize = 0; i < rows; i++) {
    const row = a + i * bytes;
    let high = v128.load64_zero(b + (i << 3));
    let low = f64x2.splat(0);
    for (let at: usize = 0; at < bytes; at += 16) {
      const entry = v128.load(row + at);
      const unknown = v128.load(x + at);
      low = f64x2.add(low, less(lostFrom(high, entry, unknown), entry, v128.load(x + bytes + at)));
      high = less(high, entry, unknown);
    }
    // From here on both lanes hold the same number.
    const both = f64x2.add(high, swapped(high));
    const rest = f64x2.add(f64x2.add(low, swapped(low)), sumError(high, swapped(high), both));
    const residual = f64x2.add(both, rest);
    store<f64>(b + (i << 3), f64x2.extract_lane(residual, 0));
    const weight = f64x2.neg(v128.load64_splat(w + (i << 3)));
    const pull = f64x2.mul(weight, residual);
    const pullLow = f64x2.add(productError(weight, residual, pull), f64x2.mul(weight, sumError(both, rest, residual)));
    for (let at: usize = 0; at < bytes; at += 16) {
      const entry = v128.load(row + at);
      const before = v128.load(g + at);
      const lost = less(lostFrom(before, entry, pull), entry, pullLow);
      v128.store(g + at, less(before, entry, pull));
      v128.store(g + bytes + at, f64x2.add(v128.load(g + bytes + at), lost));
    }
  }
}
