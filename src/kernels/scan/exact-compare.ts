// Settles, in exact arithmetic, the rare number whose first 19 digits leave its rounding open.
import { digitAt, digitCount, digitsEnd, digitsStart, exponent } from './decimal';

/** A tie between two doubles has at most 768 significant digits, so later ones only count as zero or not. */
const DECIDING_DIGITS: i32 = 770;
/** Either side stays below 2^2700. */
const LIMBS: i32 = 96;
const DECIMAL = memory.data(LIMBS * 4, 16);
const TIE = memory.data(LIMBS * 4, 16);

function multiplyAdd(big: usize, factor: u32, addend: u32): void {
  let carry = u64(addend);
  for (let at = big; at < big + LIMBS * 4; at += 4) {
    carry += u64(load<u32>(at)) * factor;
    store<u32>(at, u32(carry));
    carry >>= 32;
  }
}

function multiplyByPower(big: usize, base: u32, power: i32): void {
  let factor: u32 = 1;
  for (let done = 0; done < power; done++) {
    factor *= base;
    if (factor > 1 << 28) {
      multiplyAdd(big, factor, 0);
      factor = 1;
    }
  }
  multiplyAdd(big, factor, 0);
}

/** The sign of (the truncated number last read) - odd * 2^power. */
export function compareWithTie(odd: u64, power: i32): i32 {
  memory.fill(DECIMAL, 0, LIMBS * 4);
  memory.fill(TIE, 0, LIMBS * 4);
  store<u64>(TIE, odd);
  let taken = 0;
  let beyond = 0;
  for (let at = digitsStart; at < digitsEnd; at++) {
    const digit = digitAt(at);
    if (digit > 9) continue;
    if (taken < DECIDING_DIGITS) {
      multiplyAdd(DECIMAL, 10, digit);
      taken++;
    } else if (digit !== 0) {
      beyond = 1;
    }
  }
  const tens = exponent - (taken - digitCount);
  multiplyByPower(tens > 0 ? DECIMAL : TIE, 5, abs(tens));
  multiplyByPower(tens > power ? DECIMAL : TIE, 2, abs(tens - power));
  for (let offset = (LIMBS - 1) * 4; offset >= 0; offset -= 4) {
    const ours = load<u32>(DECIMAL + offset);
    const theirs = load<u32>(TIE + offset);
    if (ours !== theirs) return ours > theirs ? 1 : -1;
  }
  return beyond;
}
