import { itemBytes, type NumericDType, partTypeOf } from '../array/dtype.js';
import { allocate } from '../array/memory.js';
import { bytesOf, type NdArray, type Shape, showPlace, showShape, sizeOf } from '../array/nd-array.js';
import { transpose } from '../array/permute.js';
import { limitError, quote, valueError } from '../errors.js';
import { asBuffer, checkedShape, fromLayout, hasSignature, valuesFromBytes, widenHalves } from './bytes.js';
import { type Format, writerOfFirst } from './format.js';
import { MAX_STRINGS, type Pieces, type WriteOptions } from './options.js';

const NPY_SIGNATURE = '\x93NUMPY';
const HEADER_ALIGNMENT = 64;
/** A header for a plain array of rank 15 is far shorter. */
const MAX_HEADER_BYTES = 64 << 10;
/** `.npy` pads every string to the longest, which could multiply a reply's size without bound. */
const MAX_PADDED_STRING_BYTES = 512 << 20;

const CODES: Record<NumericDType, string> = {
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
};
const DTYPES_BY_CODE = new Map(Object.entries(CODES).map(([dtype, code]) => [code, dtype as NumericDType]));

interface Header {
  readonly code: string;
  readonly bigEndian: boolean;
  readonly columnMajor: boolean;
  readonly shape: Shape;
  readonly end: number;
}

function readHeader(bytes: Buffer, name: string): Header {
  if (!hasSignature(bytes, NPY_SIGNATURE))
    throw valueError('this is not a .npy file: it lacks the NUMPY signature', name);
  const cutOff = (): Error =>
    valueError(`the .npy file is cut off: it ends in its header, at byte ${bytes.length}`, name);
  if (bytes.length < 12) throw cutOff();
  if (bytes[6] < 1 || bytes[6] > 3) throw valueError(`.npy version ${bytes[6]} is unknown; 1 to 3 are read`, name);
  const start = bytes[6] === 1 ? 10 : 12;
  const end = start + bytes.readUIntLE(8, start - 8);
  if (end > bytes.length) throw cutOff();
  const text = bytes.toString('latin1', start, Math.min(end, MAX_HEADER_BYTES));
  if (/['"]descr['"]\s*:\s*\[/.test(text)) throw valueError('structured arrays are not read; send one field', name);
  const descr = /['"]descr['"]\s*:\s*['"]([<>|=]?)([^'"]*)['"]/.exec(text);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text);
  const extents = /['"]shape['"]\s*:\s*\(([^()]*)\)/.exec(text);
  if (!descr || !order || !extents) {
    throw valueError(`the .npy header needs descr, fortran_order and shape, but is ${quote(text)}`, name);
  }
  const words = extents[1].split(',').map((word) => word.trim());
  if (words.at(-1) === '') words.pop();
  // Python 2 wrote long integers with an L.
  const shape = checkedShape(
    words.map((word) => (/^\d+L?$/.test(word) ? Number.parseInt(word, 10) : word)),
    name,
  );
  return { code: descr[2], bigEndian: descr[1] === '>', columnMajor: order[1] === 'True', shape, end };
}

function readStrings(points: Uint8Array | Uint32Array, shape: Shape, name: string): string[] {
  const count = sizeOf(shape);
  if (count > MAX_STRINGS) throw limitError(`${name} may hold ${MAX_STRINGS} strings`);
  const width = points.length / count;
  return Array.from({ length: count }, (_, at) => {
    const start = at * width;
    let end = start + width;
    while (end > start && points[end - 1] === 0) end--;
    if (points instanceof Uint8Array) return asBuffer(points).toString('utf8', start, end);
    let text = '';
    for (const point of points.subarray(start, end)) {
      if (point > 0x10ffff) throw valueError(`${point} is not a Unicode code point`, showPlace(name, shape, at));
      text += String.fromCodePoint(point);
    }
    return text;
  });
}

/** Reads a NumPy file of version 1 to 3. The array may share, and change, `file`'s bytes. */
export function readNpy(file: Uint8Array, name: string): NdArray {
  const { code, bigEndian, columnMajor, shape, end } = readHeader(asBuffer(file), name);
  const take = (stored: NumericDType, bytesEach = itemBytes(stored)): ReturnType<typeof valuesFromBytes> => {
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
  if (dtype) return fromLayout(dtype, shape, take(dtype), columnMajor);
  if (code === 'f2') return fromLayout('float32', shape, widenHalves(take('uint16') as Uint16Array), columnMajor);
  if (/^[US][1-9]\d{0,8}$/.test(code)) {
    const stored = code[0] === 'U' ? 'uint32' : 'uint8';
    const points = take(stored, itemBytes(stored) * Number(code.slice(1))) as Uint8Array | Uint32Array;
    return fromLayout('string', shape, readStrings(points, shape, name), columnMajor);
  }
  if (code.startsWith('O'))
    throw valueError('the file holds pickled objects, which are never loaded; save a numeric array', name);
  throw valueError(`the .npy type ${quote(code)} is not read; convert it first, as with astype("float64")`, name);
}

function writeStrings(strings: readonly string[]): { descr: string; bytes: Uint8Array } {
  let width = 1;
  for (const text of strings) if (text.length > width) width = Math.max(width, [...text].length);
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

export function writeNpy(given: NdArray, { reply_layout }: WriteOptions = {}): Pieces {
  const columnMajor = reply_layout === 'column_major';
  const array = columnMajor ? transpose(given) : given;
  const { descr, bytes } =
    array.dtype === 'string'
      ? writeStrings(array.data)
      : {
          descr: (itemBytes(partTypeOf(array.dtype)) === 1 ? '|' : '<') + CODES[array.dtype as NumericDType],
          bytes: bytesOf(array.data),
        };
  const shape = given.shape.join(', ') + (given.shape.length === 1 ? ',' : '');
  const text = `{'descr': '${descr}', 'fortran_order': ${columnMajor ? 'True' : 'False'}, 'shape': (${shape}), }`;
  const header = Buffer.alloc(Math.ceil((text.length + 11) / HEADER_ALIGNMENT) * HEADER_ALIGNMENT, ' ');
  header.write(`${NPY_SIGNATURE}\x01\x00`, 'latin1');
  header.writeUInt16LE(header.length - 10, 8);
  header.write(text, 10);
  header[header.length - 1] = 0x0a;
  return [header, bytes];
}

export const npy: Format = {
  name: 'NumPy `.npy`',
  holds: 'One array',
  mediaTypes: ['application/x-npy'],
  recognises: (bytes) => hasSignature(bytes, NPY_SIGNATURE),
  read: (bytes, { name }) => ({ read: () => ({ array: readNpy(bytes, name) }) }),
  replies: {
    npy: {
      gives: 'Version 1, little-endian',
      outputs: 'first',
      options: ['reply_layout'],
      holds: ['string'],
      write: writerOfFirst(writeNpy),
    },
  },
};
