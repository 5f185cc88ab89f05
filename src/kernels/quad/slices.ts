// Cuts numbers into short integers that doubles multiply and add exactly, and joins the products. A line is a row of the
// left factor or a column of the right one; its numbers are all below half of its unit, 2^`unit`.
import { add } from './arithmetic';
import { BYTES, exponentOf, highOf, lowOf, move, putWords, signOf, ZERO } from './number';

/** A significand between zeros, so that any bits near it are one load. */
const PADDED = memory.data(48, 16) + 16;
const SUM = memory.data(2 * i32(BYTES), 8);
const PIECE = SUM + BYTES;
/** Smaller sizes are raised to this, so that a product is 0 only if a factor is. */
const LEAST_SIZE_POWER: i32 = -400;
/** Levels of 53 bits, at most 24 bits apart, that two words hold. */
const JOINED_LEVELS: i32 = 4;

/** Writes each number's size in units as a double, rounded down, and returns the unit. */
export function measureLine(from: usize, step: usize, count: i32, sizes: usize): i32 {
  let unit = i32.MIN_VALUE;
  for (let left = count, x = from; left > 0; left--, x += step) {
    if (highOf(x) !== ZERO) unit = max<i32>(unit, exponentOf(x) + 2);
  }
  for (let left = count, x = from, out = sizes; left > 0; left--, x += step, out += 8) {
    const field = u64(max<i32>(exponentOf(x) - unit, LEAST_SIZE_POWER) + 1022);
    store<u64>(out, highOf(x) === ZERO ? 0 : (field << 52) + (highOf(x) >> 11));
  }
  return unit === i32.MIN_VALUE ? 0 : unit;
}

/** Slice s of a number, from 0, counts 2^(-bits (s + 1)) units, is within 2^(bits - 1) of 0, and lies s `sliceStep`s on. */
export function sliceLine(
  from: usize,
  step: usize,
  count: i32,
  unit: i32,
  slices: i32,
  bits: i32,
  to: usize,
  sliceStep: isize,
): void {
  for (let left = count, x = from, out = to; left > 0; left--, x += step, out += 8) {
    store<u64>(PADDED, lowOf(x));
    store<u64>(PADDED, highOf(x), 8);
    const sign = 1 - 2 * signOf(x);
    const top = highOf(x) === ZERO ? 128 : 127 + unit - exponentOf(x);
    let carry = 0;
    for (let slice = slices - 1; slice >= 0; slice--) {
      const bit = min<i32>(top - bits * (slice + 1), 128);
      const digit = (i32(load<u64>(PADDED + (bit >> 3)) >> u64(bit & 7)) & ((1 << bits) - 1)) + carry;
      carry = i32(digit > 1 << (bits - 1));
      store<f64>(out + isize(slice) * sliceStep, f64(sign * (digit - (carry << bits))));
    }
  }
}

/** SUM = the sum over levels l of the double l `levelStep`s on, times 2^(power - bits l). */
// @inline
function joinLevels(from: usize, levelStep: usize, levels: i32, bits: i32, power: i32): void {
  for (let first = 0; first < levels; first += JOINED_LEVELS) {
    const end = min<i32>(first + JOINED_LEVELS, levels);
    let high: i64 = 0;
    let low: u64 = 0;
    for (let level = first; level < end; level++) {
      const value = i64(load<f64>(from + usize(level) * levelStep));
      high = (high << i64(bits)) + i64(low >> u64(64 - bits));
      low = (low << u64(bits)) + u64(value);
      high += (value >> 63) + i64(low < u64(value));
    }
    const mask = u64(high >> 63);
    const sizeHigh = (u64(high) ^ mask) + (mask & u64(low === 0));
    putWords(
      first === 0 ? SUM : PIECE,
      i32(mask & 1),
      power - bits * (end - 1) + 127,
      sizeHigh,
      (low ^ mask) - mask,
      0,
    );
    if (first > 0) add(SUM, PIECE, 0, SUM);
  }
}

/**
 * Joins a row of the product, and stores it (`mode` 0), adds it (1) or subtracts it (-1). `units` holds the columns'.
 * An entry whose first level is NaN is left alone.
 */
export function joinRow(
  from: usize,
  levelStep: usize,
  levels: i32,
  bits: i32,
  unit: i32,
  units: usize,
  to: usize,
  step: usize,
  count: i32,
  mode: i32,
): void {
  for (let at = 0, out = to; at < count; at++, out += step) {
    const entry = from + (usize(at) << 3);
    if (!(abs<f64>(load<f64>(entry)) >= 0)) continue;
    joinLevels(entry, levelStep, levels, bits, unit + load<i32>(units + (usize(at) << 2)) - 2 * bits);
    if (mode === 0) move(SUM, 0, out);
    else add(out, SUM, i32(mode < 0), out);
  }
}
