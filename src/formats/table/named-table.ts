import { type BinaryDType, entriesOf, partsOf, partTypeOf, type TypedArray } from '../../array/dtype.js';
import { ndArray, showShape, sizeOf } from '../../array/nd-array.js';
import { quote, valueError } from '../../errors.js';
import { didYouMean } from '../../suggest.js';
import type { ColumnOptions, Table, TableNotes } from './options.js';

/** Rows of values, one after another. A complex value takes two stored numbers. */
export interface TableValues {
  readonly dtype: BinaryDType;
  readonly rows: number;
  readonly data: TypedArray;
}

/** The table that every tabular format yields. Columns count from 0. */
export interface NamedTable {
  readonly width: number;
  /** One for each column, if there is a header. */
  readonly names?: readonly string[];
  /** A column of `labels` (text, dates, row numbers) is left out and reported. `nothing` is not a column at all. */
  roleOf(column: number): 'numbers' | 'labels' | 'nothing';
  /** The values of `columns` as `dtype`, with NaN for those that are `missing`. Called once. */
  values(columns: Int32Array, options: ColumnOptions): TableValues;
  readonly skipped?: Pick<TableNotes, 'skipped_lines' | 'skipped_blank_rows'>;
}

type Heading = Pick<NamedTable, 'width' | 'names'>;

export function labelOf({ names }: Pick<NamedTable, 'names'>, column: number): string {
  return names?.[column] || `${column + 1}`;
}

/** The positions of the columns that the option `columns` names. */
export function chosenColumns(wanted: readonly string[], { names, width }: Heading): Int32Array {
  if (new Set(wanted).size < wanted.length) throw valueError('name each column once', 'columns');
  const places = new Map<string, number>();
  for (let column = (names?.length ?? 0) - 1; names && column >= 0; column--) places.set(names[column], column);
  return Int32Array.from(wanted, (column) => {
    const named = places.get(column);
    if (named !== undefined) return named;
    if (/^\d+$/.test(column) && Number(column) >= 1 && Number(column) <= width) return Number(column) - 1;
    const advice = names ? didYouMean(column, names) : 'the table has no header';
    throw valueError(
      `${quote(column)} is neither a column's name nor a number from 1 to ${width}; ${advice}`,
      'columns',
    );
  });
}

export function shaped({ dtype, rows, data }: TableValues, name: string, options: ColumnOptions): Table['array'] {
  const stored = data.length / rows / entriesOf(partTypeOf(dtype));
  if (stored % partsOf(dtype) !== 0) {
    throw valueError(`${dtype} takes columns in real, imaginary pairs, but there are ${stored}`, name);
  }
  const found = [rows, stored / partsOf(dtype)];
  const { shape = found } = options;
  if (sizeOf(shape) !== sizeOf(found)) {
    throw valueError(`a ${showShape(found)} table does not fill ${showShape(shape)}`, 'shape');
  }
  return ndArray(dtype, shape, data);
}

/** The array that the options ask of a table, and notes on what was left out. `name` is the argument's, for errors. */
export function tableToArray(table: NamedTable, name: string, options: ColumnOptions = {}): Table {
  const { names, width } = table;
  const all = new Int32Array(width).map((_, column) => column);
  const chosen = options.columns && chosenColumns(options.columns, table);
  const wordy = chosen?.find((column) => table.roleOf(column) === 'labels');
  if (wordy !== undefined) {
    throw valueError(`column ${quote(labelOf(table, wordy))} holds text, not numbers`, 'columns');
  }
  const kept = chosen ?? all.filter((column) => table.roleOf(column) === 'numbers');
  if (kept.length === 0) throw valueError('no column holds numbers', name);
  const values = table.values(kept, options);
  if (values.rows === 0) throw valueError('the table has no row of numbers', name);
  const skipped = chosen ? [] : all.filter((column) => table.roleOf(column) === 'labels');
  const notes: TableNotes = {
    ...(names && { columns: Array.from(kept, (column) => names[column] ?? '') }),
    ...(skipped.length > 0 && { skipped_columns: Array.from(skipped, (column) => labelOf(table, column)) }),
    ...table.skipped,
  };
  return { array: shaped(values, name, options), notes };
}
