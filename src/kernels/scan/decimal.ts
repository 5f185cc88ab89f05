// Reads the syntax of one number. Loads run up to 33 bytes either side of it, so the host pads its text.
import { smallPower } from '../common/powers-of-ten';

/** RFC 8259, with NaN and Infinity as Python writes them. */
export const JSON_GRAMMAR: i32 = 0;
/** Fortran's spellings. */
export const FORTRAN_GRAMMAR: i32 = 1;
/** As Fortran's, but an exponent with no letter needs a decimal point, so that 2024-01 is not a number. */
export const TABLE_GRAMMAR: i32 = 2;

export const WHOLE: i32 = 1;
export const FRACTIONAL: i32 = 2;
export const INFINITE: i32 = 4;
export const NOT_A_NUMBER: i32 = 8;

/** As many as a u64 always holds. */
const KEPT_DIGITS: i32 = 19;
const EXPONENT_BOUND: i64 = 1 << 30;

// The last number read is significand * 10^exponent, and a little more if truncated.
export let form: i32 = 0;
export let negative: bool = false;
export let significand: u64 = 0;
export let exponent: i32 = 0;
export let truncated: bool = false;
/** At least the number of digits in `significand`. */
export let digitCount: i32 = 0;
/** Where the significant digits lie, a decimal point perhaps among them. Set only if truncated. */
export let digitsStart: usize = 0;
export let digitsEnd: usize = 0;

// @inline
export function digitAt(at: usize): u32 {
  return u32(load<u8>(at)) - 48;
}

/** The number in the first `count` lanes of `digits`: align them right, then join pairs, fours and eights. */
// @inline
function joinSixteen(digits: v128, count: i32): u64 {
  const lanes = i8x16(-16, -15, -14, -13, -12, -11, -10, -9, -8, -7, -6, -5, -4, -3, -2, -1);
  const aligned = i8x16.swizzle(digits, i8x16.add(lanes, i8x16.splat(i8(count))));
  const pairs = i16x8.shr_u(i16x8.mul(aligned, i16x8.splat(0x0a01)), 8);
  const fours = i32x4.dot_i16x8_s(pairs, i32x4.splat(0x00010064));
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_u(fours, fours), i32x4.splat(0x00012710));
  const both = u64(i64x2.extract_lane(eights, 0));
  return (both & 0xffffffff) * 100000000 + (both >> 32);
}

// @inline
function leadingDigits(digits: v128): i32 {
  return ctz(~i8x16.bitmask(i8x16.eq(i8x16.min_u(digits, i8x16.splat(9)), digits)));
}

function spells(at: usize, word: u64, length: i32, anyCase: bool): bool {
  const text = load<u64>(at) | (anyCase ? 0x2020202020202020 : 0);
  return (text ^ word) << u64(64 - 8 * length) === 0;
}

function scanWord(at: usize, grammar: i32): usize {
  const anyCase = grammar !== JSON_GRAMMAR;
  // Little-endian "infinity" or "Infinity", "inf", and "nan" or "NaN".
  form = INFINITE;
  if (spells(at, anyCase ? 0x7974696e69666e69 : 0x7974696e69666e49, 8, anyCase)) return at + 8;
  if (anyCase && spells(at, 0x666e69, 3, true)) return at + 3;
  form = NOT_A_NUMBER;
  return spells(at, anyCase ? 0x6e616e : 0x4e614e, 3, anyCase) ? at + 3 : 0;
}

/** For more digits than a u64 holds: keeps the leading significant ones. */
function keepLeadingDigits(start: usize, end: usize): void {
  let at = start;
  while (at < end && digitAt(at) - 1 > 8) at++;
  digitsStart = at;
  digitsEnd = end;
  significand = 0;
  digitCount = 0;
  for (; at < end; at++) {
    const digit = digitAt(at);
    if (digit > 9) continue;
    if (digitCount < KEPT_DIGITS) {
      significand = significand * 10 + digit;
      digitCount++;
    } else {
      exponent++;
      if (digit !== 0) truncated = true;
    }
  }
}

/** Reads an exponent at `start`, if there is one, and returns its end. */
function scanExponent(start: usize, grammar: i32, hasPoint: bool): usize {
  const letter = load<u8>(start) | 0x20;
  const lettered = letter === 0x65 || (grammar !== JSON_GRAMMAR && (letter === 0x64 || letter === 0x71));
  let at = start + usize(lettered);
  const sign = load<u8>(at);
  const signed = sign === 0x2d || sign === 0x2b;
  if (!lettered && !(signed && (grammar === FORTRAN_GRAMMAR || (grammar === TABLE_GRAMMAR && hasPoint)))) return start;
  at += usize(signed);
  if (digitAt(at) > 9) return start;
  let power: i64 = 0;
  for (; digitAt(at) <= 9; at++) power = min<i64>(power * 10 + digitAt(at), EXPONENT_BOUND);
  exponent += i32(sign === 0x2d ? -power : power);
  form = FRACTIONAL;
  return at;
}

/** Reads the longest number at `start`, whose decimal mark is `point`. Returns its end, or 0 if there is none. */
export function scanDecimal(start: usize, grammar: i32, point: u32): usize {
  const sign = load<u8>(start);
  negative = sign === 0x2d;
  const first = start + (usize(sign === 0x2d) | (usize(sign === 0x2b) & usize(grammar !== JSON_GRAMMAR)));
  let at = first;
  let value: u64 = 0;
  for (; digitAt(at) <= 9; at++) value = value * 10 + digitAt(at);
  const whole = i32(at - first);
  const hasPoint = u32(load<u8>(at)) === point;
  let fraction = 0;
  if (hasPoint) {
    at++;
    let count = 0;
    do {
      const digits = i8x16.sub(v128.load(at), i8x16.splat(48));
      count = leadingDigits(digits);
      value = value * smallPower(count) + joinSixteen(digits, count);
      fraction += count;
      at += count;
    } while (count === 16);
  }
  if (whole + fraction === 0) return hasPoint ? 0 : scanWord(first, grammar);
  if (grammar === JSON_GRAMMAR) {
    if (whole === 0 || (hasPoint && fraction === 0) || (whole > 1 && digitAt(first) === 0)) return 0;
  }
  form = hasPoint ? FRACTIONAL : WHOLE;
  significand = value;
  exponent = -fraction;
  digitCount = whole + fraction;
  truncated = false;
  if (whole + fraction > KEPT_DIGITS) keepLeadingDigits(first, at);
  const next = load<u8>(at);
  // Blanks, commas and line ends cannot start an exponent.
  return next > 0x2c || next === 0x2b ? scanExponent(at, grammar, hasPoint) : at;
}
