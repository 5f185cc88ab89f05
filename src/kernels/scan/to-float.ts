// Rounds the number last read, once, to f32 or f64: Clinger's exact case, then Eisel-Lemire, then exact arithmetic.
import { smallPower, widePowerAt } from '../common/powers-of-ten';
import { multiplyHigh } from '../common/wide-multiply';
import { digitCount, exponent, significand, truncated } from './decimal';
import { compareWithTie } from './exact-compare';

// @inline
function fractionBits<F>(): i32 {
  return sizeof<F>() === 8 ? 52 : 23;
}

// @inline
function bias<F>(): i32 {
  return sizeof<F>() === 8 ? 1023 : 127;
}

// @inline
export function infinityBits<F>(): u64 {
  return u64(2 * bias<F>() + 1) << fractionBits<F>();
}

/** The bits of digits * 10^power. Mushtak and Lemire proved that 128 bits of the power always suffice. */
// @inline
export function roundProduct<F>(digits: u64, power: i32): u64 {
  if (digits === 0 || power < -342) return 0;
  if (power > 308) return infinityBits<F>();
  const zeros = clz(digits);
  const scaled = digits << zeros;
  const entry = widePowerAt(power);
  let high = multiplyHigh(scaled, load<u64>(entry, 8));
  let low = scaled * load<u64>(entry, 8);
  const spare = u64.MAX_VALUE >> (fractionBits<F>() + 3);
  if ((high & spare) === spare) {
    const more = multiplyHigh(scaled, load<u64>(entry));
    low += more;
    high += u64(low < more);
  }
  const top = high >> 63;
  const shift = top + 61 - fractionBits<F>();
  // One bit longer than the result's significand.
  let bits = high >> shift;
  const biased = ((217706 * power) >> 16) + 63 + i32(top) - i32(zeros) + bias<F>();
  if (biased <= 0) return biased < -62 ? 0 : ((bits >> u64(1 - biased)) + 1) >> 1;
  if (low <= 1 && (bits & 3) === 1 && bits << shift === high) {
    // Only for these powers is the product exact, and so a true tie.
    if (sizeof<F>() === 8 ? power >= -4 && power <= 23 : power >= -17 && power <= 10) bits--;
  }
  return min<u64>((u64(biased - 1) << fractionBits<F>()) + ((bits + 1) >> 1), infinityBits<F>());
}

/** The number lies between `significand` and the next one up, and the former rounds to `below`. */
function roundTruncated<F>(below: u64): u64 {
  if (roundProduct<F>(significand + 1, exponent) === below) return below;
  const biased = max(i32(below >> fractionBits<F>()), 1);
  const whole = below - (u64(biased - 1) << fractionBits<F>());
  const side = compareWithTie(2 * whole + 1, biased - bias<F>() - fractionBits<F>() - 1);
  return below + (side === 0 ? below & 1 : u64(side > 0));
}

/** The bits of digits / 10^tens, for up to 15 digits and 18 tens. Both are exact as doubles, so this rounds once. */
// @inline
export function exactQuotient(digits: u64, tens: i32): u64 {
  return reinterpret<u64>(f64(i64(digits)) / f64(i64(smallPower(tens))));
}

/** The bits of the magnitude of the finite number last read. */
// @inline
export function magnitudeBits<F>(): u64 {
  if (sizeof<F>() === 8 && digitCount <= 15 && u32(-exponent) <= 18) {
    return exactQuotient(significand, -exponent);
  }
  const bits = roundProduct<F>(significand, exponent);
  return truncated ? roundTruncated<F>(bits) : bits;
}
