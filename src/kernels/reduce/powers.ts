/** Raises each value in place, by squaring, and may run three past `count`. At order 0, a NaN stays one. */
export function raise(values: usize, count: usize, order: u32): void {
  const one = f64x2.splat(1);
  for (let at = values; at < values + (count << 3); at += 32) {
    let early = v128.load(at);
    let late = v128.load(at, 16);
    let earlyPower = order === 0 ? f64x2.add(f64x2.sub(early, early), one) : one;
    let latePower = order === 0 ? f64x2.add(f64x2.sub(late, late), one) : one;
    for (let left = order; left > 0; left >>= 1) {
      if (left & 1) {
        earlyPower = f64x2.mul(earlyPower, early);
        latePower = f64x2.mul(latePower, late);
      }
      early = f64x2.mul(early, early);
      late = f64x2.mul(late, late);
    }
    v128.store(at, earlyPower);
    v128.store(at, latePower, 16);
  }
}
