// A panel is `rows` x `width` numbers, row-major, with a byte of `flags` for each unless that address is 0. The loops go
// down two columns at a time. If `width` is odd, the last pair's second column is junk, and its results are not read.
// What is known of each column is kept in a table, whose rows `src/stats/sums/tables.ts` names.

/** From one row of a table to the next. */
export const ROW: usize = 8 * 1288;

/** How a panel's numbers are stored, as in `src/array/blocks.ts`. */
export enum Stored {
  Float64,
  Float32,
  Int32,
  Uint32,
  Int16,
  Uint16,
  Int8,
  Uint8,
  Int64,
  Uint64,
}

/** Two neighbouring numbers, widened to doubles. */
// @inline
export function loadPair<T>(at: usize): v128 {
  if (isFloat<T>()) return sizeof<T>() === 8 ? v128.load(at) : f64x2.promote_low_f32x4(v128.load64_zero(at));
  if (sizeof<T>() === 8) return f64x2(f64(load<T>(at)), f64(load<T>(at, 8)));
  if (sizeof<T>() === 4 && !isSigned<T>()) return f64x2.convert_low_i32x4_u(v128.load64_zero(at));
  if (sizeof<T>() === 4) return f64x2.convert_low_i32x4_s(v128.load64_zero(at));
  if (sizeof<T>() === 2) return f64x2.convert_low_i32x4_s(isSigned<T>() ? v128.load16x4_s(at) : v128.load16x4_u(at));
  return f64x2.convert_low_i32x4_s(i32x4.extend_low_i16x8_s(isSigned<T>() ? v128.load8x8_s(at) : v128.load8x8_u(at)));
}

/** All ones for each of two flags that is 1, and otherwise zeros. */
// @inline
export function loadFlags(at: usize): v128 {
  return i64x2.sub(i64x2.splat(0), i64x2.extend_low_i32x4_u(i32x4.extend_low_i16x8_u(v128.load8x8_u(at))));
}

/** What rounding took from `sum`, which is a + b. */
// @inline
export function sumError(a: v128, b: v128, sum: v128): v128 {
  const fromB = f64x2.sub(sum, a);
  return f64x2.add(f64x2.sub(a, f64x2.sub(sum, fromB)), f64x2.sub(b, fromB));
}

// @inline
export function swapped(pair: v128): v128 {
  return v128.shuffle<f64>(pair, pair, 1, 0);
}

// @inline
export function addTo(at: usize, terms: v128): void {
  v128.store(at, f64x2.add(v128.load(at), terms));
}

/** Two whole numbers below 2^31 in size, as doubles. */
// @inline
export function countsToDoubles(counts: v128): v128 {
  return f64x2.convert_low_i32x4_s(v128.shuffle<u32>(counts, counts, 0, 2, 0, 2));
}
