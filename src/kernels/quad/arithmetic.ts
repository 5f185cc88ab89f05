// The basic operations, with IEEE 754's zeros, infinities and NaN. A result may take the place of an operand.
import { multiplyHigh } from '../common/wide-multiply';
import {
  exponentOf,
  highOf,
  INFINITE,
  isLarger,
  isOrdinary,
  lowOf,
  move,
  NOT_A_NUMBER,
  pushedRight,
  put,
  putBounded,
  putSpecial,
  putWords,
  signOf,
  ZERO,
} from './number';

function addSpecial(x: usize, y: usize, flip: i32, out: usize): void {
  const ySign = signOf(y) ^ flip;
  if (highOf(x) === highOf(y)) {
    putSpecial(out, signOf(x) & ySign, highOf(x) === INFINITE && signOf(x) !== ySign ? NOT_A_NUMBER : highOf(x));
  } else if (isLarger(x, y)) move(x, 0, out);
  else move(y, flip, out);
}

/** x + y, or x - y if `flip` is 1. */
export function add(x: usize, y: usize, flip: i32, out: usize): void {
  if (!isOrdinary(highOf(x) & highOf(y))) {
    addSpecial(x, y, flip, out);
    return;
  }
  const swaps = isLarger(y, x);
  const large = select<usize>(y, x, swaps);
  const small = select<usize>(x, y, swaps);
  const sign = signOf(large) ^ (flip & i32(swaps));
  const exponent = exponentOf(large);
  let gap = min<i32>(exponent - exponentOf(small), 191);
  let high = highOf(small);
  let low = lowOf(small);
  let rest: u64 = 0;
  for (; gap >= 64; gap -= 64) {
    rest = low | u64(rest !== 0);
    low = high;
    high = 0;
  }
  const shift = u64(gap);
  rest = (rest >> shift) | pushedRight(low, shift) | u64(pushedRight(rest, shift) !== 0);
  low = (low >> shift) | pushedRight(high, shift);
  high >>= shift;

  // Signs mix at random, so both cases share one path: to subtract, add the complement and 1.
  const differ = u64(signOf(x) ^ signOf(y) ^ flip);
  const mask = -differ;
  const third = (rest ^ mask) + differ;
  const lowTerm = (low ^ mask) + (differ & u64(rest === 0));
  const second = lowOf(large) + lowTerm;
  const carry = u64(second < lowTerm) | (differ & u64((rest | low) === 0));
  const partial = highOf(large) + (high ^ mask);
  const first = partial + carry;
  const over = (u64(partial < highOf(large)) | u64(first < carry)) & ~mask;
  putWords(
    out,
    sign,
    exponent + i32(over),
    (first >> over) | (over << 63),
    (second >> over) | ((first & over) << 63),
    third | (second & over),
  );
}

export function multiply(x: usize, y: usize, out: usize): void {
  const sign = signOf(x) ^ signOf(y);
  const a = highOf(x);
  const b = highOf(y);
  if (!isOrdinary(a & b)) {
    const isUndefined = a === NOT_A_NUMBER || b === NOT_A_NUMBER || ((a | b) === INFINITE && a !== b);
    putSpecial(out, sign, isUndefined ? NOT_A_NUMBER : a === ZERO || b === ZERO ? ZERO : INFINITE);
    return;
  }
  const c = lowOf(x);
  const d = lowOf(y);
  const ad = a * d;
  const crossed = ad + b * c;
  const third = crossed + multiplyHigh(c, d);
  // The high word of a product is at most 2^64 - 2, so it can take a carry.
  const adHigh = multiplyHigh(a, d) + u64(crossed < ad);
  const crossedHigh = adHigh + (multiplyHigh(b, c) + u64(third < crossed));
  const second = crossedHigh + a * b;
  const first = multiplyHigh(a, b) + u64(crossedHigh < adHigh) + u64(second < crossedHigh);
  const shift = (first >> 63) ^ 1;
  const high = (first << shift) | ((second >> 63) & shift);
  const low = (second << shift) | u64((third | (c * d)) !== 0);
  putBounded(out, sign, exponentOf(x) + exponentOf(y) + 1 - i32(shift), high, low);
}

