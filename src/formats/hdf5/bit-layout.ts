// h5wasm gives a number's class and size, but not which of its bits mean what, and it converts only their order.
import { asBuffer } from '../bytes.js';
import { TypeClass } from './datatype.js';

/** A dataset's header has its type near the start, after its shape. */
const HEADER_BYTES = 512;
const DESCRIPTION_BYTES = 20;
const NEWEST_VERSION = 5;
/** By the size of an IEEE float. */
const FRACTION_BITS: Record<number, number> = { 2: 10, 4: 23, 8: 52 };

/** Whether a dataset's header describes numbers that fill only a part of their bytes, or floats that are not IEEE's. */
export function hasOddBits(header: Uint8Array, type: number, size: number): boolean {
  const bytes = asBuffer(header.subarray(0, HEADER_BYTES));
  for (let at = 0; at + DESCRIPTION_BYTES <= bytes.length; at++) {
    const [version, offset, precision] = [bytes[at] >> 4, bytes.readUInt16LE(at + 8), bytes.readUInt16LE(at + 10)];
    const isType = version >= 1 && version <= NEWEST_VERSION && (bytes[at] & 15) === type && bytes[at + 3] === 0;
    if (!isType || bytes.readUInt32LE(at + 4) !== size || precision === 0 || offset + precision > 8 * size) continue;
    if (type === TypeClass.integer) return precision !== 8 * size;
    return bytes[at + 15] !== FRACTION_BITS[size] || bytes.readUInt32LE(at + 16) !== 2 ** (bytes[at + 13] - 1) - 1;
  }
  return false;
}
