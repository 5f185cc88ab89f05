import { PRECISION, storeRounded, storeSpecial } from '../bits.js';
import { scaleToOdd } from './powers.js';

/** `overflow` is a finite number that was stored as an infinity; with `invalid`, nothing was stored. */
export type Reading = 'ok' | 'overflow' | 'invalid';

/** No point halfway between two numbers has more significant digits, so those beyond matter only if one is not 0. */
const MOST_DIGITS = 11_600;
/** As many as a double holds. */
const CHUNK_DIGITS = 15;
const CHUNK = 10n ** BigInt(CHUNK_DIGITS);
/** Numbers from 10^4933 on overflow, and those below 10^-4966 round to 0. */
const [MOST_POWER, LEAST_POWER] = [4933, -4966];
const EXPONENT_BOUND = 2 ** 40;
const [PLUS, MINUS, POINT, ZERO] = Buffer.from('+-.0');
const EXPONENT_LETTERS = new Set(Buffer.from('eEdDqQ'));
const WORDS = new Map([
  ['inf', Number.POSITIVE_INFINITY],
  ['infinity', Number.POSITIVE_INFINITY],
  ['nan', Number.NaN],
]);

function isDigit(code: number): boolean {
  return code >= ZERO && code <= ZERO + 9;
}

/** The exponent that fills `start` to `end`, or NaN. */
function readExponent(bytes: Uint8Array, start: number, end: number): number {
  let at = EXPONENT_LETTERS.has(bytes[start]) ? start + 1 : start;
  const sign = bytes[at];
  if (sign === PLUS || sign === MINUS) at++;
  if (at === start || at >= end) return Number.NaN;
  let power = 0;
  for (; at < end; at++) {
    if (!isDigit(bytes[at])) return Number.NaN;
    power = Math.min(10 * power + bytes[at] - ZERO, EXPONENT_BOUND);
  }
  return sign === MINUS ? -power : power;
}

/** The first `count` digits from `start` on, passing over a decimal mark. */
function readDigits(bytes: Uint8Array, start: number, count: number): bigint {
  let value = 0n;
  let chunk = 0;
  for (let at = start, left = count; left > 0; at++) {
    if (!isDigit(bytes[at])) continue;
    chunk = 10 * chunk + (bytes[at] - ZERO);
    if (--left % CHUNK_DIGITS !== 0) continue;
    value = value * CHUNK + BigInt(chunk);
    chunk = 0;
  }
  return value;
}

/**
 * Reads all of `bytes` from `start` to `end` as one number in Fortran's spelling, which includes JSON's, and stores it,
 * rounded once, as number `at` of `target`. `point` is the decimal mark's character code.
 */
export function readQuad(
  bytes: Uint8Array,
  start: number,
  end: number,
  target: Uint32Array,
  at: number,
  point = POINT,
): Reading {
  const negative = bytes[start] === MINUS;
  const body = negative || bytes[start] === PLUS ? start + 1 : start;
  let [stop, mark, first, last] = [body, -1, -1, -1];
  for (; stop < end; stop++) {
    const code = bytes[stop];
    if (code === point && mark < 0) mark = stop;
    else if (!isDigit(code)) break;
    else if (code !== ZERO) {
      if (first < 0) first = stop;
      last = stop;
    }
  }
  if (stop - body <= (mark < 0 ? 0 : 1)) {
    const word =
      end - body > 8 ? undefined : WORDS.get(String.fromCharCode(...bytes.subarray(body, end)).toLowerCase());
    if (word === undefined) return 'invalid';
    storeSpecial(target, at, negative ? -word : word);
    return 'ok';
  }
  const written = stop < end ? readExponent(bytes, stop, end) : 0;
  if (Number.isNaN(written)) return 'invalid';
  if (mark < 0) mark = stop;

  // The number is 0.ddd * 10^size, with `count` digits that begin and end in one that is not 0.
  const size = written + mark - first + (first > mark ? 1 : 0);
  const count = last - first + (first < mark && mark < last ? 0 : 1);
  if (first < 0 || size <= LEAST_POWER) {
    storeSpecial(target, at, negative ? -0 : 0);
    return 'ok';
  }
  if (size > MOST_POWER) {
    storeSpecial(target, at, negative ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY);
    return 'overflow';
  }
  const kept = Math.min(count, MOST_DIGITS);
  const digits = kept < count ? 10n * readDigits(bytes, first, kept - 1) + 1n : readDigits(bytes, first, kept);
  const exponent = Math.floor((size - 1) * Math.log2(10)) - PRECISION - 3;
  const mantissa = scaleToOdd(digits, size - kept, size - kept - exponent);
  return storeRounded(target, at, negative, { mantissa, exponent }) ? 'ok' : 'overflow';
}

/** As `readQuad`, from a string. */
export function parseQuad(text: string, target: Uint32Array, at: number): Reading {
  const bytes = Buffer.from(text);
  return readQuad(bytes, 0, bytes.length, target, at);
}
