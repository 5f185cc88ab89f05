// Passes over a block of rows, each of `n` doubles. They work in pairs, so where n is odd they read and write one double
// past each row and each vector, which must be there to spare.

export { addGradient } from './gradient';

/** Widens each column's range. Returns whether every entry is finite. */
export function widenRanges(rows: usize, n: usize, from: usize, least: usize, most: usize): bool {
  const bytes = n << 3;
  let spoiled = f64x2.splat(0);
  for (let row = from; row < from + rows * bytes; row += bytes) {
    for (let at: usize = 0; at < bytes; at += 16) {
      const value = v128.load(row + at);
      spoiled = v128.or(spoiled, f64x2.sub(value, value));
      v128.store(least + at, f64x2.pmin(v128.load(least + at), value));
      v128.store(most + at, f64x2.pmax(v128.load(most + at), value));
    }
  }
  return !v128.any_true(spoiled);
}

/** Writes `ones` 1s and then (row - origins) factors for each row, and adds each column's squares to `squares`. */
export function moveRows(
  rows: usize,
  n: usize,
  from: usize,
  to: usize,
  ones: usize,
  origins: usize,
  factors: usize,
  squares: usize,
): void {
  const bytes = n << 3;
  for (let i: usize = 0, row = from, write = to; i < rows; i++, row += bytes, write += bytes) {
    for (let k: usize = 0; k < ones; k++, write += 8) store<f64>(write, 1);
    for (let at: usize = 0; at < bytes; at += 16) {
      const value = f64x2.mul(f64x2.sub(v128.load(row + at), v128.load(origins + at)), v128.load(factors + at));
      v128.store(write + at, value);
      v128.store(squares + at, f64x2.add(v128.load(squares + at), f64x2.mul(value, value)));
    }
  }
}

/** Writes each row times the root of its weight. */
export function weighRows(rows: usize, n: usize, from: usize, to: usize, weights: usize): void {
  const bytes = n << 3;
  for (let i: usize = 0, row: usize = 0; i < rows; i++, row += bytes) {
    const root = f64x2.splat(sqrt(load<f64>(weights + (i << 3))));
    for (let at = row; at < row + bytes; at += 16) v128.store(to + at, f64x2.mul(v128.load(from + at), root));
  }
}
