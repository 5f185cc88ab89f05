// The residuals of a least-squares problem's augmented system, in doubled precision. WebAssembly has no fused
// multiply-add, so products are made exact by Dekker's splitting.

// @inline
function upperHalf(x: v128): v128 {
  const spread = f64x2.mul(x, f64x2.splat(134217729));
  return f64x2.sub(spread, f64x2.sub(spread, x));
}

/** What rounding took from `product`, which is a b, given their upper halves. */
// @inline
function productError(a: v128, aHigh: v128, b: v128, bHigh: v128, product: v128): v128 {
  const aLow = f64x2.sub(a, aHigh);
  const leading = f64x2.add(f64x2.sub(f64x2.mul(aHigh, bHigh), product), f64x2.mul(aLow, bHigh));
  return f64x2.add(f64x2.add(leading, f64x2.mul(aHigh, f64x2.sub(b, bHigh))), f64x2.mul(aLow, f64x2.sub(b, bHigh)));
}

/** What rounding took from `difference`, which is a - b. */
// @inline
function differenceError(a: v128, b: v128, difference: v128): v128 {
  const fromB = f64x2.sub(a, difference);
  return f64x2.add(f64x2.sub(a, f64x2.add(difference, fromB)), f64x2.sub(fromB, b));
}

/**
 * f -= r + w x, and g -= w^T r, for a column-major `w` whose `rows` is even. `lows` is scratch for `rows` doubles.
 * One pass over w serves both.
 */
export function subtractProducts(
  rows: i32,
  columns: i32,
  w: usize,
  r: usize,
  x: usize,
  f: usize,
  g: usize,
  lows: usize,
): void {
  const bytes = usize(rows) << 3;
  for (let at: usize = 0; at < bytes; at += 16) {
    const high = f64x2.sub(v128.load(f + at), v128.load(r + at));
    v128.store(lows + at, differenceError(v128.load(f + at), v128.load(r + at), high));
    v128.store(f + at, high);
  }
  for (let j: usize = 0; j < usize(columns); j++) {
    const column = w + j * bytes;
    const weight = v128.load64_splat(x + (j << 3));
    const weightHigh = upperHalf(weight);
    let dotHigh = f64x2(load<f64>(g + (j << 3)), 0);
    let dotLow = f64x2.splat(0);
    for (let at: usize = 0; at < bytes; at += 16) {
      const entry = v128.load(column + at);
      const entryHigh = upperHalf(entry);

      const term = f64x2.mul(entry, weight);
      const before = v128.load(f + at);
      const after = f64x2.sub(before, term);
      const lost = f64x2.sub(
        differenceError(before, term, after),
        productError(entry, entryHigh, weight, weightHigh, term),
      );
      v128.store(f + at, after);
      v128.store(lows + at, f64x2.add(v128.load(lows + at), lost));

      const residual = v128.load(r + at);
      const part = f64x2.mul(entry, residual);
      const next = f64x2.sub(dotHigh, part);
      const partError = productError(entry, entryHigh, residual, upperHalf(residual), part);
      dotLow = f64x2.add(dotLow, f64x2.sub(differenceError(dotHigh, part, next), partError));
      dotHigh = next;
    }
    // Where the two lanes cancel, their sum is exact; where they do not, its rounding is the result's own.
    const high = f64x2.extract_lane(dotHigh, 0) + f64x2.extract_lane(dotHigh, 1);
    store<f64>(g + (j << 3), high + (f64x2.extract_lane(dotLow, 0) + f64x2.extract_lane(dotLow, 1)));
  }
  for (let at: usize = 0; at < bytes; at += 16) v128.store(f + at, f64x2.add(v128.load(f + at), v128.load(lows + at)));
}
