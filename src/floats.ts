/** Exact operations on doubles, which the routines use to keep clear of overflow and underflow. */

const LEAST_EXPONENT = -1022;
const GREATEST_EXPONENT = 1023;
const SPLITTER = 2 ** 27 + 1;

const scratch = new DataView(new ArrayBuffer(8));

/** 2^exponent, for the exponent of a normal double. */
export function powerOfTwo(exponent: number): number {
  scratch.setUint32(0, (exponent + 1023) << 20);
  scratch.setUint32(4, 0);
  return scratch.getFloat64(0);
}

/** floor(log2 |value|), for a finite value that is not 0. */
export function exponentOf(value: number): number {
  scratch.setFloat64(0, value);
  const biased = (scratch.getUint32(0) >>> 20) & 0x7ff;
  return biased > 0 || value === 0 ? biased - 1023 : exponentOf(value * 2 ** 64) - 64;
}

/** An exponent e for which `magnitude` / 2^e is near 1 and both 2^e and 2^-e are normal; 0 for 0, infinity and NaN. */
export function scaleExponent(magnitude: number): number {
  if (!(magnitude > 0 && magnitude < Infinity)) return 0;
  return Math.min(Math.max(exponentOf(magnitude), LEAST_EXPONENT), -LEAST_EXPONENT);
}

/** value * 2^exponent, for any whole exponent. */
export function timesPowerOfTwo(value: number, exponent: number): number {
  if (exponent === 0) return value;
  let scaled = value;
  let left = Math.min(Math.max(exponent, -2200), 2200);
  for (; left > GREATEST_EXPONENT; left -= 1000) scaled *= 2 ** 1000;
  for (; left < LEAST_EXPONENT; left += 900) scaled *= 2 ** -900;
  return scaled * powerOfTwo(left);
}

/** What rounding took from a + b. */
export function sumError(a: number, b: number, sum: number): number {
  const fromB = sum - a;
  return a - (sum - fromB) + (b - fromB);
}

/** What rounding took from a * b, by Dekker's splitting. Both are below 2^995. */
export function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** |re + i im|. `Math.hypot` is many times slower, so it is kept for where the squares leave the range. */
export function modulus(re: number, im: number): number {
  const square = re * re + im * im;
  return square > 1e-290 && square < 1e290 ? Math.sqrt(square) : Math.hypot(re, im);
}
