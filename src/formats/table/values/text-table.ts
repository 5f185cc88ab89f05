// Reads the values of a table whose layout is known.
import { type BinaryDType, isQuad, partTypeOf } from '../../../array/dtype.js';
import { ndArray } from '../../../array/nd-array.js';
import { take } from '../../../array/take.js';
import { quote, valueError } from '../../../errors.js';
import { doubleAt } from '../../../quad/doubles.js';
import { sampledRecords } from '../cells/sample.js';
import { SkippedLines } from '../lines/skipped-lines.js';
import { markMissingNumbers } from '../missing-numbers.js';
import { chosenColumns, type NamedTable, type TableValues } from '../named-table.js';
import type { TableOptions } from '../options.js';
import type { Layout } from '../roles/layout.js';
import { doubtfulRowNumbers } from '../roles/row-labels.js';
import { areTotals, type RowsAbove, refuseUnmarkedTotal } from '../roles/totals.js';
import { ColumnKind, ColumnReader, createStore } from './columns.js';
import { RowReader } from './rows.js';

export interface ValuesPlan {
  readonly dtype: BinaryDType;
  readonly hasComplexCells: boolean;
  readonly useKernel: boolean;
}

/** One that is asked for must hold numbers, whatever the sample shows. */
function firstKinds({ profile: { width }, columns, names }: Layout, options: TableOptions): Uint8Array {
  const chosen = options.columns && chosenColumns(options.columns, { names, width });
  const kinds = new Uint8Array(width).fill(chosen ? ColumnKind.unwanted : ColumnKind.empty);
  for (const column of chosen ?? []) kinds[column] = ColumnKind.empty;
  columns.forEach((role, column) => {
    if (!chosen && (role === 'text' || role === 'labels'))
      kinds[column] = role === 'text' ? ColumnKind.text : ColumnKind.unwanted;
  });
  return kinds;
}

class TextTable implements NamedTable {
  readonly width: number;
  readonly names?: readonly string[];
  readonly skipped: NamedTable['skipped'];
  private readonly columns: ColumnReader;
  private readonly rows: RowReader;
  /** Each column's place in a stored row, or -1. */
  private readonly places: Int32Array;
  private readonly storedWidth: number;
  /** The columns before the first and after the last are made by a separator that starts or ends every line. */
  private readonly firstColumn: number;
  private readonly lastColumn: number;

  constructor(
    private readonly layout: Layout,
    private readonly plan: ValuesPlan,
    private readonly options: TableOptions,
  ) {
    const { profile, names, closing, exponentColumns } = layout;
    const { reader, speller } = profile.sample;
    const [first] = layout.rows;
    const kinds = firstKinds(layout, options);
    const body = reader.text.subarray(0, closing?.totalsAt);
    const store = createStore(body, plan.dtype, { rowBytes: first.end - first.start, columns: kinds.length });
    this.width = kinds.length;
    this.names = names;
    let stored = 0;
    this.places = Int32Array.from(kinds, (kind) => (kind < ColumnKind.text ? stored++ : -1));
    this.storedWidth = stored;
    this.columns = new ColumnReader({
      ...plan,
      reader,
      speller,
      store,
      options,
      kinds,
      names,
      exponentColumns,
      firstLine: first.line,
    });

    const lines = new SkippedLines(reader.text);
    for (const line of layout.skipped) lines.add(line);
    this.rows = new RowReader(layout, this.columns, lines, plan.useKernel);
    this.readRows();
    const [listed, blanks] = [lines.list(), this.rows.blankRows];
    this.skipped = {
      ...(listed.length > 0 && { skipped_lines: listed }),
      ...(blanks > 0 && { skipped_blank_rows: blanks }),
    };
    const isColumn = (kind: number, column: number): boolean => kind !== ColumnKind.empty || Boolean(names?.[column]);
    this.firstColumn = names || reader.syntax.delimiter === '|' ? kinds.findIndex(isColumn) : 0;
    this.lastColumn = reader.syntax.widths ? this.width - 1 : kinds.findLastIndex(isColumn);
  }

