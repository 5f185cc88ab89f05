import { type BinaryDType, isQuad, itemBytes, partTypeOf } from '../array/dtype.js';
import { allocate } from '../array/memory.js';
import {
  type ArrayInfo,
  bytesOf,
  isQuadArray,
  type NdArray,
  type Shape,
  showPlace,
  showShape,
  sizeOf,
} from '../array/nd-array.js';
import { transpose } from '../array/permute.js';
import { limitError, quote, valueError } from '../errors.js';
import { fromX87, toX87 } from '../quad/x87.js';
import { asBuffer, fromLayout, hasSignature, valuesFromBytes, widenHalves } from './bytes.js';
import { type Format, writerOfFirst } from './format.js';
import { HeapBudget } from './heap.js';
import { NPY_SIGNATURE, readHeader, writeHeader } from './npy-header.js';
import { MAX_STRINGS, type NpyOptions, type Pieces, type WriteOptions } from './options.js';

/** `.npy` pads every string to the longest, which could multiply a reply's size without bound. */
const MAX_PADDED_STRING_BYTES = 512 << 20;

const POINTS_AT_ONCE = 4096;

const CODES: Record<BinaryDType, string> = {
  bool: 'b1',
  int8: 'i1',
  int16: 'i2',
  int32: 'i4',
  int64: 'i8',
  uint8: 'u1',
  uint16: 'u2',
  uint32: 'u4',
  uint64: 'u8',
  float32: 'f4',
  float64: 'f8',
  complex64: 'c8',
  complex128: 'c16',
  float128: 'f16',
  complex256: 'c32',
};
const DTYPES_BY_CODE = new Map(Object.entries(CODES).map(([dtype, code]) => [code, dtype as BinaryDType]));

function fromCodePoints(points: Uint32Array, place: () => string): string {
  let text = '';
  for (let at = 0; at < points.length; at += POINTS_AT_ONCE) {
    const some = points.subarray(at, at + POINTS_AT_ONCE);
    const stray = some.find((point) => point > 0x10ffff);
    if (stray !== undefined) throw valueError(`${stray} is not a Unicode code point`, place());
    text += String.fromCodePoint(...some);
  }
  return text;
}

/** Not a control character, a quote or a backslash, which replies escape. */
function isPlainAscii(point: number): boolean {
  return point >= 0x20 && point < 0x80 && point !== 0x22 && point !== 0x5c;
}

function readStrings(points: Uint8Array | Uint32Array, shape: Shape, name: string, heap: HeapBudget): string[] {
  const count = sizeOf(shape);
  if (count > MAX_STRINGS) throw limitError(`${name} may hold ${MAX_STRINGS} strings`);
  const list = `the strings in ${name}`;
  heap.claimStrings(count, 0, true, list);
  const width = points.length / count;
  return Array.from({ length: count }, (_, at) => {
    const start = at * width;
    let end = start + width;
    while (end > start && points[end - 1] === 0) end--;
    const own = points.subarray(start, end);
    const isPlain = own.every(isPlainAscii);
    // A code point may take two units.
    const units = isPlain ? own.length : 2 * own.length;
    heap.expectText(units, isPlain, list);
    heap.claimStrings(0, units, isPlain, list);
    return own instanceof Uint8Array ? asBuffer(own).toString() : fromCodePoints(own, () => showPlace(name, shape, at));
  });
}

export function checkLongDouble({ dtype }: ArrayInfo, { long_double }: NpyOptions): undefined {
  if (!isQuad(dtype) || long_double) return;
  const meanings = 'binary128 (the Fortran library, and NumPy on 64-bit ARM Linux) or x87 (NumPy on x86-64)';
  throw valueError(`in a .npy file, ${CODES[dtype]} may be ${meanings}; say which with long_double`, 'long_double');
}

