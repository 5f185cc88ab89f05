// What a format declares about itself. `formats.ts` lists them all.

import type { ArrayInfo, NdArray } from '../array/nd-array.js';
import type { HeapBudget } from './heap.js';
import type { Inflater } from './inflate.js';
import type { Labels } from './labels.js';
import type { Pieces, QuotedValues, ReadOptions, WriteOptions } from './options.js';
import type { TableNotes } from './table/options.js';

/** One array, with what its file said about it. */
export interface Decoded {
  readonly array: NdArray;
  /** For a table. */
  readonly notes?: TableNotes;
  /** It was written as plain JSON lists. */
  readonly plain?: boolean;
  /** For doubles that were rounded from digits: reads those again, in quadruple precision. */
  asQuad?(): NdArray;
}

/** A file of one array or table. */
export interface OneArray {
  read(): Decoded;
}

/** A file of arrays by name or path. Only those that are needed are read. */
export interface NamedArrays {
  readonly variables: ReadonlyMap<string, Variable>;
  /** It is written for one call, so an array that fills no argument is a mistake, unless `variable` is given. */
  readonly isForOneCall?: boolean;
  /** Called once, whatever was read and however that ended. */
  close?(): void;
}

export interface Variable {
  /** Text, a structure or a coordinate axis: it is read only if it is asked for by name. */
  readonly auxiliary?: boolean;
  read(): NdArray;
}

/** A file that has been opened. Its `read` runs later, where large arrays are pooled, so the copying belongs there. */
export type Contents = OneArray | NamedArrays;

export interface ReadContext {
  /** The argument's, for errors. */
  readonly name: string;
  /** Only those that the format lists. */
  readonly options: ReadOptions;
  readonly quoted?: QuotedValues;
  /** Whether the array is wanted in quadruple precision. */
  readonly quad?: boolean;
  /** The request's one budget for all that is decompressed or expanded. */
  readonly inflater: Inflater;
  readonly heap: HeapBudget;
}

/** Opens `bytes`, which the arrays may share and change. */
export type Reader = (bytes: Uint8Array, context: ReadContext) => Contents | Promise<Contents>;

export interface WriteContext {
  readonly options: WriteOptions;
  /** What a reply in JSON says beside its arrays. */
  readonly notes?: object;
  readonly heap: HeapBudget;
  /** What is known of the positions along each dimension of an output. */
  labelsOf(output: string): Labels;
  /** For an output of rank 2 at the most: its columns' names where they apply, and otherwise `1`, `2` and so on. */
  columnNames(output: string): string[];
}

/** Only one that is `Lazy` may be async. */
export type Writer = (outputs: ReadonlyMap<string, NdArray>, context: WriteContext) => Pieces | Promise<Pieces>;

/** Code that is loaded on first use, and never for a job on the main thread. */
export interface Lazy<Code> {
  load(): Promise<Code>;
}

/** One value of the option `format`. */
export interface Reply {
  /** For the manual. */
  readonly gives: string;
  /** Which outputs it holds. With `first`, the others are not computed. */
  readonly outputs: 'first' | 'all';
  /** The format's first by default. */
  readonly mediaType?: string;
  readonly options?: readonly (keyof WriteOptions)[];
  /** What it holds beyond the types that every format does. The rest is refused before anything is computed. */
  readonly holds?: readonly ('string' | 'quad')[];
  readonly maxRank?: number;
  /** Its bytes do not say their type and shape. */
  readonly bare?: boolean;
  /** Throws for anything else that it cannot hold. It may return a size in bytes, to be held to the result limit. */
  check?(output: ArrayInfo, options: WriteOptions): number | undefined;
  readonly write: Writer | Lazy<Writer>;
}

export interface Format {
  /** For messages and the manual. */
  readonly name: string;
  readonly holds: string;
  readonly mediaTypes: readonly string[];
  /** Whether the bytes declare themselves to be of this format, as by a signature. That overrules a text label. */
  recognises?(bytes: Uint8Array): boolean;
  /** A guess, for bytes that no format recognises and no label describes. */
  resembles?(bytes: Uint8Array): boolean;
  /** Any other reading option is refused. */
  readonly options?: readonly (keyof ReadOptions)[];
  /**
   * How `precision=quad` takes its numbers: what the reader gives is exact, and is `widened` afterwards; or the reader
   * is given a quadruple `dtype`. Without this, quadruple precision is refused.
   */
  readonly quad?: 'widened' | 'dtype';
  readonly read: Reader | Lazy<Reader>;
  readonly replies?: Readonly<Record<string, Reply>>;
}

/** A writer of the one output that a reply of `first` is given. */
export function writerOfFirst(write: (array: NdArray, options: WriteOptions) => Pieces): Writer {
  return ([[, array]], { options }) => write(array, options);
}
