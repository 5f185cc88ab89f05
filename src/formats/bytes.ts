import {
  type BinaryDType,
  type DType,
  itemBytes,
  kindOf,
  partTypeOf,
  type Storage,
  storageOf,
  type TypedArray,
} from '../array/dtype.js';
import { allocateDirty } from '../array/memory.js';
import { bytesOf, MAX_RANK, type NdArray, ndArray, type Shape } from '../array/nd-array.js';
import { transpose } from '../array/permute.js';
import { quote, valueError } from '../errors.js';

/** The same bytes, uncopied, with `Buffer`'s methods. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Whether `bytes` has `signature`, one byte to a character, at `at`. */
export function hasSignature(bytes: Uint8Array, signature: string, at = 0): boolean {
  for (let i = 0; i < signature.length; i++) if (bytes[at + i] !== signature.charCodeAt(i)) return false;
  return true;
}

/** Whether numbers are rounded to this type, and so can be asked for in another precision. */
export function isFloating(dtype: DType): boolean {
  return kindOf(dtype) === 'float' || kindOf(dtype) === 'complex';
}

export function checkedShape(extents: readonly unknown[], path: string): Shape {
  if (extents.length > MAX_RANK) throw valueError(`the rank is ${extents.length}; ${MAX_RANK} is the most`, path);
  for (const extent of extents) {
    if (!Number.isSafeInteger(extent) || (extent as number) < 0) {
      throw valueError(`a shape lists whole numbers of 0 or more, not ${quote(JSON.stringify(extent))}`, path);
    }
  }
  return extents as Shape;
}

function swapBytes(bytes: Uint8Array, width: number): void {
  if (width === 2) asBuffer(bytes).swap16();
  else if (width === 4) asBuffer(bytes).swap32();
  else if (width === 8) asBuffer(bytes).swap64();
  else if (width === 16) for (let at = 0; at < bytes.length; at += 16) bytes.subarray(at, at + 16).reverse();
}

/**
 * The values in `bytes`, which are taken over and may be changed. They stay where they are if aligned, or if they can
 * be by sliding back over the `spare` bytes before them, which the caller has done with.
 */
export function valuesFromBytes(bytes: Uint8Array, dtype: BinaryDType, bigEndian: boolean, spare = 0): TypedArray {
  const type = storageOf(dtype);
  const count = bytes.length / type.BYTES_PER_ELEMENT;
  const excess = bytes.byteOffset % type.BYTES_PER_ELEMENT;
  const values =
    excess <= spare
      ? new type(bytes.buffer as ArrayBuffer, bytes.byteOffset - excess, count)
      : allocateDirty(type, count);
  const own = bytesOf(values);
  if (excess > 0) own.set(bytes);
  if (bigEndian) swapBytes(own, itemBytes(partTypeOf(dtype)));
  if (dtype === 'bool') normaliseBooleans(own);
  return values;
}

/** Some compilers write true as -1. */
function normaliseBooleans(bytes: Uint8Array): void {
  const head = Math.min(-bytes.byteOffset & 3, bytes.length);
  const wordCount = (bytes.length - head) >>> 2;
  let stray = 0;
  if (wordCount > 0) {
    const words = new Int32Array(bytes.buffer, bytes.byteOffset + head, wordCount);
    for (let at = 0; at < wordCount; at++) stray |= words[at];
  }
  const cleanWords = (stray & ~0x01010101) === 0 ? 4 * wordCount : 0;
  for (let at = 0; at < head; at++) bytes[at] = Math.min(bytes[at], 1);
  for (let at = head + cleanWords; at < bytes.length; at++) bytes[at] = Math.min(bytes[at], 1);
}

/** A row-major array from data in either layout. */
export function fromLayout<D extends DType>(
  dtype: D,
  shape: Shape,
  data: Storage[D],
  columnMajor: boolean,
): NdArray<D> {
  return columnMajor ? transpose(ndArray(dtype, shape.toReversed(), data)) : ndArray(dtype, shape, data);
}

/** IEEE half precision, exactly. */
export function widenHalves(halves: Uint16Array): Float32Array {
  const singles = allocateDirty(Float32Array, halves.length);
  for (let at = 0; at < halves.length; at++) {
    const biased = (halves[at] >> 10) & 31;
    const fraction = halves[at] & 1023;
    const finite = (biased === 0 ? fraction : (1024 + fraction) * (1 << (biased - 1))) * 2 ** -24;
    const magnitude = biased < 31 ? finite : fraction === 0 ? Infinity : NaN;
    singles[at] = halves[at] >> 15 ? -magnitude : magnitude;
  }
  return singles;
}
