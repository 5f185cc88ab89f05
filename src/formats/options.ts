import type { BinaryDType } from '../array/dtype.js';
import type { Shape } from '../array/nd-array.js';
import type { TableOptions, TextReplyOptions } from './table/options.js';

export type Layout = 'row_major' | 'column_major';

/** How to read bytes that do not describe themselves. The names are the query's. */
export interface BinaryOptions {
  readonly dtype?: BinaryDType;
  readonly shape?: Shape;
  readonly layout?: Layout;
  readonly endian?: 'little' | 'big';
  /** The Fortran record to read, from 1. */
  readonly record?: number;
  /** The bytes in each record of a direct-access file. */
  readonly recl?: number;
  /** Bytes to pass over in the stream, or in each record. */
  readonly offset?: number;
}

export interface NpyOptions {
  /** What `<f16` and `<c32` mean. */
  readonly long_double?: 'binary128' | 'x87';
}

/** All that a reader may be told. The two sizes are the service's limits, and are always given. */
export interface ReadOptions extends Omit<BinaryOptions, 'dtype'>, TableOptions, NpyOptions {
  /** A name, or a number from 1 written as text. */
  readonly sheet?: string;
  readonly variable?: string;
  /** How much of the JavaScript heap the values made while reading may take. */
  readonly maxHeapBytes?: number;
}

export interface WriteOptions extends TextReplyOptions, NpyOptions {
  readonly reply_layout?: Layout;
}

/**
 * What quoted values mean in a plain JSON array: `numbers` always; `text` always; or, for `keys`, text when the
 * array holds nothing else.
 */
export type QuotedValues = 'numbers' | 'text' | 'keys';

/** Encoded bytes, in order. A piece may be a view of the array's own data, so that nothing is copied. */
export type Pieces = Uint8Array[];

/** However large the heap, since a JavaScript list cannot grow without end. */
export const MAX_STRINGS = 1 << 24;

/** The most members of an archive, parts of a form, or arrays of a pipeline. */
export const MAX_ARRAYS = 64;
