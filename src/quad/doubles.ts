/** Between one binary128 number and a double. */
import {
  ALL_ONES,
  BIAS,
  exponentFieldAt,
  hasFractionAt,
  isNegativeAt,
  isZeroAt,
  SIGN_BIT,
  storeSpecial,
} from './bits.js';

const DOUBLE_BIAS = 1023;
const LEAST_NORMAL = 2 ** -1022;
const double = new Float64Array(1);
const doubleWords = new Uint32Array(double.buffer);

/** Exactly. */
export function storeDouble(data: Uint32Array, at: number, value: number): void {
  if (value === 0 || !Number.isFinite(value)) {
    storeSpecial(data, at, value);
    return;
  }
  const lift = Math.abs(value) < LEAST_NORMAL ? 64 : 0;
  double[0] = lift ? value * 2 ** 64 : value;
  const [low, high] = [doubleWords[0], doubleWords[1]];
  data[4 * at] = 0;
  data[4 * at + 1] = low << 28;
  data[4 * at + 2] = (high << 28) | (low >>> 4);
  data[4 * at + 3] = (high & SIGN_BIT) | (((high & ~SIGN_BIT) >>> 4) + ((BIAS - DOUBLE_BIAS - lift) << 16));
}

function powerOfTwo(power: number): number {
  doubleWords[0] = 0;
  doubleWords[1] = (power + DOUBLE_BIAS) << 20;
  return double[0];
}

/** The nearest double or, with `single`, the nearest float32. */
export function doubleAt(data: Uint32Array, at: number, single = false): number {
  const sign = isNegativeAt(data, at) ? -1 : 1;
  const field = exponentFieldAt(data, at);
  if (field === ALL_ONES) return hasFractionAt(data, at) ? Number.NaN : sign * Number.POSITIVE_INFINITY;
  const power = field - BIAS;
  if (isZeroAt(data, at) || power < -1076) return sign * 0;
  if (power > DOUBLE_BIAS) return sign * Number.POSITIVE_INFINITY;
  // The leading 49 bits, and the next 32 with a last bit that stands for all the rest.
  const head = 1 + (data[4 * at + 3] & 0xffff) * 2 ** -16 + data[4 * at + 2] * 2 ** -48;
  const tail = ((data[4 * at + 1] | (data[4 * at] === 0 ? 0 : 1)) >>> 0) * 2 ** -80;
  const sticky = tail === 0 ? head : head + 2 ** -49;
  if (single) return sign * Math.fround(sticky * powerOfTwo(Math.max(power, -200)));
  if (power > -DOUBLE_BIAS) return sign * (head + tail) * powerOfTwo(power);
  // A subnormal: adding the least normal number, so scaled, rounds at the right bit.
  const floor = powerOfTwo(1 - DOUBLE_BIAS - power);
  const rounded = floor <= 16 ? floor + head + tail : floor + sticky;
  return sign * ((rounded - floor) / floor) * LEAST_NORMAL;
}
