import type { NumericDType } from '../array/dtype.js';
import type { NdArray, Shape } from '../array/nd-array.js';

/** How to read bytes that do not describe themselves. The names are the query's. */
export interface BinaryOptions {
  readonly dtype?: NumericDType;
  readonly shape?: Shape;
  readonly layout?: 'row_major' | 'column_major';
  readonly endian?: 'little' | 'big';
  /** The Fortran record to read, from 1. */
  readonly record?: number;
}

/** Overrides for what is otherwise recognised from a table's text. */
export interface TableOptions {
  readonly dtype?: NumericDType;
  readonly shape?: Shape;
  readonly delimiter?: string;
  readonly decimal?: '.' | ',';
  readonly thousands?: string;
  readonly header?: boolean;
  readonly skiprows?: number;
  readonly max_rows?: number;
  readonly comments?: string;
  readonly encoding?: string;
  /** Names, or numbers from 1 written as text. */
  readonly columns?: readonly string[];
}

/** What a reader of a table kept and left out. Each is absent where there is none. */
export interface TableNotes {
  readonly columns?: readonly string[];
  readonly skipped_columns?: readonly string[];
  readonly skipped_lines?: readonly string[];
}

export interface Table {
  readonly array: NdArray;
  readonly notes: TableNotes;
}

/**
 * What quoted values mean in a plain JSON array: `numbers` always; `text` always; or, for `keys`, text when the
 * array holds nothing else.
 */
export type QuotedValues = 'numbers' | 'text' | 'keys';

/** Encoded bytes, in order. A piece may be a view of the array's own data, so that nothing is copied. */
export type Pieces = Uint8Array[];

/** Strings live on the JavaScript heap, at some 30 bytes each. */
export const MAX_STRINGS = 1 << 24;

/** The most members of an archive, parts of a form, or arrays of a pipeline. */
export const MAX_ARRAYS = 64;
