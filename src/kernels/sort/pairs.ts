// Sorts two runs of words side by side in the network. Vectors have no minimum of 64-bit integers, so each word goes as
// the double whose sign and bits are its distance from a center.
import { SIGNS } from './keys';
import { sortColumns } from './network';

const INFINITY_BITS: u64 = 0x7ff0000000000000;
/** Words further apart than this would become NaN. */
export const WIDEST_SPAN: u64 = 2 * INFINITY_BITS;

// @inline
function toDoubles(words: v128, center: v128): v128 {
  const distances = i64x2.sub(words, center);
  return v128.or(i64x2.abs(distances), v128.and(distances, v128.load(SIGNS)));
}

// @inline
function toWords(doubles: v128, center: v128): v128 {
  const negative = f64x2.lt(doubles, f64x2.splat(0));
  return i64x2.add(i64x2.sub(v128.xor(f64x2.abs(doubles), negative), negative), center);
}

/**
 * Sorts the first `half` of `count` words, and the rest, which are as many or one fewer, to the same places at `to`.
 * They lie within half of `WIDEST_SPAN` from `center`.
 */
export function sortHalves(from: usize, to: usize, count: usize, center: u64, scratch: usize): void {
  const rows = (scratch + 63) & ~63;
  const centers = i64x2.splat(center);
  const half = (count + 1) >> 1;
  const second = half << 3;
  const end = rows + ((count >> 1) << 4);
  let read = from;
  for (let row = rows; row < end; row += 16, read += 8)
    v128.store(row, toDoubles(v128.load64_lane(read + second, v128.load64_zero(read), 1), centers));
  if (count & 1) v128.store(end, toDoubles(i64x2(load<u64>(read), center + INFINITY_BITS), centers));
  sortColumns<f64>(rows, half);
  let write = to;
  for (let row = rows; row < end; row += 16, write += 8) {
    const words = toWords(v128.load(row), centers);
    v128.store64_lane(write, words, 0);
    v128.store64_lane(write + second, words, 1);
  }
  if (count & 1) v128.store64_lane(write, toWords(v128.load(end), centers), 0);
}
