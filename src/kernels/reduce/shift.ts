/** Takes `pivots` from each row of `width` values, in place, and adds what is left to `sums`. */
export function shiftRows(values: usize, rows: usize, width: usize, pivots: usize, sums: usize): void {
  const bytes = width << 3;
  const end = values + rows * bytes;
  // Down a few rows at a time, so that a sum stays in a register while the rows' lines stay in the cache.
  for (let top = values; top < end; top += 16 * bytes) {
    const bottom = min(top + 16 * bytes, end);
    let column: usize = 0;
    for (; column + 16 <= bytes; column += 16) {
      const pivot = v128.load(pivots + column);
      let total = f64x2.splat(0);
      for (let at = top + column; at < bottom; at += bytes) {
        const shifted = f64x2.sub(v128.load(at), pivot);
        v128.store(at, shifted);
        total = f64x2.add(total, shifted);
      }
      v128.store(sums + column, f64x2.add(v128.load(sums + column), total));
    }
    for (let at = top + column; column < bytes && at < bottom; at += bytes) {
      const shifted = load<f64>(at) - load<f64>(pivots + column);
      store<f64>(at, shifted);
      store<f64>(sums + column, load<f64>(sums + column) + shifted);
    }
  }
}
