import { cast } from '../../array/cast.js';
import { type BinaryDType, isWideInteger, kindOf, partTypeOf, storageOf } from '../../array/dtype.js';
import { allocateDirty } from '../../array/memory.js';
import { type BinaryArray, isQuadArray, type NdArray, type NumericArray, ndArray } from '../../array/nd-array.js';
import { type Cells, cellsOf } from '../../array/take.js';
import { LinalgError, quote, valueError } from '../../errors.js';
import { storeSpecial } from '../../quad/bits.js';
import { missingNumbers } from './missing-numbers.js';
import { labelOf, type NamedTable, type TableValues } from './named-table.js';
import type { ColumnOptions } from './options.js';

/** Some rows of a column: a batch, or a row group. */
export interface ColumnChunk {
  /** Of rank 1, and real. It is not written to, so it may be a view of the body. */
  readonly values: BinaryArray;
  /** Arrow's bitmap: bit `row % 8` of byte `row / 8` is clear for a null. */
  readonly valid?: Uint8Array;
}

export interface TypedColumn {
  readonly name: string;
  /** Absent for text, dates and lists. It is called only if the column is kept, and must give every row. */
  readonly chunks?: () => Iterable<ColumnChunk>;
}

/** Rows are interleaved a band at a time, so that what is written stays in the cache. */
const BAND_CELLS = 1 << 14;
const LEAST_BAND_ROWS = 64;
const EXACT = 2n ** 53n;

type Fault = (message: string, row: number) => LinalgError;

/** Which rows of a chunk have no value, if any could. */
function absenceTest(
  { values, valid }: ColumnChunk,
  { missing }: ColumnOptions,
): ((row: number) => boolean) | undefined {
  const isNull = valid && ((row: number): boolean => ((valid[row >> 3] >> (row & 7)) & 1) === 0);
  const codes = missingNumbers(missing, values.dtype);
  if (codes.length === 0) return isNull;
  const { data } = isQuadArray(values) ? cast(values, 'float64', '') : values;
  return (row) => isNull?.(row) || codes.includes(Number(data[row]));
}

/** As doubles, with NaN where a value is absent. */
function withNaN({ data }: NumericArray, isAbsent?: (row: number) => boolean, inexact?: Fault): NdArray<'float64'> {
  const doubles = allocateDirty(Float64Array, data.length);
  for (let row = 0; row < data.length; row++) {
    const value = isAbsent?.(row) ? Number.NaN : data[row];
    if (inexact && typeof value === 'bigint' && (value > EXACT || value < -EXACT)) {
      const advice =
        'ask for dtype=int64 or uint64, allow the rounding with dtype=float64, or leave it out with columns';
      throw inexact(`${value} is beyond 2^53, where float64 would round it; ${advice}`, row);
    }
    doubles[row] = Number(value);
  }
  return ndArray('float64', [data.length], doubles);
}

function converted(chunk: ColumnChunk, options: ColumnOptions, fault: Fault): BinaryArray {
  const part = partTypeOf(options.dtype ?? 'float64');
  const isAbsent = absenceTest(chunk, options);
  let { values } = chunk;
  if (kindOf(part) !== 'float') {
    for (let row = 0; isAbsent && row < values.shape[0]; row++) {
      if (isAbsent(row)) throw fault(`this is a missing value, and ${part} has no NaN`, row);
    }
  } else if (part === 'float128') {
    const { data } = cast(values, part, '');
    for (let row = 0; isAbsent && row < values.shape[0]; row++) if (isAbsent(row)) storeSpecial(data, row, Number.NaN);
    return ndArray(part, values.shape, data);
  } else if (isAbsent || (isWideInteger(values.dtype) && !options.dtype)) {
    values = withNaN(
      isQuadArray(values) ? cast(values, 'float64', '') : values,
      isAbsent,
      options.dtype ? undefined : fault,
    );
  }
  try {
    return cast(values, part, '');
  } catch (error) {
    const issue = error instanceof LinalgError ? error.issues[0] : undefined;
    throw issue ? fault(issue.message, Number(issue.path.slice(1, -1))) : error;
  }
}

function scatterCells(
  from: Cells,
  start: number,
  end: number,
  stride: number,
  to: Cells,
  first: number,
  step: number,
): void {
  for (let read = start, write = first; read < end; read += stride, write += step) to[write] = from[read];
}

/** The same loop, which V8 compiles better for seeing only doubles. */
const scatterDoubles: typeof scatterCells = (from, start, end, _, to, first, step) => {
  let read = start;
  let write = first;
  // Four at a time is a quarter faster.
  for (; read + 3 < end; read += 4, write += 4 * step) {
    const a = from[read];
    const b = from[read + 1];
    const c = from[read + 2];
    const d = from[read + 3];
    to[write] = a;
    to[write + step] = b;
    to[write + 2 * step] = c;
    to[write + 3 * step] = d;
  }
  for (; read < end; read++, write += step) to[write] = from[read];
};

/** Each column is a list of pieces, which hold `rows` elements between them. */
function interleave(columns: BinaryArray[][], rows: number, dtype: BinaryDType): TableValues {
  const first = columns[0][0];
  const stored = first ? first.data.length / first.shape[0] : 1;
  const data = allocateDirty(storageOf(dtype), rows * columns.length * stored);
  const to = cellsOf(data);
  const cells = to.length / (rows * columns.length);
  const step = cells * columns.length;
  const band = Math.max(LEAST_BAND_ROWS, Math.floor(BAND_CELLS / step));
  const cursors = columns.map((pieces) => ({ pieces: pieces.map(({ data }) => cellsOf(data)), piece: 0, at: 0 }));
  for (let top = 0; top < rows; top += band) {
    cursors.forEach((cursor, column) => {
      let write = top * step + column * cells;
      for (let left = Math.min(band, rows - top) * cells; left > 0; ) {
        const from = cursor.pieces[cursor.piece];
        const end = Math.min(from.length, cursor.at + left);
        const scatter = to instanceof Float64Array ? scatterDoubles : scatterCells;
        for (let cell = 0; cell < cells; cell++) scatter(from, cursor.at + cell, end, cells, to, write + cell, step);
        write += (end - cursor.at) * columns.length;
        left -= end - cursor.at;
        cursor.at = end < from.length ? end : 0;
        if (end === from.length) cursor.piece++;
      }
    });
  }
  return { dtype, rows, data };
}

/** The table of a format whose columns have types, such as Arrow. */
export function tableOfColumns(rows: number, columns: readonly TypedColumn[]): NamedTable {
  const names = columns.map(({ name }) => name);
  const piecesOf = (column: number, options: ColumnOptions): BinaryArray[] => {
    const place = `column ${quote(labelOf({ names }, column))}`;
    const pieces: BinaryArray[] = [];
    let top = 0;
    for (const chunk of columns[column].chunks?.() ?? []) {
      const fault: Fault = (message, row) => valueError(message, `row ${top + row + 1}, ${place}`);
      if (chunk.values.shape[0] > 0) pieces.push(converted(chunk, options, fault));
      top += chunk.values.shape[0];
    }
    if (top !== rows) throw valueError(`it has ${top} rows, and the table has ${rows}; is the file damaged?`, place);
    return pieces;
  };
  return {
    width: columns.length,
    names,
    roleOf: (column) => (columns[column].chunks ? 'numbers' : 'labels'),
    values: (kept, options) =>
      interleave(
        Array.from(kept, (column) => piecesOf(column, options)),
        rows,
        options.dtype ?? 'float64',
      ),
  };
}
