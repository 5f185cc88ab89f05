// Batcher's bitonic network, run down rows of one vector each, so that it sorts every column at once with no branch on
// the data and no shuffle. A column holds doubles that are not NaN, or unsigned 32-bit keys. Places are byte offsets.

// @inline
function low<T>(a: v128, b: v128): v128 {
  return isFloat<T>() ? f64x2.pmin(a, b) : i32x4.min_u(a, b);
}

// @inline
function high<T>(a: v128, b: v128): v128 {
  return isFloat<T>() ? f64x2.pmax(a, b) : i32x4.max_u(a, b);
}

// @inline
function storeTwo<T>(at: usize, step: usize, a: v128, b: v128): void {
  v128.store(at, low<T>(a, b));
  v128.store(at + step, high<T>(a, b));
}

/** Stores a bitonic sequence in order. */
// @inline
function storeFour<T>(at: usize, step: usize, a: v128, b: v128, c: v128, d: v128): void {
  storeTwo<T>(at, step, low<T>(a, c), low<T>(b, d));
  storeTwo<T>(at + 2 * step, step, high<T>(a, c), high<T>(b, d));
}

/** Three stages for one load and store of four rows at `lower` and four at `upper`, which meet in reverse if `mirrored`. */
// @inline
function orderEight<T>(lower: usize, upper: usize, step: usize, mirrored: bool): void {
  const a = v128.load(lower);
  const b = v128.load(lower + step);
  const c = v128.load(lower + 2 * step);
  const d = v128.load(lower + 3 * step);
  const e = v128.load(mirrored ? upper + 3 * step : upper);
  const f = v128.load(mirrored ? upper + 2 * step : upper + step);
  const g = v128.load(mirrored ? upper + step : upper + 2 * step);
  const h = v128.load(mirrored ? upper : upper + 3 * step);
  storeFour<T>(lower, step, low<T>(a, e), low<T>(b, f), low<T>(c, g), low<T>(d, h));
  if (mirrored) storeFour<T>(upper, step, high<T>(d, h), high<T>(c, g), high<T>(b, f), high<T>(a, e));
  else storeFour<T>(upper, step, high<T>(a, e), high<T>(b, f), high<T>(c, g), high<T>(d, h));
}

/** The next row's place that has none of the bits of `skipped`. */
// @inline
function next(place: usize, skipped: usize): usize {
  return ((place | skipped) + 16) & ~skipped;
}

/** Makes each block of `size` bytes, whose halves are sorted, sorted as a whole. */
function mergeBlocks<T>(rows: usize, end: usize, size: usize): void {
  let step = size >> 3;
  for (let place: usize = 0, skipped = step * 7; place < end; place = next(place, skipped))
    orderEight<T>(rows + place, rows + (place ^ (5 * step - 16)), step, true);
  while (step >= 128) {
    step >>= 3;
    for (let place: usize = 0, skipped = step * 7; place < end; place = next(place, skipped))
      orderEight<T>(rows + place, rows + place + 4 * step, step, false);
  }
  if (step === 64) {
    for (let at = rows; at < rows + end; at += 64)
      storeFour<T>(at, 16, v128.load(at), v128.load(at, 16), v128.load(at, 32), v128.load(at, 48));
  } else if (step === 32) {
    for (let at = rows; at < rows + end; at += 32) storeTwo<T>(at, 16, v128.load(at), v128.load(at, 16));
  }
}

/** Sorts each column of `count` rows, which have room to grow to a power of two, and to four. */
export function sortColumns<T>(rows: usize, count: usize): void {
  const end = count << 4;
  const whole = max<usize>(usize(1) << (32 - clz(u32(end - 1))), 64);
  // The padding never moves, so exchanges within it are left out.
  for (let at = rows + end; at < rows + whole; at += 16)
    v128.store(at, isFloat<T>() ? f64x2.splat(Infinity) : i32x4.splat(-1));
  for (let at = rows; at < rows + end; at += 64) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);
    storeFour<T>(at, 16, low<T>(a, b), high<T>(a, b), high<T>(c, d), low<T>(c, d));
  }
  for (let size: usize = 128; size <= whole; size <<= 1) mergeBlocks<T>(rows, end, size);
}