  roleOf(column: number): ReturnType<NamedTable['roleOf']> {
    const { columns, layout, options } = this;
    if (columns.holdsText(column)) return 'labels';
    if (options.columns) return 'numbers';
    if (this.places[column] < 0 || (layout.columns[column] === 'marks' && !columns.holdsValues(column)))
      return 'labels';
    return column < this.firstColumn || column > this.lastColumn ? 'nothing' : 'numbers';
  }

  values(kept: Int32Array): TableValues {
    const { dtype, hasComplexCells } = this.plan;
    const { count: rows } = this.rows;
    for (const column of kept) this.columns.checkComplete(column);
    const places = kept.map((column) => this.places[column]);
    let values = ndArray<BinaryDType>(
      hasComplexCells ? dtype : partTypeOf(dtype),
      [rows, this.storedWidth],
      this.columns.plan.store.finish(),
    );
    if (places.length !== this.storedWidth || places.some((place, at) => place !== at))
      values = take(values, places, 1);
    markMissingNumbers(values, this.options.missing);
    return { dtype, rows, data: values.data };
  }

  private readRows(): void {
    const { rows, layout } = this;
    const { closing } = layout;
    const { length } = layout.profile.sample.reader.text;
    if (!rows.readTo(closing?.totalsAt ?? length) || !closing) return;
    // The caller's count of rows says which are data.
    const isCounted = this.options.max_rows !== undefined;
    const hasTotals =
      !isCounted &&
      closing.totals.length > 0 &&
      areTotals(closing.totals, this.rowsAbove(rows.count), rows.line + closing.linesAboveTotals);
    if (!hasTotals && !rows.readTo(closing.notesAt)) return;
    if (!isCounted && closing.totals.length === 0)
      refuseUnmarkedTotal(closing.lastRow, this.rowsAbove(rows.count - 1), rows.lastLine, rows.isLastApart);
    if (!isCounted) this.checkRowNumbers();
    rows.skipTo(length);
  }

  private rowsAbove(count: number): RowsAbove {
    const { dtype, hasComplexCells } = this.plan;
    const { store, speller } = this.columns.plan;
    return {
      count,
      digitsOf: (cell) => speller.real(cell, this.columns.mark ?? (speller.real(cell, '.') ? '.' : ',')),
      valuesOf: (column) => {
        const place = this.places[column];
        if (place < 0 || hasComplexCells) return undefined;
        const [data, width] = [store.finish(), this.storedWidth];
        if (isQuad(dtype)) return (row) => doubleAt(data as Uint32Array, row * width + place);
        return (row) => Number(data[row * width + place]);
      },
    };
  }

  /** The last number shows whether the count went on past the sample. */
  private checkRowNumbers(): void {
    const { countingColumn: column, closing, rows, profile } = this.layout;
    if (column === undefined || !closing) return;
    let expected = Number(rows[0].cells[column]);
    if (Number(closing.lastRow.cells[column]) === expected + this.rows.count - 1) return;
    const { reader, speller } = profile.sample;
    for (const { cells, line, start, numbers } of sampledRecords(reader.from(rows[0]), speller)) {
      if (start < closing.totalsAt && numbers > 0 && cells[column] !== `${expected++}`)
        throw doubtfulRowNumbers(line, this.width);
    }
  }
}

/** `name` is the argument's, for errors. */
export function readTextTable(layout: Layout, plan: ValuesPlan, name: string, options: TableOptions): NamedTable {
  const table = new TextTable(layout, plan, options);
  for (let column = 0; column < table.width; column++) if (table.roleOf(column) === 'numbers') return table;
  const [{ line, cells }] = layout.rows;
  const advice = 'Check delimiter, widths, decimal and skiprows; true and false need dtype=bool';
  throw valueError(`no column holds numbers; line ${line} starts with ${quote(cells[0])}. ${advice}`, name);
}
