import type { BinaryDType } from '../../array/dtype.js';
import type { NdArray, Shape } from '../../array/nd-array.js';

/** What is asked of a table in any format. The names are the query's. */
export interface ColumnOptions {
  readonly dtype?: BinaryDType;
  readonly shape?: Shape;
  /** Names, or numbers from 1 written as text. */
  readonly columns?: readonly string[];
  /** Texts that mean NaN. One that spells a number is compared by value. */
  readonly missing?: readonly string[];
}

/** Overrides for what is otherwise recognised from a table's text or cells. */
export interface TableOptions extends ColumnOptions {
  readonly delimiter?: string;
  readonly widths?: readonly number[];
  readonly decimal?: '.' | ',';
  readonly thousands?: string;
  readonly header?: boolean;
  readonly skiprows?: number;
  readonly max_rows?: number;
  readonly blank_rows?: 'skip' | 'nan';
  readonly comments?: string;
  readonly encoding?: string;
  /** The body limit, to which repeat counts and empty cells may expand. It is the service's, not the caller's. */
  readonly maxBytes?: number;
  /** The JavaScript heap that the columns' names may take. It is the service's too. */
  readonly maxHeapBytes?: number;
}

/** What a reader of a table kept and left out. Each is absent where there is none. */
export interface TableNotes {
  readonly columns?: readonly string[];
  readonly skipped_columns?: readonly string[];
  readonly skipped_lines?: readonly string[];
  readonly skipped_blank_rows?: number;
}

export interface Table {
  readonly array: NdArray;
  readonly notes: TableNotes;
}

/** How the numbers of a text reply are written. */
export interface TextReplyOptions {
  /** A Fortran edit descriptor, such as `es24.16e3`. */
  readonly reply_fmt?: string;
  readonly reply_delimiter?: string;
}
