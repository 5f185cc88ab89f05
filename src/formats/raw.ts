import { type BinaryDType, itemBytes } from '../array/dtype.js';
import { type BinaryArray, bytesOf, type Shape, showShape, sizeOf } from '../array/nd-array.js';
import { transpose } from '../array/permute.js';
import { valueError } from '../errors.js';
import { fromLayout, valuesFromBytes } from './bytes.js';
import { type Format, writerOfFirst } from './format.js';
import type { BinaryOptions, Pieces, WriteOptions } from './options.js';

/** `shape`, or a vector's, once it is clear that `bytes` of `dtype` fill it. */
function shapeFilledBy(bytes: number, dtype: BinaryDType, shape: Shape | undefined, name: string): Shape {
  const width = itemBytes(dtype);
  if (shape && sizeOf(shape) * width !== bytes) {
    const needed = `shape ${showShape(shape)} of ${dtype} needs ${sizeOf(shape) * width} bytes`;
    throw valueError(
      `${needed}, but there are ${bytes}; check dtype and shape, and that the file is whole. To read a part, give offset, and record if there are several`,
      name,
    );
  }
  if (bytes % width !== 0) {
    throw valueError(
      `${bytes} bytes are not a whole number of ${dtype} values; check dtype, and that the file is whole`,
      name,
    );
  }
  return shape ?? [bytes / width];
}

/** Bytes do not say what they hold, and a wrong guess gives wrong numbers. A shape at least shows that the width is right. */
function statedType({ dtype, shape }: BinaryOptions, name: string): BinaryDType {
  if (!dtype && !shape)
    throw valueError('binary values do not say their type; give it with dtype, such as dtype=float64', name);
  return dtype ?? 'float64';
}

/** How many of a stream's or a record's `bytes` hold the array. With `offset`, more may follow it. */
function usedBytes(bytes: number, dtype: BinaryDType, { shape, offset }: BinaryOptions): number {
  if (offset === undefined) return bytes;
  if (offset > bytes) throw valueError(`${offset} is past the end: there are ${bytes} bytes`, 'offset');
  return Math.min(bytes - offset, shape ? sizeOf(shape) * itemBytes(dtype) : Infinity);
}

/** The records of a direct-access file, as rows. What `offset` passes over in each is squeezed out. */
function readRows(file: Uint8Array, name: string, options: BinaryOptions, recl: number): BinaryArray {
  const dtype = statedType(options, name);
  if (file.length % recl !== 0)
    throw valueError(`${file.length} bytes are not a whole number of records of ${recl}; is the file whole?`, 'recl');
  const { offset = 0 } = options;
  const rows = file.length / recl;
  const rowBytes = usedBytes(recl, dtype, { offset });
  const [columns] = shapeFilledBy(rowBytes, dtype, undefined, name);
  for (let row = 0; offset > 0 && row < rows; row++)
    file.copyWithin(row * rowBytes, row * recl + offset, (row + 1) * recl);
  const { shape, layout, endian } = options;
  const arranged = shape ? { shape, layout } : { shape: rows === 1 ? [columns] : [rows, columns] };
  return readRaw(file.subarray(0, rows * rowBytes), name, { dtype, endian, ...arranged });
}

function directRecord(file: Uint8Array, { record, recl }: BinaryOptions): Uint8Array {
  if (record === undefined) return file;
  if (recl === undefined)
    throw valueError('bare bytes have no markers; give the bytes in a record with recl', 'record');
  if (record * recl > file.length)
    throw valueError(
      `the file has ${Math.floor(file.length / recl)} records of ${recl} bytes, not ${record}`,
      'record',
    );
  return file.subarray((record - 1) * recl, record * recl);
}

/** Reads bare values, as Fortran's stream and direct access write them. The array may share, and change, `file`. */
export function readRaw(file: Uint8Array, name: string, options: BinaryOptions): BinaryArray {
  const { layout, endian, recl, offset = 0 } = options;
  if (recl !== undefined && options.record === undefined) return readRows(file, name, options, recl);
  const dtype = statedType(options, name);
  const whole = directRecord(file, options);
  const bytes = whole.subarray(offset, offset + usedBytes(whole.length, dtype, options));
  const shape = shapeFilledBy(bytes.length, dtype, options.shape, name);
  return fromLayout(dtype, shape, valuesFromBytes(bytes, dtype, endian === 'big', offset), layout === 'column_major');
}

function writeRaw(array: BinaryArray, { reply_layout }: WriteOptions): Pieces {
  return [bytesOf((reply_layout === 'column_major' ? transpose(array) : array).data)];
}

export const raw: Format = {
  name: 'Bare values',
  holds: 'One array',
  mediaTypes: ['application/octet-stream'],
  quad: 'widened',
  options: ['dtype', 'shape', 'layout', 'endian', 'recl', 'record', 'offset'],
  read: (bytes, { name, options }) => ({ read: () => ({ array: readRaw(bytes, name, options) }) }),
  replies: {
    raw: {
      gives: 'Row-major, little-endian values, described by `X-Dtype` and `X-Shape`',
      outputs: 'first',
      options: ['reply_layout'],
      holds: ['quad'],
      bare: true,
      write: writerOfFirst((array, options) => writeRaw(array as BinaryArray, options)),
    },
  },
};
