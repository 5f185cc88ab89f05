// The residual of a weighted least-squares problem, and its gradient, in doubled precision.
import { lostInProduct, lostInSum } from './doubled';

// @inline
function swapped(x: v128): v128 {
  return v128.shuffle<f64>(x, x, 1, 0);
}

/**
 * b -= a x and g += a^T diag(w) b, for a row-major `a` of even `width`. `x` and `g` each hold `width` leading parts and
 * then as many trailing ones.
 */
export function addGradient(rows: usize, width: usize, a: usize, w: usize, b: usize, x: usize, g: usize): void {
  const bytes = width << 3;
  for (let i: usize = 0; i < rows; i++) {
    const row = a + i * bytes;
    let high = f64x2(-load<f64>(b + (i << 3)), 0);
    let low = f64x2.splat(0);
    for (let at: usize = 0; at < bytes; at += 16) {
      const entry = v128.load(row + at);
      const unknown = v128.load(x + at);
      const term = f64x2.mul(entry, unknown);
      const next = f64x2.add(high, term);
      const small = f64x2.add(lostInProduct(entry, unknown, term), f64x2.mul(entry, v128.load(x + bytes + at)));
      low = f64x2.add(low, f64x2.add(small, lostInSum(high, term, next)));
      high = next;
    }
    // From here on both lanes hold the same number.
    const both = f64x2.add(high, swapped(high));
    const rest = f64x2.add(f64x2.add(low, swapped(low)), lostInSum(high, swapped(high), both));
    const excess = f64x2.add(both, rest);
    store<f64>(b + (i << 3), -f64x2.extract_lane(excess, 0));
    const weight = f64x2.neg(v128.load64_splat(w + (i << 3)));
    const pull = f64x2.mul(weight, excess);
    const pullLow = f64x2.add(lostInProduct(weight, excess, pull), f64x2.mul(weight, lostInSum(both, rest, excess)));
    for (let at: usize = 0; at < bytes; at += 16) {
      const entry = v128.load(row + at);
      const term = f64x2.mul(entry, pull);
      const before = v128.load(g + at);
      const after = f64x2.add(before, term);
      const small = f64x2.add(lostInProduct(entry, pull, term), f64x2.mul(entry, pullLow));
      v128.store(g + at, after);
      v128.store(
        g + bytes + at,
        f64x2.add(v128.load(g + bytes + at), f64x2.add(small, lostInSum(before, term, after))),
      );
    }
  }
}
