// The residual of a weighted least-squares problem, and its gradient, in doubled precision. Each lane takes a row.
import { differenceError, less, lostFrom, productError } from '../residual/doubled';

// @inline
function entries(row: usize, bytes: usize, at: usize): v128 {
  return v128.load_lane<f64>(row + bytes + at, v128.load64_zero(row + at), 1);
}

/**
 * b -= a x and g += a^T diag(w) b, for `pairs` of rows. `x` holds n leading parts and then n trailing ones. Each entry
 * of `g` is the sum of four doubles: two leading and two trailing.
 */
export function addGradient(pairs: usize, n: usize, a: usize, w: usize, b: usize, x: usize, g: usize): void {
  const bytes = n << 3;
  for (let i: usize = 0, row = a; i < pairs << 4; i += 16, row += 2 * bytes) {
    let high = v128.load(b + i);
    let low = f64x2.splat(0);
    for (let at: usize = 0; at < bytes; at += 8) {
      const entry = entries(row, bytes, at);
      const unknown = v128.load64_splat(x + at);
      low = f64x2.add(low, less(lostFrom(high, entry, unknown), entry, v128.load64_splat(x + bytes + at)));
      high = less(high, entry, unknown);
    }
    const residual = f64x2.add(high, low);
    v128.store(b + i, residual);
    const tail = differenceError(high, f64x2.neg(low), residual);
    const weight = f64x2.neg(v128.load(w + i));
    const pull = f64x2.mul(weight, residual);
    const pullLow = f64x2.add(productError(weight, residual, pull), f64x2.mul(weight, tail));
    for (let at: usize = 0, sum = g; at < bytes; at += 8, sum += 32) {
      const entry = entries(row, bytes, at);
      const before = v128.load(sum);
      v128.store(sum, less(before, entry, pull));
      v128.store(sum, f64x2.add(v128.load(sum, 16), less(lostFrom(before, entry, pull), entry, pullLow)), 16);
    }
  }
}
