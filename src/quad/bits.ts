/** One binary128 number as an integer and a power of two. `at` counts numbers, of four words each. */

export const BIAS = 16383;
export const FRACTION_BITS = 112;
export const PRECISION = FRACTION_BITS + 1;
/** The power of two of the least subnormal number. */
export const LEAST_EXPONENT = 1 - BIAS - FRACTION_BITS;
/** The exponent field of infinities and NaN. */
export const ALL_ONES = 0x7fff;
export const SIGN_BIT = 0x80000000;

/** `mantissa * 2^exponent`. */
export interface Magnitude {
  readonly mantissa: bigint;
  readonly exponent: number;
}

const halves = new BigUint64Array(2);
const words = new Uint32Array(halves.buffer);

export function isNegativeAt(data: Uint32Array, at: number): boolean {
  return data[4 * at + 3] >= SIGN_BIT;
}

export function exponentFieldAt(data: Uint32Array, at: number): number {
  return (data[4 * at + 3] >>> 16) & ALL_ONES;
}

export function hasFractionAt(data: Uint32Array, at: number): boolean {
  return (data[4 * at] | data[4 * at + 1] | data[4 * at + 2] | (data[4 * at + 3] & 0xffff)) !== 0;
}

export function isFiniteAt(data: Uint32Array, at: number): boolean {
  return exponentFieldAt(data, at) !== ALL_ONES;
}

export function isNaNAt(data: Uint32Array, at: number): boolean {
  return !isFiniteAt(data, at) && hasFractionAt(data, at);
}

export function isZeroAt(data: Uint32Array, at: number): boolean {
  return exponentFieldAt(data, at) === 0 && !hasFractionAt(data, at);
}

/** Of a finite number, exactly. */
export function magnitudeAt(data: Uint32Array, at: number): Magnitude {
  const field = exponentFieldAt(data, at);
  for (let word = 0; word < 3; word++) words[word] = data[4 * at + word];
  words[3] = (data[4 * at + 3] & 0xffff) | (field === 0 ? 0 : 0x10000);
  return { mantissa: (halves[1] << 64n) | halves[0], exponent: LEAST_EXPONENT + Math.max(field - 1, 0) };
}

/** Stores a zero, an infinity or NaN. */
export function storeSpecial(data: Uint32Array, at: number, value: number): void {
  const sign = value < 0 || Object.is(value, -0) ? SIGN_BIT : 0;
  data.fill(0, 4 * at, 4 * at + 3);
  data[4 * at + 3] = sign | (value === 0 ? 0 : ALL_ONES << 16) | (Number.isNaN(value) ? 0x8000 : 0);
}

/** Of a positive integer. */
export function bitLength(value: bigint): number {
  const rough = Number(value);
  if (rough === Number.POSITIVE_INFINITY) {
    const hex = value.toString(16);
    return 4 * hex.length + 28 - Math.clz32(Number.parseInt(hex[0], 16));
  }
  // The logarithm is within a half of the truth, which leaves two candidates.
  const near = Math.round(Math.log2(rough));
  return value >> BigInt(near) === 0n ? near : near + 1;
}

/** `value / 2^shift` to the nearest integer, a tie to the even one. */
function shiftRounded(value: bigint, shift: number): bigint {
  if (shift <= 0) return value << BigInt(-shift);
  const twice = value >> BigInt(shift - 1);
  const isEvenTie = (twice & 3n) === 1n && twice << BigInt(shift - 1) === value;
  return (isEvenTie ? twice : twice + 1n) >> 1n;
}

/** Stores the nearest number. False if that is an infinity. */
export function storeRounded(
  data: Uint32Array,
  at: number,
  negative: boolean,
  { mantissa, exponent }: Magnitude,
): boolean {
  if (mantissa === 0n) {
    storeSpecial(data, at, negative ? -0 : 0);
    return true;
  }
  const last = Math.max(exponent + bitLength(mantissa) - PRECISION, LEAST_EXPONENT);
  const rounded = shiftRounded(mantissa, last - exponent);
  halves[0] = rounded;
  halves[1] = rounded >> 64n;
  // The leading bit adds one to the exponent field, as does a carry from rounding.
  const field = last - LEAST_EXPONENT + (words[3] >>> 16);
  if (field >= ALL_ONES) {
    storeSpecial(data, at, negative ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY);
    return false;
  }
  for (let word = 0; word < 3; word++) data[4 * at + word] = words[word];
  data[4 * at + 3] = (negative ? SIGN_BIT : 0) | (field << 16) | (words[3] & 0xffff);
  return true;
}
