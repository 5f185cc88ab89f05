import { type BinaryArray, isQuadArray } from '../../array/nd-array.js';
import { quote, valueError } from '../../errors.js';
import { isFiniteAt, isNaNAt, isNegativeAt, magnitudeAt } from '../../quad/bits.js';
import { fixedDigits, isWhole, isZero, type Magnitude, significantDigits } from './rounded-digits.js';

/** One of Fortran's, such as `es24.16e3`. A width of 0 is as narrow as the value allows. */
export interface EditDescriptor {
  readonly text: string;
  readonly letters: string;
  readonly width: number;
  readonly digits?: number;
  readonly exponentDigits?: number;
}

const DESCRIPTOR = /^(es|e|f|g|i)(\d{1,3})(?:\.(\d{1,2})(?:e([1-9]))?)?$/;
const MAX_WIDTH = 100;
/** Those of `g0`, which are enough for any value of its type. */
const DEFAULT_DIGITS = 17;
const QUAD_DIGITS = 36;

export function parseEditDescriptor(given: string, option: string): EditDescriptor {
  const text = given.toLowerCase().replace(/^\s*\(?\s*|\s*\)?\s*$/g, '');
  const [, letters, width, digits, exponentDigits] = DESCRIPTOR.exec(text) ?? [];
  const lacksDigits = digits === undefined && letters !== 'i' && text !== 'g0';
  const hasNoDigit = Number(digits) === 0 && (letters === 'e' || letters === 'g');
  const hasNoExponent = letters === 'f' || letters === 'i';
  if (!letters || lacksDigits || hasNoDigit || (exponentDigits && hasNoExponent) || Number(width) > MAX_WIDTH) {
    const examples = `es24.16e3, e14.6, f12.4, g15.7 or i8, with a width up to ${MAX_WIDTH}`;
    throw valueError(`${quote(given)} is not an edit descriptor such as ${examples}`, option);
  }
  const optional = (count?: string): number | undefined => (count === undefined ? undefined : Number(count));
  return { text, letters, width: Number(width), digits: optional(digits), exponentDigits: optional(exponentDigits) };
}

function exponentText(power: number, { width, exponentDigits }: EditDescriptor): string | undefined {
  const [sign, digits] = [power < 0 ? '-' : '+', `${Math.abs(power)}`];
  if (exponentDigits)
    return digits.length > exponentDigits ? undefined : `E${sign}${digits.padStart(exponentDigits, '0')}`;
  if (width === 0) return `E${sign}${digits}`;
  // A third digit takes the letter's place.
  return digits.length > 3 ? undefined : `${digits.length < 3 ? 'E' : ''}${sign}${digits.padStart(2, '0')}`;
}

function withPoint(digits: string, places: number): string {
  return `${digits.slice(0, digits.length - places)}.${digits.slice(digits.length - places)}`;
}

/** Undefined if the descriptor cannot show the value. */
function unsigned(value: Magnitude, edit: EditDescriptor): string | undefined {
  const { letters, width, digits: count = DEFAULT_DIGITS } = edit;
  if (letters === 'i') return isWhole(value) ? fixedDigits(value, 0).padStart(edit.digits ?? 1, '0') : undefined;
  if (letters === 'f') return withPoint(fixedDigits(value, count), count);
  const { digits, power } = significantDigits(value, letters === 'es' ? count + 1 : count);
  if (letters === 'g' && power >= -1 && power < count) {
    const blanks = width === 0 ? 0 : (edit.exponentDigits ?? 2) + 2;
    return withPoint(power < 0 ? `0${digits}` : digits, count - 1 - power) + ' '.repeat(blanks);
  }
  const exponent = exponentText(letters === 'es' || isZero(value) ? power : power + 1, edit);
  return exponent && withPoint(letters === 'es' ? digits : `0${digits}`, count) + exponent;
}

function unpadded(magnitude: Magnitude, negative: boolean, edit: EditDescriptor): string | undefined {
  const sign = negative && !(edit.letters === 'i' && isZero(magnitude)) ? '-' : '';
  if (typeof magnitude === 'number' && !Number.isFinite(magnitude)) {
    if (edit.letters === 'i') return undefined;
    return Number.isNaN(magnitude) ? 'NaN' : sign + (edit.width >= sign.length + 8 ? 'Infinity' : 'Inf');
  }
  const text = unsigned(magnitude, edit);
  const dropsZero =
    edit.letters !== 'es' && text && /^0\.\d/.test(text) && sign.length + text.length === edit.width + 1;
  return text && sign + (dropsZero ? text.slice(1) : text);
}

function storedValue(array: BinaryArray, at: number): [magnitude: Magnitude, negative: boolean] {
  if (isQuadArray(array)) {
    const { data } = array;
    const special = isNaNAt(data, at) ? Number.NaN : Infinity;
    return [isFiniteAt(data, at) ? magnitudeAt(data, at) : special, isNegativeAt(data, at)];
  }
  const value = array.data[at];
  if (typeof value === 'number') return [Math.abs(value), value < 0 || Object.is(value, -0)];
  return [{ mantissa: value < 0n ? -value : value, exponent: 0 }, value < 0n];
}

/** The stored number `at`, as Fortran writes it. Where Fortran would fill the field with stars, it is an error. */
export function editNumber(array: BinaryArray, at: number, edit: EditDescriptor, option: string): string {
  const [magnitude, negative] = storedValue(array, at);
  const text = unpadded(
    magnitude,
    negative,
    edit.text === 'g0' && isQuadArray(array) ? { ...edit, digits: QUAD_DIGITS } : edit,
  );
  if (text !== undefined && (edit.width === 0 || text.length <= edit.width)) return text.padStart(edit.width);
  const shown = unpadded(magnitude, negative, { text: '', letters: 'g', width: 0, digits: 7 });
  throw valueError(`${edit.text} cannot show ${shown}; give a wider descriptor, such as es24.16e3`, option);
}
