// Appends the number last read to the output, as the element type that the host chose.
import { smallPower } from '../common/powers-of-ten';
import {
  digitAt,
  digitsEnd,
  digitsStart,
  exponent,
  FRACTIONAL,
  form,
  INFINITE,
  negative,
  significand,
  truncated,
  WHOLE,
} from './decimal';
import { infinityBits, magnitudeBits } from './to-float';

/** Joins the forms in `seen` when a whole number is beyond 2^53. */
const BEYOND_DOUBLE: i32 = 16;

export let output: usize = 0;
export let outputEnd: usize = 0;
export let itemBytes: usize = 8;
export let floating: bool = true;
let refuseOverflow: bool = false;
let greatest: u64 = 0;
let leastMagnitude: u64 = 0;
let seen: i32 = 0;

export function chooseFloat(bytes: usize, overflowIsError: bool): void {
  floating = true;
  itemBytes = bytes;
  refuseOverflow = overflowIsError;
  seen = 0;
}

export function chooseInteger(bytes: usize, least: i64, most: u64): void {
  floating = false;
  itemBytes = bytes;
  leastMagnitude = u64(-least);
  greatest = most;
}

export function setOutput(start: usize, end: usize): void {
  output = start;
  outputEnd = end;
}

export function outputAt(): usize {
  return output;
}

// @inline
export function takesDoubles(): bool {
  return floating && itemBytes === 8;
}

// @inline
export function markFractional(): void {
  seen |= FRACTIONAL;
}

/** Keeps the double that `peekDouble` wrote. */
// @inline
export function takeDouble(): void {
  output += 8;
}

/** Whether all floats so far were written as integers, and one of them is beyond 2^53. */
export function wantsIntegers(): bool {
  return seen === (WHOLE | BEYOND_DOUBLE);
}

// @inline
function appendFloat<F>(): bool {
  let bits = infinityBits<F>();
  if (form <= FRACTIONAL) {
    bits = magnitudeBits<F>();
    if (refuseOverflow && bits === infinityBits<F>()) return false;
    if (form === WHOLE && significand > u64(1) << 53) seen |= BEYOND_DOUBLE;
  } else if (form !== INFINITE) {
    bits |= bits >> 1;
  }
  seen |= form;
  store<u64>(output, bits | (u64(negative) << (8 * sizeof<F>() - 1)));
  output += sizeof<F>();
  return true;
}

/** The twentieth digit, which only the largest uint64 values need, or 10 if anything but zeros follows it. */
function twentiethDigit(): u32 {
  let count = 0;
  let found: u32 = 0;
  for (let at = digitsStart; at < digitsEnd; at++) {
    const digit = digitAt(at);
    if (digit > 9) continue;
    if (++count === 20) found = digit;
    else if (count > 20 && digit !== 0) return 10;
  }
  return found;
}

function appendInteger(): bool {
  if (form > FRACTIONAL) return false;
  let value = significand;
  if (value !== 0 && exponent !== 0) {
    if (abs(exponent) > 19 || (truncated && exponent !== 1)) return false;
    const power = smallPower(abs(exponent));
    const last = u64(truncated ? twentiethDigit() : 0);
    if (exponent < 0 ? value % power !== 0 : last > 9 || value > (u64.MAX_VALUE - last) / power) return false;
    value = exponent < 0 ? value / power : value * power + last;
  } else if (truncated) {
    return false;
  }
  if (value > (negative ? leastMagnitude : greatest)) return false;
  // Narrower types take the low bytes; the next value overwrites the rest.
  store<u64>(output, negative ? 0 - value : value);
  output += itemBytes;
  return true;
}

/** False, with nothing appended, if the element type cannot hold the number. */
export function appendNumber(): bool {
  if (!floating) return appendInteger();
  return itemBytes === 8 ? appendFloat<f64>() : appendFloat<f32>();
}

/** NaN, or a placeholder of 0 for an integer type. */
export function appendMissing(): void {
  store<u64>(output, floating ? (itemBytes === 8 ? 0x7ff8000000000000 : 0x7fc00000) : 0);
  output += itemBytes;
  seen |= FRACTIONAL;
}
