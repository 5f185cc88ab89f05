// The working form of a number: a 128-bit significand whose leading bit is set, an exponent and a sign, in 24 bytes.
// Every operation rounds to odd, setting the last bit if anything was lost. Rounding such a result to binary128's
// 113 bits gives what rounding the exact one would, and the exponent has room for any step on the way.

export const BYTES: usize = 24;

// With no leading bit, the high word says what the number is. Zero is all zeros, apart from its sign.
export const ZERO: u64 = 0;
export const INFINITE: u64 = 1;
export const NOT_A_NUMBER: u64 = 2;

/** Beyond it, a number is an infinity or zero. Two such exponents add without overflow. */
const EXPONENT_BOUND: i32 = 1 << 29;

// @inline
export function lowOf(x: usize): u64 {
  return load<u64>(x);
}

// @inline
export function highOf(x: usize): u64 {
  return load<u64>(x, 8);
}

/** The power of two of the leading bit. */
// @inline
export function exponentOf(x: usize): i32 {
  return load<i32>(x, 16);
}

/** 1 if negative. */
// @inline
export function signOf(x: usize): i32 {
  return load<i32>(x, 20);
}

/** Finite, and not zero. */
// @inline
export function isOrdinary(high: u64): bool {
  return i64(high) < 0;
}

// @inline
export function put(out: usize, sign: i32, exponent: i32, high: u64, low: u64): void {
  store<u64>(out, low);
  store<u64>(out, high, 8);
  store<i32>(out, exponent, 16);
  store<i32>(out, sign, 20);
}

export function putSpecial(out: usize, sign: i32, kind: u64): void {
  put(out, kind === NOT_A_NUMBER ? 0 : sign, 0, kind, 0);
}

// @inline
export function putBounded(out: usize, sign: i32, exponent: i32, high: u64, low: u64): void {
  if (u32(exponent + EXPONENT_BOUND) < u32(2 * EXPONENT_BOUND)) put(out, sign, exponent, high, low);
  else putSpecial(out, sign, exponent > 0 ? INFINITE : ZERO);
}

/** `flip` is 1 to change the sign. */
// @inline
export function move(x: usize, flip: i32, out: usize): void {
  put(out, signOf(x) ^ flip, exponentOf(x), highOf(x), lowOf(x));
}

/** The bits that shifting `word` left by 0 to 63 pushes out. */
// @inline
export function pushedLeft(word: u64, shift: u64): u64 {
  return (word >> 1) >> (63 - shift);
}

// @inline
export function pushedRight(word: u64, shift: u64): u64 {
  return (word << 1) << (63 - shift);
}

/** Stores three words, of which the top bit stands for 2^exponent and need not be set. */
// @inline
export function putWords(out: usize, sign: i32, exponent: i32, first: u64, second: u64, third: u64): void {
  let power = exponent;
  let high = first;
  let low = second;
  let rest = third;
  while (high === 0 && (low | rest) !== 0) {
    high = low;
    low = rest;
    rest = 0;
    power -= 64;
  }
  const shift = clz(high);
  const last = (low << shift) | pushedLeft(rest, shift) | u64(rest << shift !== 0);
  if (high === 0) put(out, 0, 0, 0, 0);
  else put(out, sign, power - i32(shift), (high << shift) | pushedLeft(low, shift), last);
}

/** Whether |x| > |y|. NaN counts as the largest. */
// @inline
export function isLarger(x: usize, y: usize): bool {
  const xHigh = highOf(x);
  const yHigh = highOf(y);
  if (!isOrdinary(xHigh & yHigh)) return (isOrdinary(xHigh) ? 1 : 2 * xHigh) > (isOrdinary(yHigh) ? 1 : 2 * yHigh);
  if (exponentOf(x) !== exponentOf(y)) return exponentOf(x) > exponentOf(y);
  return xHigh !== yHigh ? xHigh > yHigh : lowOf(x) > lowOf(y);
}
