// Lays digits out as text. Stores run up to 50 bytes past the start, so the host leaves room.
import { smallPower } from '../common/powers-of-ten';

const ZEROS: u64 = 0x3030303030303030;
/** From here on an exponent is written, so that a float never looks like an integer beyond 2^53. */
const FIXED_BELOW_POWER: i32 = 15;
const FIXED_FROM_POWER: i32 = -5;

/** 0, 1, 2 and so on. */
const LANES = memory.data<u64>([0x0706050403020100, 0x0f0e0d0c0b0a0908, 0x1716151413121110, 0x1f1e1d1c1b1a1918], 16);

/** Eight digits, one to a byte, first digit lowest: split into fours, pairs and ones, all lanes at once. */
// @inline
function eightDigits(value: u64): u64 {
  const upper = (value * 109951163) >> 40;
  const fours = upper | ((value - upper * 10000) << 32);
  const hundreds = ((fours * 10486) >> 20) & 0x0000007f0000007f;
  const pairs = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((pairs * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((pairs - tens * 10) << 8);
}

// @inline
function digitCountOf(value: u64): i32 {
  const estimate = (i32(64 - clz(value)) * 1233) >> 12;
  return estimate + i32(value >= smallPower(estimate));
}

export function writeUnsigned(start: usize, value: u64): usize {
  if (value >= 100000000) {
    const at = writeUnsigned(start, value / 100000000);
    store<u64>(at, eightDigits(value % 100000000) | ZEROS);
    return at + 8;
  }
  const count = digitCountOf(value | 1);
  store<u64>(start, (eightDigits(value) | ZEROS) >> u64(64 - 8 * count));
  return start + count;
}

/** Writes digits * 10^exponent, for digits from 1 to 10^17 - 1, and returns the end. */
// @inline
export function writeDecimal(start: usize, digits: u64, exponent: i32): usize {
  const count = digitCountOf(digits);
  const power = exponent + count - 1;
  const padded = digits * smallPower(17 - count);
  const upper = padded / 100000000;
  const lead = u32(upper) / 100000000;
  const middle = eightDigits(upper - u64(lead) * 100000000);
  const last = eightDigits(padded - upper * 100000000);
  const rest = v128.or(i64x2(middle, last), i8x16.splat(48));
  const restCount = 32 - clz(i8x16.bitmask(i8x16.ne(rest, i8x16.splat(48))));

  if (power < FIXED_FROM_POWER || power >= FIXED_BELOW_POWER) {
    store<u16>(start, 0x2e30 + lead);
    v128.store(start, rest, 2);
    const at = start + 1 + usize(restCount) + usize(restCount > 0);
    store<u16>(at, power < 0 ? 0x2d65 : 0x2b65);
    return writeUnsigned(at + 2, u64(abs(power)));
  }
  // Values on both sides of 1 mix at random, so both layouts share one path. Below 1 the digits follow "0.000000", and
  // the stores that would make room for a point land past the end.
  const isSmall = power >> 31;
  const at = start + usize((1 - power) & isSmall);
  const point = start + usize(select<i32>(32, 1 + power, power < 0));
  store<u64>(start, 0x3030303030302e30);
  store<u8>(at, 48 + lead);
  v128.store(at, rest, 1);
  store<u8>(point, 0x2e);
  v128.store(point, i8x16.swizzle(rest, v128.load(LANES + usize(power & ~isSmall))), 1);
  return at + 1 + usize(select<i32>(restCount + 1 + isSmall, power, restCount > power));
}
