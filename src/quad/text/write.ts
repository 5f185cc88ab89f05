import {
  FRACTION_BITS,
  isFiniteAt,
  isNaNAt,
  isNegativeAt,
  isZeroAt,
  LEAST_EXPONENT,
  type Magnitude,
  magnitudeAt,
} from '../bits.js';
import { scaleToOdd } from './powers.js';

/** Numbers between these powers of ten are written with no exponent, as doubles are. */
const [FIXED_FROM_POWER, FIXED_BELOW_POWER] = [-5, 15];
const POWER_OF_TWO = 1n << BigInt(FRACTION_BITS);

/**
 * The fewest digits that read back the same, and of those the nearest, as `[digits, power]` for digits * 10^power. This
 * is Giulietti's Schubfach method: scaled so that the interval which rounds to the number is from 1 to 10 wide, it holds
 * at most one multiple of ten, and at least one integer.
 */
function shortestDigits({ mantissa, exponent }: Magnitude): [digits: bigint, power: number] {
  const isNarrowBelow = mantissa === POWER_OF_TWO && exponent > LEAST_EXPONENT;
  const power = Math.floor(exponent * Math.log10(2) + (isNarrowBelow ? Math.log10(0.75) : 0));
  // All in quarters. A tie reads as the even mantissa, so an odd one does not own the ends of its interval.
  const scaled = (offset: bigint): bigint => scaleToOdd(4n * mantissa + offset, -power, exponent - power);
  const open = mantissa & 1n;
  const [least, middle, most] = [scaled(isNarrowBelow ? -1n : -2n) + open, scaled(0n), scaled(2n) - open];
  const tens = most / 40n;
  if (40n * tens >= least && middle >= 40n) return [tens, power + 1];
  const below = middle >> 2n;
  const rest = middle & 3n;
  const isUpperNearer = rest === 3n || (rest === 2n && (below & 1n) === 1n);
  const goesUp = 4n * below < least || (isUpperNearer && 4n * below + 4n <= most);
  return [goesUp ? below + 1n : below, power];
}

function layOut(whole: bigint, lastPower: number): string {
  const all = whole.toString();
  const power = lastPower + all.length - 1;
  let count = all.length;
  while (all[count - 1] === '0') count--;
  const digits = all.slice(0, count);
  if (power < FIXED_FROM_POWER || power >= FIXED_BELOW_POWER) {
    return `${digits[0]}${count > 1 ? '.' : ''}${digits.slice(1)}e${power < 0 ? '' : '+'}${power}`;
  }
  if (power < 0) return `0.${'0'.repeat(-1 - power)}${digits}`;
  return count > power + 1 ? `${digits.slice(0, power + 1)}.${digits.slice(power + 1)}` : digits.padEnd(power + 1, '0');
}

/** Number `at` of `data`, with the fewest digits that read back the same: at most 44 characters. */
export function showQuad(data: Uint32Array, at: number): string {
  if (isNaNAt(data, at)) return 'NaN';
  const sign = isNegativeAt(data, at) ? '-' : '';
  if (!isFiniteAt(data, at)) return `${sign}Infinity`;
  if (isZeroAt(data, at)) return sign ? '-0.0' : '0';
  return sign + layOut(...shortestDigits(magnitudeAt(data, at)));
}