/** Long division, 32 bits at a time. */
export function divide(x: usize, y: usize, out: usize): void {
  const sign = signOf(x) ^ signOf(y);
  const divisorHigh = highOf(y);
  const divisorLow = lowOf(y);
  let high = highOf(x);
  let low = lowOf(x);
  if (!isOrdinary(high & divisorHigh)) {
    const isUndefined = high === NOT_A_NUMBER || divisorHigh === NOT_A_NUMBER || high === divisorHigh;
    putSpecial(out, sign, isUndefined ? NOT_A_NUMBER : high === ZERO || divisorHigh === INFINITE ? ZERO : INFINITE);
    return;
  }
  const whole = u64(high > divisorHigh || (high === divisorHigh && low >= divisorLow));
  if (whole) {
    high -= divisorHigh + u64(low < divisorLow);
    low -= divisorLow;
  }
  let first: u64 = 0;
  let second: u64 = 0;
  for (let step = 0; step < 4; step++) {
    // Never too large, and too small by a few at most.
    let digit = high / ((divisorHigh >> 32) + 1);
    const takenLow = digit * divisorLow;
    const takenPart = multiplyHigh(digit, divisorLow) + u64(low << 32 < takenLow);
    const takenHigh = digit * divisorHigh + takenPart;
    const shifted = (high << 32) | (low >> 32);
    let top = (high >> 32) - multiplyHigh(digit, divisorHigh) - u64(takenHigh < takenPart) - u64(shifted < takenHigh);
    high = shifted - takenHigh;
    low = (low << 32) - takenLow;
    for (; top !== 0 || high > divisorHigh || (high === divisorHigh && low >= divisorLow); digit++) {
      top -= u64(high < divisorHigh || (high === divisorHigh && low < divisorLow));
      high -= divisorHigh + u64(low < divisorLow);
      low -= divisorLow;
    }
    first = (first << 32) | (second >> 32);
    second = (second << 32) | digit;
  }
  const last = (second >> whole) | ((first & whole) << 63) | u64((high | low | (second & whole)) !== 0);
  putBounded(out, sign, exponentOf(x) - exponentOf(y) - 1 + i32(whole), (first >> whole) | (whole << 63), last);
}

/** A bit at a time. It stops at 126 bits, whose remainder still fits two words. */
export function squareRoot(x: usize, out: usize): void {
  let high = highOf(x);
  let low = lowOf(x);
  if (signOf(x) || !isOrdinary(high)) {
    putSpecial(out, signOf(x), signOf(x) && high !== ZERO ? NOT_A_NUMBER : high);
    return;
  }
  let rootHigh: u64 = 0;
  let rootLow: u64 = 0;
  let restHigh: u64 = 0;
  let restLow: u64 = 0;
  // Bits come down in pairs, but the first is alone if the exponent is even.
  for (let step = 0, bits = u64(1 + (exponentOf(x) & 1)); step < 126; step++, bits = 2) {
    restHigh = (restHigh << 2) | (restLow >> 62);
    restLow = (restLow << 2) | (high >> (64 - bits));
    high = (high << bits) | (low >> (64 - bits));
    low <<= bits;
    const trialHigh = (rootHigh << 2) | (rootLow >> 62);
    const trialLow = (rootLow << 2) | 1;
    const taken = trialHigh + u64(restLow < trialLow);
    const fits = u64(restHigh >= taken);
    restHigh -= taken & -fits;
    restLow -= trialLow & -fits;
    rootHigh = (rootHigh << 1) | (rootLow >> 63);
    rootLow = (rootLow << 1) | fits;
  }
  put(out, 0, exponentOf(x) >> 1, (rootHigh << 2) | (rootLow >> 62), (rootLow << 2) | u64((restHigh | restLow) !== 0));
}
