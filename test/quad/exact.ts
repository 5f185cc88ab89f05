// An oracle that shares nothing with the library: fractions of BigInts, and binary128 numbers as 128-bit words.
import type { Random } from '../helpers/random.js';

export type Fraction = readonly [numerator: bigint, denominator: bigint];

export const SIGN = 1n << 127n;
export const INFINITY = 0x7fffn << 112n;
const length = (value: bigint) => value.toString(2).length;

export function wordsOf(data: Uint32Array) {
  const halves = new BigUint64Array(data.slice().buffer);
  return Array.from({ length: halves.length / 2 }, (_, at) => (halves[2 * at + 1] << 64n) | halves[2 * at]);
}

export const dataOf = (words: bigint[]) =>
  new Uint32Array(BigUint64Array.from(words.flatMap((word) => [word, word >> 64n])).buffer);

export const timesPower = ([top, bottom]: Fraction, power: number): Fraction =>
  power < 0 ? [top, bottom << BigInt(-power)] : [top << BigInt(power), bottom];

export function fractionOf(word: bigint): Fraction {
  const field = Number((word >> 112n) & 0x7fffn);
  const size = BigInt.asUintN(112, word) | (field ? 1n << 112n : 0n);
  return timesPower([word & SIGN ? -size : size, 1n], size ? Math.max(field, 1) - 16495 : 0);
}

export function nearest([top, bottom]: Fraction): bigint {
  if (top === 0n) return 0n;
  if (bottom < 0n) return nearest([-top, -bottom]);
  if (top < 0n) return SIGN | nearest([-top, bottom]);
  let power = length(top) - length(bottom);
  const [above, below] = timesPower([top, bottom], -power);
  power = Math.max(above < below ? power - 1 : power, -16382);
  const [scaled, divisor] = timesPower([top, bottom], 112 - power);
  const [whole, twiceRest] = [scaled / divisor, 2n * (scaled % divisor)];
  const up = twiceRest > divisor || (twiceRest === divisor && whole % 2n === 1n);
  const word = (BigInt(power + 16382) << 112n) + whole + (up ? 1n : 0n);
  return word < INFINITY ? word : INFINITY;
}

export function fractionOfText(text: string): Fraction {
  const [digits, exponent = '0'] = text.split('e');
  const [whole, places = ''] = digits.split('.');
  const power = Number(exponent) - places.length;
  return [BigInt(whole + places) * 10n ** BigInt(Math.max(power, 0)), 10n ** BigInt(Math.max(-power, 0))];
}

/** A finite number whose exponent field lies from `least` to `most`. Long runs of ones and zeros find rounding faults. */
export function randomWord(random: Random, least = 0, most = 0x7ffe) {
  let fraction = 0n;
  for (let word = 0; word < 4; word++) fraction = (fraction << 28n) | BigInt(random.bits() >>> 4);
  const run = ((1n << BigInt(random.below(113))) - 1n) << BigInt(random.pick([0, random.below(112)]));
  fraction = BigInt.asUintN(112, random.pick([fraction, fraction, fraction | run, fraction & ~run, run, ~run]));
  return (random.below(2) ? SIGN : 0n) | (BigInt(least + random.below(most - least + 1)) << 112n) | fraction;
}
