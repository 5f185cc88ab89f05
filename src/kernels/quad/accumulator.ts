// One exact sum of numbers and products: a long integer with a limb for every 16 bits, whose carries wait.
import { add, multiply } from './arithmetic';
import { BYTES, exponentOf, highOf, isOrdinary, lowOf, move, putSpecial, putWords, signOf, ZERO } from './number';

/** The first limb stands for 2^-REACH. Any product of two binary128 numbers is far inside. */
const REACH: i32 = 1 << 16;
const LIMB_COUNT: i32 = (2 * REACH) / 16 + 32;
/** A term adds less than 2^47 to a limb. */
const TERMS_BETWEEN_CARRIES: i32 = 1 << 15;
/** Above the last limb written, for its own upper bits and the carries of 2^31 terms. */
const SPARE_LIMBS: i32 = 6;

const LIMBS = memory.data(8 * LIMB_COUNT, 16);
/** The sum's magnitude as a little-endian integer, after three words of zeros. */
const DIGITS = memory.data(24 + 2 * LIMB_COUNT, 16) + 24;
/** The rounded sum of the terms that are out of reach or not finite. */
const OUTLIERS = memory.data(i32(BYTES), 8);
const PRODUCT = memory.data(i32(BYTES), 8);

let lowest: i32 = LIMB_COUNT;
let highest: i32 = 0;
let terms: i32 = 0;

// @inline
function limbAt(limb: i32): usize {
  return LIMBS + (usize(limb) << 3);
}

function carryLimbs(): void {
  let carry: i64 = 0;
  const end = limbAt(highest + SPARE_LIMBS - 1);
  for (let at = limbAt(lowest); at < end; at += 8) {
    carry += load<i64>(at);
    store<i64>(at, carry & 0xffff);
    carry >>= 16;
  }
  store<i64>(end, load<i64>(end) + carry);
  terms = 0;
}

/** Notes a term of `digits` 32-bit digits from `bit` on, and gives its first limb. */
// @inline
function claim(bit: i32, digits: i32): usize {
  if (++terms === TERMS_BETWEEN_CARRIES) carryLimbs();
  lowest = min<i32>(lowest, bit >> 4);
  highest = max<i32>(highest, (bit >> 4) + 2 * digits - 2);
  return limbAt(bit >> 4);
}

// @inline
function weightOf(bit: i32, sign: i32): i64 {
  return i64(1 - 2 * sign) << i64(bit & 15);
}

// @inline
function addDigit(at: usize, digit: u64, weight: i64): void {
  store<i64>(at, load<i64>(at) + i64(digit & 0xffffffff) * weight);
}

export function addValues(from: usize, step: usize, count: i32): void {
  for (let left = count, x = from; left > 0; left--, x += step) {
    const high = highOf(x);
    const bit = exponentOf(x) - 127 + REACH;
    if (!isOrdinary(high) || u32(bit) >= u32(2 * REACH)) {
      if (high !== ZERO) add(OUTLIERS, x, 0, OUTLIERS);
      continue;
    }
    const at = claim(bit, 4);
    const weight = weightOf(bit, signOf(x));
    addDigit(at, lowOf(x), weight);
    addDigit(at + 16, lowOf(x) >> 32, weight);
    addDigit(at + 32, high, weight);
    addDigit(at + 48, high >> 32, weight);
  }
}

/** Adds each x y, or with a `flip` of 1 subtracts it. */
export function addProducts(xFrom: usize, xStep: usize, yFrom: usize, yStep: usize, count: i32, flip: i32): void {
  for (let left = count, x = xFrom, y = yFrom; left > 0; left--, x += xStep, y += yStep) {
    const bit = exponentOf(x) + exponentOf(y) - 254 + REACH;
    if (!isOrdinary(highOf(x) & highOf(y)) || u32(bit) >= u32(2 * REACH)) {
      multiply(x, y, PRODUCT);
      if (highOf(PRODUCT) !== ZERO) add(OUTLIERS, PRODUCT, flip, OUTLIERS);
      continue;
    }
    const at = claim(bit, 8);
    const weight = weightOf(bit, signOf(x) ^ signOf(y) ^ flip);
    // Long multiplication: each of y's digits finishes one digit of the product, and leaves four in hand.
    let first: u64 = 0;
    let second: u64 = 0;
    let third: u64 = 0;
    let fourth: u64 = 0;
    for (let place: usize = 0; place < 4; place++) {
      const digit = u64(load<u32>(y + (place << 2)));
      const done = digit * u64(load<u32>(x)) + first;
      addDigit(at + (place << 4), done, weight);
      first = digit * u64(load<u32>(x, 4)) + second + (done >> 32);
      second = digit * u64(load<u32>(x, 8)) + third + (first >> 32);
      third = digit * u64(load<u32>(x, 12)) + fourth + (second >> 32);
      fourth = third >> 32;
      first &= 0xffffffff;
      second &= 0xffffffff;
      third &= 0xffffffff;
    }
    addDigit(at + 64, first, weight);
    addDigit(at + 80, second, weight);
    addDigit(at + 96, third, weight);
    addDigit(at + 112, fourth, weight);
  }
}

/** Writes `sign` times the sum to `DIGITS`, and says whether that is negative. */
// @inline
function writeDigits(count: i32, sign: i64): bool {
  let carry: i64 = 0;
  for (let at = limbAt(lowest), to = DIGITS, left = count; left > 0; left--, at += 8, to += 2) {
    carry += sign * load<i64>(at);
    store<u16>(to, u16(carry));
    carry >>= 16;
  }
  return carry < 0;
}

/** Rounds the sum so far. */
export function subtotal(out: usize): void {
  if (lowest > highest) {
    move(OUTLIERS, 0, out);
    return;
  }
  let count = highest + SPARE_LIMBS - lowest;
  // The top limbs nearly always tell the sign, which saves a second pass.
  let sign = i32(load<i64>(limbAt(highest)) < 0);
  if (writeDigits(count, i64(1 - 2 * sign))) {
    sign ^= 1;
    writeDigits(count, i64(1 - 2 * sign));
  }
  while (count > 0 && load<u16>(DIGITS + usize(2 * count - 2)) === 0) count--;
  const end = DIGITS + usize(2 * count);
  let lost: u64 = 0;
  for (let at = end - 32; at + 8 > DIGITS; at -= 8) lost |= load<u64>(at);
  const exponent = 16 * (lowest + count) - 1 - REACH;
  putWords(out, sign, exponent, load<u64>(end - 8), load<u64>(end - 16), load<u64>(end - 24) | u64(lost !== 0));
  if (highOf(OUTLIERS) !== ZERO) add(out, OUTLIERS, 0, out);
}

/** Rounds the sum, and starts the next from 0. */
export function total(out: usize): void {
  subtotal(out);
  for (let limb = lowest; limb < highest + SPARE_LIMBS; limb += 2) v128.store(limbAt(limb), i64x2.splat(0));
  putSpecial(OUTLIERS, 0, ZERO);
  lowest = LIMB_COUNT;
  highest = 0;
  terms = 0;
}
