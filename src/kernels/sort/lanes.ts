// Sorts short lanes of doubles where they are, two at a time in the network. They need no keys, which would cost as much
// again to make and to undo.
import { SIGNS } from './keys';
import { sortColumns } from './network';

const INFINITIES = memory.data<f64>([Infinity, Infinity], 16);

// @inline
function endInNaN(end: usize, count: i64): void {
  for (let at = end - (usize(count) << 3); at < end; at += 8) store<f64>(at, NaN);
}

/** NaN goes last either way, and -0 becomes 0. Returns whether there was a -0. `rows` is scratch. */
export function sortDoubleLanes(values: usize, lanes: usize, length: usize, reverse: bool, rows: usize): bool {
  const direction = f64x2.splat(reverse ? -1 : 1);
  const signs = v128.load(SIGNS);
  const infinities = v128.load(INFINITIES);
  const bytes = length << 3;
  const last = values + (lanes - 1) * bytes;
  const end = rows + (length << 4);
  let negativeZeros = i64x2.splat(0);
  for (let first = values; first <= last; first += 2 * bytes) {
    // An odd last lane is sorted twice.
    const second = min(bytes, last - first);
    let nans = i64x2.splat(0);
    for (let row = rows, at = first; row < end; row += 16, at += 8) {
      const given = v128.load64_lane(at + second, v128.load64_zero(at), 1);
      negativeZeros = v128.or(negativeZeros, i64x2.eq(given, signs));
      nans = i64x2.sub(nans, f64x2.ne(given, given));
      // This minimum is its first operand where the other is NaN.
      v128.store(row, f64x2.pmin(infinities, f64x2.mul(given, direction)));
    }
    sortColumns<f64>(rows, length);
    for (let row = rows, at = first; row < end; row += 16, at += 8) {
      const sorted = f64x2.add(f64x2.mul(v128.load(row), direction), f64x2.splat(0));
      v128.store64_lane(at, sorted, 0);
      v128.store64_lane(at + second, sorted, 1);
    }
    endInNaN(first + bytes, i64x2.extract_lane(nans, 0));
    endInNaN(first + second + bytes, i64x2.extract_lane(nans, 1));
  }
  return v128.any_true(negativeZeros);
}
