/**
 * NumPy's `longdouble` on x86-64: 80 bits in 16 bytes, of which the last six are padding. It has binary128's range and a
 * 64-bit significand, whose leading bit is stored.
 */
import { partsOf } from '../array/dtype.js';
import { type QuadArray, showPlace, zeros } from '../array/nd-array.js';
import { valueError } from '../errors.js';
import { ALL_ONES, isFiniteAt, isNaNAt, SIGN_BIT } from './bits.js';
import { showQuad } from './text/write.js';

function placeOf({ dtype, shape }: QuadArray, name: string, word: number): string {
  return showPlace(name, shape, Math.floor(word / 4 / partsOf(dtype)));
}

/** The values of an array whose `data` holds x87 numbers, exactly. */
export function fromX87(array: QuadArray, name: string): QuadArray {
  const result = zeros(array.dtype, array.shape);
  const [source, target] = [array.data, result.data];
  for (let at = 0; at < source.length; at += 4) {
    const [low, high, signAndField] = [source[at], source[at + 1], source[at + 2] & 0xffff];
    const field = signAndField & ALL_ONES;
    if (field !== 0 && high < SIGN_BIT) {
      const fault = 'these bytes are no x87 number; the file may hold binary128, so try long_double=binary128';
      throw valueError(fault, placeOf(array, name, at));
    }
    target[at + 1] = low << 17;
    target[at + 2] = (high << 17) | (low >>> 15);
    // A leading bit over an exponent field of 0 means the least normal exponent.
    target[at + 3] = (signAndField << 16) | ((field === 0 ? high : high & ~SIGN_BIT) >>> 15);
  }
  return result;
}

/** An array whose `data` holds the nearest x87 numbers, with zeros for padding. */
export function toX87(array: QuadArray, name: string): QuadArray {
  const result = zeros(array.dtype, array.shape);
  const [source, target] = [array.data, result.data];
  for (let at = 0; at < source.length; at += 4) {
    const [second, third, top] = [source[at + 1], source[at + 2], source[at + 3]];
    const isPastTie = ((second & 0x2ffff) | source[at]) !== 0;
    const up = isFiniteAt(source, at / 4) && (second & 0x10000) !== 0 && isPastTie ? 1 : 0;
    const low = (((third << 15) | (second >>> 17)) >>> 0) + up;
    const high = (((top & 0xffff) << 15) | (third >>> 17)) + Math.floor(low / 2 ** 32);
    const signAndField = (top >>> 16) + Math.floor(high / SIGN_BIT);
    const field = signAndField & ALL_ONES;
    if (field === ALL_ONES && up) {
      throw valueError(`${showQuad(source, at / 4)} rounds to infinity as an x87 number`, placeOf(array, name, at));
    }
    target[at] = low;
    target[at + 1] = (high & ~SIGN_BIT) | (field === 0 ? 0 : SIGN_BIT) | (isNaNAt(source, at / 4) ? 0x40000000 : 0);
    target[at + 2] = signAndField;
  }
  return result;
}
