import { itemBytes, type NumericDType } from '../array/dtype.js';
import { bytesOf, type NumericArray, type Shape, showShape, sizeOf } from '../array/nd-array.js';
import { transpose } from '../array/permute.js';
import { valueError } from '../errors.js';
import { fromLayout, valuesFromBytes } from './bytes.js';
import { type Format, writerOfFirst } from './format.js';
import type { BinaryOptions, Pieces, WriteOptions } from './options.js';

/** `shape`, or a vector's, once it is clear that `bytes` of `dtype` fill it. */
export function shapeFilledBy(bytes: number, dtype: NumericDType, shape: Shape | undefined, name: string): Shape {
  const width = itemBytes(dtype);
  if (shape && sizeOf(shape) * width !== bytes) {
    const needed = `shape ${showShape(shape)} of ${dtype} needs ${sizeOf(shape) * width} bytes`;
    throw valueError(`${needed}, but there are ${bytes}; check dtype and shape, and that the file is whole`, name);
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
export function statedType({ dtype, shape }: BinaryOptions, name: string): NumericDType {
  if (!dtype && !shape)
    throw valueError('binary values do not say their type; give it with dtype, such as dtype=float64', name);
  return dtype ?? 'float64';
}

/** Reads bare values, as Fortran's stream access writes them. The array may share, and change, `bytes`. */
export function readRaw(bytes: Uint8Array, name: string, options: BinaryOptions): NumericArray {
  const { layout, endian } = options;
  const dtype = statedType(options, name);
  const shape = shapeFilledBy(bytes.length, dtype, options.shape, name);
  return fromLayout(dtype, shape, valuesFromBytes(bytes, dtype, endian === 'big'), layout === 'column_major');
}

function writeRaw(array: NumericArray, { reply_layout }: WriteOptions): Pieces {
  return [bytesOf((reply_layout === 'column_major' ? transpose(array) : array).data)];
}

export const raw: Format = {
  name: 'Bare values',
  holds: 'One array',
  mediaTypes: ['application/octet-stream'],
  options: ['dtype', 'shape', 'layout', 'endian'],
  read: (bytes, { name, options }) => ({ read: () => ({ array: readRaw(bytes, name, options) }) }),
  replies: {
    raw: {
      gives: 'Row-major, little-endian values, described by `X-Dtype` and `X-Shape`',
      outputs: 'first',
      options: ['reply_layout'],
      bare: true,
      write: writerOfFirst((array, options) => writeRaw(array as NumericArray, options)),
    },
  },
};