/** Reads a NumPy file of version 1 to 3. The array may share, and change, `file`'s bytes. */
export function readNpy(file: Uint8Array, name: string, options: NpyOptions = {}, heap = new HeapBudget()): NdArray {
  const { code, bigEndian, columnMajor, shape, end } = readHeader(asBuffer(file), name);
  const take = (stored: BinaryDType, bytesEach = itemBytes(stored)): ReturnType<typeof valuesFromBytes> => {
    const needed = sizeOf(shape) * bytesEach;
    const present = file.length - end;
    if (needed !== present) {
      const fault = needed > present ? 'is cut off' : 'has bytes past its array';
      throw valueError(
        `the .npy file ${fault}: shape ${showShape(shape)} needs ${needed} bytes, and ${present} follow the header`,
        name,
      );
    }
    return valuesFromBytes(file.subarray(end), stored, bigEndian, end);
  };
  const dtype = DTYPES_BY_CODE.get(code);
  if (dtype) {
    checkLongDouble({ dtype, shape }, options);
    const array: NdArray = fromLayout(dtype, shape, take(dtype), columnMajor);
    return isQuadArray(array) && options.long_double === 'x87' ? fromX87(array, name) : array;
  }
  if (code === 'f2') return fromLayout('float32', shape, widenHalves(take('uint16') as Uint16Array), columnMajor);
  if (/^[US][1-9]\d{0,8}$/.test(code)) {
    const stored = code[0] === 'U' ? 'uint32' : 'uint8';
    const points = take(stored, itemBytes(stored) * Number(code.slice(1))) as Uint8Array | Uint32Array;
    return fromLayout('string', shape, readStrings(points, shape, name, heap), columnMajor);
  }
  if (code.startsWith('O'))
    throw valueError('the file holds pickled objects, which are never loaded; save a numeric array', name);
  throw valueError(`the .npy type ${quote(code)} is not read; convert it first, as with astype("float64")`, name);
}

function countCodePoints(text: string): number {
  let count = 0;
  for (const _ of text) count++;
  return count;
}

function writeStrings(strings: readonly string[]): { descr: string; bytes: Uint8Array } {
  let width = 1;
  for (const text of strings) if (text.length > width) width = Math.max(width, countCodePoints(text));
  if (4 * width * strings.length > MAX_PADDED_STRING_BYTES) {
    throw limitError(`padded to the longest, these strings exceed ${MAX_PADDED_STRING_BYTES} bytes; ask for JSON`);
  }
  const points = allocate(Uint32Array, width * strings.length);
  strings.forEach((text, index) => {
    let at = index * width;
    for (const character of text) points[at++] = character.codePointAt(0) ?? 0;
  });
  return { descr: `<U${width}`, bytes: bytesOf(points) };
}

export function writeNpy(given: NdArray, options: WriteOptions = {}): Pieces {
  checkLongDouble(given, options);
  const columnMajor = options.reply_layout === 'column_major';
  const stored = isQuadArray(given) && options.long_double === 'x87' ? toX87(given, 'result') : given;
  const array = columnMajor ? transpose(stored) : stored;
  const { descr, bytes } =
    array.dtype === 'string'
      ? writeStrings(array.data)
      : {
          descr: (itemBytes(partTypeOf(array.dtype)) === 1 ? '|' : '<') + CODES[array.dtype],
          bytes: bytesOf(array.data),
        };
  return [writeHeader(descr, columnMajor, given.shape), bytes];
}

export const npy: Format = {
  name: 'NumPy `.npy`',
  holds: 'One array',
  mediaTypes: ['application/x-npy'],
  recognises: (bytes) => hasSignature(bytes, NPY_SIGNATURE),
  options: ['long_double'],
  quad: 'widened',
  read: (bytes, { name, options, heap }) => ({ read: () => ({ array: readNpy(bytes, name, options, heap) }) }),
  replies: {
    npy: {
      gives: 'Version 1, little-endian',
      outputs: 'first',
      options: ['reply_layout', 'long_double'],
      holds: ['string', 'quad'],
      check: checkLongDouble,
      write: writerOfFirst(writeNpy),
    },
  },
};
