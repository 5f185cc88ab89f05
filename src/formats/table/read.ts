import { type NumericDType, partsOf, partTypeOf, type TypedArray } from '../../array/dtype.js';
import { ndArray, showShape, sizeOf } from '../../array/nd-array.js';
import { take } from '../../array/take.js';
import { quote, valueError } from '../../errors.js';
import { didYouMean } from '../../suggest.js';
import { NumberScanner } from '../number-text/scanner.js';
import { looksLikeText } from '../recognise.js';
import { toUtf8 } from '../text-encoding.js';
import { CellReader } from './cells.js';
import { givenDecimalMark } from './decimal-mark.js';
import { sampleTable } from './delimiter.js';
import type { Table, TableNotes, TableOptions } from './options.js';
import { findPreamble, type Preamble } from './preamble.js';
import { BLANKS, RecordReader } from './records.js';
import { ColumnKind, RowReader } from './rows.js';
import { readWideGrid } from './wide-grid.js';

const SHOWN_TITLE_BYTES = 200;
const LAST_LINE_BYTES = 4096;

function textOf(bytes: Uint8Array, name: string, { encoding, dtype = 'float64' }: TableOptions): Buffer {
  if (!looksLikeText(bytes)) throw valueError('this is binary data, not a table; check the Content-Type', name);
  const text = toUtf8(bytes, encoding);
  if (partsOf(dtype) === 2 && /^\s*\(/.test(text.toString('latin1', 0, 256))) {
    // Fortran's list-directed output writes a complex value as (re,im).
    for (let at = 0; at < text.length; at++)
      if (text[at] === 0x28 || text[at] === 0x29 || text[at] === 0x2c) text[at] = 0x20;
  }
  // DOS programs end a file with Ctrl-Z.
  return text.at(-1) === 0x1a ? text.subarray(0, -1) : text;
}

function chosenColumns(wanted: readonly string[], names: readonly string[] | undefined, width: number): number[] {
  if (new Set(wanted).size < wanted.length) throw valueError('name each column once', 'columns');
  return wanted.map((column) => {
    const named = names?.indexOf(column) ?? -1;
    if (named >= 0) return named;
    if (/^\d+$/.test(column) && Number(column) >= 1 && Number(column) <= width) return Number(column) - 1;
    const advice = names ? didYouMean(column, names) : 'the table has no header';
    throw valueError(
      `${quote(column)} is neither a column's name nor a number from 1 to ${width}; ${advice}`,
      'columns',
    );
  });
}

/** A column is text if the sample shows text and no number there. One that is asked for must hold numbers. */
function firstKinds(width: number, { rows }: Preamble, cells: CellReader, chosen?: number[]): Uint8Array {
  const kinds = new Uint8Array(width).fill(chosen ? ColumnKind.unwanted : ColumnKind.empty);
  for (const column of chosen ?? []) kinds[column] = ColumnKind.empty;
  for (let column = 0; column < width && !chosen; column++) {
    const holds = (test: (cell: string) => boolean): boolean => rows.some((row) => test(row.cells[column] ?? ''));
    if (!holds((cell) => cells.isAnyNumber(cell)) && holds((cell) => cells.isText(cell)))
      kinds[column] = ColumnKind.text;
  }
  return kinds;
}

/** A spreadsheet's closing row of sums would pass for data, and spoil every statistic. */
function refuseTotals(text: Buffer, rows: number): void {
  const lastLine = text
    .toString('utf8', Math.max(text.length - LAST_LINE_BYTES, 0))
    .replace(/[\s,;|]+$/, '')
    .split(/[\r\n]/)
    .at(-1);
  const label = /^[\s,;|"]*((?:grand )?totals?|sum|summe|gesamt):?"?(?:\s*[,;|\t]| +[-\d])/i.exec(lastLine ?? '')?.[1];
  if (!label || rows < 2) return;
  throw valueError(
    `the last row is labelled ${quote(label)}; leave it out with max_rows=${rows - 1}, or keep it with max_rows=${rows}`,
    `row ${rows}`,
  );
}

function shaped(data: TypedArray, rows: number, columns: number, name: string, options: TableOptions): Table['array'] {
  const { dtype = 'float64' } = options;
  if (columns % partsOf(dtype) !== 0) {
    throw valueError(`${dtype} takes columns in real, imaginary pairs, but there are ${columns}`, name);
  }
  const found = [rows, columns / partsOf(dtype)];
  const { shape = found } = options;
  if (sizeOf(shape) !== sizeOf(found))
    throw valueError(`a ${showShape(found)} table does not fill ${showShape(shape)}`, 'shape');
  return ndArray(dtype, shape, data);
}

/**
 * Reads a table of numbers, rows by columns. Its dialect is decided from a sample and then held against every row.
 * `bytes` may be changed. Without `useKernel` every row goes through the plain reader, which tests compare against.
 */
export function readTable(bytes: Uint8Array, name: string, given: TableOptions = {}, useKernel = true): Table {
  const text = textOf(bytes, name, given);
  const grid = useKernel && readWideGrid(text, given);
  if (grid) return { array: shaped(grid.data, grid.rows, grid.columns, name, given), notes: {} };
  const start = new RecordReader(text, { delimiter: BLANKS, comments: '' });
  while (start.line <= (given.skiprows ?? 0) && start.at < text.length) start.skipLine();
  // Excel names the delimiter in a first line of its own.
  const named = /^"?sep=([,;|\t])"?[\r\n]/i.exec(text.toString('latin1', start.at, start.at + 8));
  if (named) start.skipLine();
  const options = { ...given, delimiter: given.delimiter ?? named?.[1] };

  const dtype: NumericDType = options.dtype ?? 'float64';
  const cellOptions = { thousands: options.thousands, truthValues: dtype === 'bool' };
  const judge = new CellReader(new NumberScanner(text, 'float64'), cellOptions);
  const sample = sampleTable(text, start, judge, options);
  const preamble = findPreamble(sample, judge, options);
  const {
    names,
    rows: [first],
  } = preamble;
  if (!first) throw valueError('the table has no row of numbers', name);
  const { width, syntax } = sample;
  const chosen = options.columns && chosenColumns(options.columns, names, width);
  const kinds = firstKinds(width, preamble, judge, chosen);

  const scanner = new NumberScanner(text, dtype, {
    rowBytes: first.end - first.start,
    columns: width,
    overflowIsError: dtype !== 'float64',
  });
  const reader = new RowReader({
    text,
    syntax,
    dtype,
    names,
    kinds,
    cells: new CellReader(scanner, cellOptions),
    mark: givenDecimalMark(options),
  });
  const rows = reader.read(first, options.max_rows ?? Infinity, useKernel);
  if (options.max_rows === undefined) refuseTotals(text, rows);

  const all = Array.from(kinds.keys());
  const stored = all.filter((column) => kinds[column] < ColumnKind.text);
  const isText = (column: number): boolean => kinds[column] === ColumnKind.text || reader.lateText.has(column);
  const label = (column: number): string => names?.[column] || `${column + 1}`;
  // A separator that ends every line makes no column.
  const last = all.findLastIndex((column) => kinds[column] !== ColumnKind.empty || names?.[column]);
  const kept = chosen ?? stored.filter((column) => column <= last && !isText(column));
  const wordy = chosen?.find(isText);
  if (wordy !== undefined) throw valueError(`column ${quote(label(wordy))} holds text, not numbers`, 'columns');
  if (kept.length === 0) {
    throw valueError(
      `no column holds numbers; line ${first.line} starts with ${quote(first.cells[0])}. Check delimiter and decimal`,
      name,
    );
  }
  for (const column of kept) reader.checkComplete(column);

  let values = ndArray<NumericDType>(partTypeOf(dtype), [rows, stored.length], scanner.finish());
  if (kept.length !== stored.length || kept.some((column, at) => column !== stored[at])) {
    const places = new Map(stored.map((column, at) => [column, at]));
    values = take(
      values,
      Int32Array.from(kept, (column) => places.get(column) ?? 0),
      1,
    );
  }
  const skipped = all.filter(isText).map(label);
  const titles = preamble.titles.map(({ start, end }) =>
    text.toString('utf8', start, Math.min(end, start + SHOWN_TITLE_BYTES)),
  );
  const notes: TableNotes = {
    ...(names && { columns: kept.map((column) => names[column] ?? '') }),
    ...(skipped.length > 0 && { skipped_columns: skipped }),
    ...(titles.length > 0 && { skipped_lines: titles }),
  };
  return { array: shaped(values.data, rows, kept.length, name, options), notes };
}
