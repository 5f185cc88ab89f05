// The common number as a double, with no branch on its digits: up to 31 characters before any exponent, of which 19
// are significant. It accepts only what `scanDecimal` would, and rounds by the same code; anything else is left to that.
import { digitAt, JSON_GRAMMAR } from './decimal';
import { markFractional, output } from './output';
import { exactQuotient, infinityBits, roundProduct } from './to-float';

// V8 builds a constant vector afresh on each use, which costs three instructions; a load costs one.
const ZEROS = memory.data<u64>([0x3030303030303030, 0x3030303030303030], 16);
const NINES = memory.data<u64>([0x0909090909090909, 0x0909090909090909], 16);
const TENS = memory.data<u64>([0x0a010a010a010a01, 0x0a010a010a010a01], 16);
const HUNDREDS = memory.data<u64>([0x0001006400010064, 0x0001006400010064], 16);
const MYRIADS = memory.data<u64>([0x0001271000012710, 0x0001271000012710], 16);
/** The 32 bytes from offset n are zeros, and then n bytes of ones. */
const LAST_BYTES = memory.data<i64>([0, 0, 0, 0, -1, -1, -1, -1], 16);

// @inline
export function digitMask(at: usize): u32 {
  const digits = i8x16.sub(v128.load(at), v128.load(ZEROS));
  return i8x16.bitmask(i8x16.eq(i8x16.min_u(digits, v128.load(NINES)), digits));
}

/** Half of the 32 digits that end at `end`, as two numbers of eight. Those before the point are taken from one byte earlier. */
// @inline
export function eights(half: usize, end: usize, after: usize, count: usize): u64 {
  const from = end - 32 + half;
  const joined = v128.bitselect(v128.load(from), v128.load(from - 1), v128.load(LAST_BYTES + half + after));
  const digits = v128.and(i8x16.sub(joined, v128.load(ZEROS)), v128.load(LAST_BYTES + half + count));
  const fours = i32x4.dot_i16x8_s(i16x8.shr_u(i16x8.mul(digits, v128.load(TENS)), 8), v128.load(HUNDREDS));
  return i64x2.extract_lane(i32x4.dot_i16x8_s(i16x8.narrow_i32x4_u(fours, fours), v128.load(MYRIADS)), 0);
}

/** Writes the number at `start` to the output's next place, without taking it. Returns its end, or 0. */
// @inline
export function peekDouble(start: usize, grammar: i32, point: u32): usize {
  const minus = u32(load<u8>(start) === 0x2d);
  const others = ~(digitMask(start) | (digitMask(start + 16) << 16) | minus);
  const wholeEnd = ctz(others);
  const hasPoint = u32(u32(load<u8>(start + wholeEnd)) === point);
  const length = ctz(others & (others - hasPoint));
  const fraction = length - wholeEnd - hasPoint;
  const count = length - minus - hasPoint;
  // Each is negative if the number is too long, or lacks a digit before its point or after it.
  if (i32((31 - length) | (wholeEnd - minus - 1) | (fraction - hasPoint)) < 0) return 0;
  if (grammar === JSON_GRAMMAR && (u32(wholeEnd - minus > 1) & u32(load<u8>(start + minus) === 0x30)) !== 0) return 0;

  let end = start + length;
  const after = usize(select<u32>(fraction, 32, bool(hasPoint)));
  const lower = eights(16, end, after, count);
  let digits = (lower & 0xffffffff) * 100000000 + (lower >> 32);
  const isShort = count <= 15;
  if (!isShort) {
    const upper = rotl<u64>(eights(0, end, after, count), 32);
    if (upper >= 1000) return 0;
    digits += upper * 10000000000000000;
  }

  let power = -i32(fraction);
  const letter = load<u8>(end) | 0x20;
  const hasExponent = letter === 0x65 || (grammar !== JSON_GRAMMAR && letter === 0x64);
  if (hasExponent) {
    const sign = load<u8>(++end);
    end += usize(sign === 0x2d) | usize(sign === 0x2b);
    const first = end;
    let size = 0;
    for (; digitAt(end) <= 9; end++) size = size * 10 + digitAt(end);
    if (end - first - 1 > 2) return 0;
    power += select<i32>(-size, size, sign === 0x2d);
  }
  const bits = isShort && u32(-power) <= 18 ? exactQuotient(digits, -power) : roundProduct<f64>(digits, power);
  if (bits === infinityBits<f64>()) return 0;
  if (hasPoint | u32(hasExponent)) markFractional();
  else if (digits > u64(1) << 53) return 0;
  store<u64>(output, bits | (u64(minus) << 63));
  return end;
}
