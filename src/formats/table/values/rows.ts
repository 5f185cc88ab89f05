import { type LinalgError, valueError } from '../../../errors.js';
import type { RecordReader, TableRecord } from '../cells/records.js';
import { checkRepeatCounts, repeatOf } from '../cells/repeat-counts.js';
import { allowsRepeats } from '../cells/syntax.js';
import { checkExpansion } from '../limits.js';
import { lineText, type SkippedLines } from '../lines/skipped-lines.js';
import { isRuleAmongRows } from '../roles/closing-lines.js';
import { commentAsRow } from '../roles/commented-rows.js';
import type { Layout } from '../roles/layout.js';
import { ColumnKind, type ColumnReader } from './columns.js';
import { unevenRow } from './uneven-rows.js';

/** The kernel looks for no comment inside a number, so a table with such a mark is left to the plain reader. */
const WITHIN_A_NUMBER = /^(?!--)[-+.,\ddeqnaifty]+$/i;
/** To the kernel: any of the usual marks. */
const ANY_MARK = 257;
const MAX_REST_ROWS = 64;

/** Reads the rows of data, holding each against the sample. The kernel takes those that bring no news. */
export class RowReader {
  count = 0;
  blankRows = 0;
  /** The line of the last row. */
  lastLine = 0;
  private readonly reader: RecordReader;
  /** The lines above the data, which a printed table repeats on each page. */
  private readonly headings: ReadonlySet<string>;
  private readonly isLabelled: boolean;
  private readonly usesKernel: boolean;
  private blanksAbove = 0;
  /** The rows above the first empty one. */
  private firstBlock = Infinity;
  /** Cells that the text does not spell out. */
  private padding = 0;
  /** A kernel that keeps refusing rows is asked less often. */
  private refusals = 0;
  private kernelRestsUntil = 0;
  private hasCheckedRepeats: boolean;

  constructor(
    private readonly layout: Layout,
    private readonly columns: ColumnReader,
    private readonly skipped: SkippedLines,
    useKernel: boolean,
  ) {
    const { reader, hasComplexCells } = columns.plan;
    const { comments, widths, repeats } = reader.syntax;
    this.reader = reader.from(layout.bodyStart);
    const above = layout.header ? [layout.header, ...layout.skipped] : [];
    this.headings = new Set(
      above
        .filter((line) => line === layout.header || !layout.profile.fits(line) || line.words === 0)
        .map((line) => line.cells.join('\n')),
    );
    this.isLabelled = ['text', 'labels'].includes(layout.columns[0]) && layout.countingColumn === undefined;
    // The kernel would take a header of years for a row, where it is repeated.
    const comesAgain = (line: TableRecord): boolean =>
      reader.text.includes(reader.text.subarray(line.start, line.end), layout.bodyStart.start);
    const hasLookAlikes = above.some((line) => layout.profile.fits(line) && comesAgain(line));
    this.usesKernel =
      useKernel &&
      !widths &&
      !hasComplexCells &&
      !hasLookAlikes &&
      !comments.marks.some((mark) => WITHIN_A_NUMBER.test(mark));
    this.hasCheckedRepeats = repeats === true;
  }

  get line(): number {
    return this.reader.line;
  }

  /** Whether the only gap is above the last row. */
  get isLastApart(): boolean {
    return this.firstBlock === this.count - 1;
  }

  /** Reads the rows that start before `end`, up to `max_rows`. Returns whether it got there. */
  readTo(end: number): boolean {
    const { reader } = this;
    const { max_rows: most = Infinity } = this.columns.plan.options;
    while (reader.at < end && this.count < most) {
      const record = this.asRow(reader.next() as TableRecord);
      if (!record) continue;
      this.settleBlanks(record, most);
      if (this.count >= most) return false;
      this.readRow(record);
      this.lastLine = record.line;
      if (this.usesKernel && this.count > this.kernelRestsUntil) this.readByKernel(most);
    }
    return reader.at >= end;
  }

  /** Lists the lines up to `end` as left out. */
  skipTo(end: number): void {
    while (this.reader.at < end) {
      const record = this.reader.next() as TableRecord;
      if (record.kind === 'cells') this.skipped.add(record);
    }
  }

  private asRow(record: TableRecord): TableRecord | undefined {
    const { reader, layout } = this;
    if (record.kind === 'blank') {
      if (this.count > 0) this.blanksAbove++;
      return undefined;
    }
    const row =
      record.kind === 'cells' ? record : this.isLabelled ? commentAsRow(record, reader, layout.profile) : undefined;
    if (row === 'listed' || (row && this.isHeading(row))) {
      this.skipped.add(record);
      return undefined;
    }
    return row && this.withRepeats(row);
  }

  private isHeading(record: TableRecord): boolean {
    const cell = record.cells[Math.min(record.filled, record.cells.length) - 1] ?? '';
    if (/\d$/.test(cell) && this.layout.header?.numbers === 0 && !this.layout.header.cells.includes(cell)) return false;
    if (this.headings.size > 0 && this.headings.has(record.cells.join('\n'))) return true;
    // Stars may be a row in which every field overflowed.
    return (
      !/[\d*]/.test(cell) &&
      isRuleAmongRows(lineText(this.reader.text, record), this.layout.profile.hasTableWidth(record))
    );
  }

  private checkRepeats(): void {
    if (!this.hasCheckedRepeats)
      checkRepeatCounts(this.reader.text, this.layout.bodyStart.start, this.columns.plan.options);
    this.hasCheckedRepeats = true;
  }

  /** The first repeat count may come after the sample. */
  private withRepeats(record: TableRecord): TableRecord {
    const { syntax } = this.reader;
    const { kinds } = this.columns.plan;
    if (syntax.repeats || syntax.widths || !allowsRepeats(syntax.delimiter)) return record;
    if (
      !record.cells.some(
        (cell, column) => repeatOf(cell) && (record.width !== kinds.length || kinds[column] < ColumnKind.text),
      )
    )
      return record;
    this.checkRepeats();
    const own = this.reader.from(record, { repeats: true });
    const expanded = own.next() as TableRecord;
    return expanded.width === kinds.length ? { ...expanded, cells: own.allCells(expanded) } : record;
  }

  /** Empty rows count only between rows of data. */
  private settleBlanks(below: TableRecord, most: number): void {
    const { kinds, options } = this.columns.plan;
    if (this.blanksAbove > 0) this.firstBlock = Math.min(this.firstBlock, this.count);
    if (options.blank_rows !== 'nan') this.blankRows += this.blanksAbove;
    else {
      const blanks = Math.min(this.blanksAbove, most - this.count);
      this.pad(blanks * kinds.length);
      for (let left = blanks; left > 0; left--, this.count++) {
        const record = { ...below, line: below.line - left };
        for (let column = 0; column < kinds.length; column++) this.columns.read(record, column, '');
      }
    }
    this.blanksAbove = 0;
  }

  private pad(cells: number): void {
    this.padding += cells;
    checkExpansion(this.padding, 'the empty cells', this.columns.plan.options);
  }

  private readRow(record: TableRecord): void {
    const { columns } = this;
    const { kinds, names } = columns.plan;
    if (record.filled > kinds.length || record.width < this.layout.profile.filledWidth) throw this.ragged(record);
    // The separator that ends other lines may be absent from this one.
    for (let column = record.width; column < kinds.length; column++) {
      if ((kinds[column] !== ColumnKind.empty && kinds[column] !== ColumnKind.unwanted) || names?.[column])
        throw this.ragged(record);
    }
    this.reader.eachCell(record, (cell, column) => {
      if (column < kinds.length) columns.read(record, column, cell);
    });
    const spelt = this.reader.syntax.widths ? record.filled : record.width;
    if (spelt < kinds.length) this.pad(kinds.length - spelt);
    for (let column = record.width; column < kinds.length; column++) columns.read(record, column, '');
    this.count++;
  }

  private readByKernel(most: number): void {
    const { reader } = this;
    const { kinds, store } = this.columns.plan;
    const { delimiter, comments } = reader.syntax;
    const { mark } = this.columns;
    const dialect = {
      delimiter: delimiter.charCodeAt(0),
      comment: comments.areGiven ? Buffer.from(comments.marks[0] ?? '')[0] : ANY_MARK,
      kinds,
      point: mark === delimiter ? undefined : mark?.charCodeAt(0),
    };
    const taken = store.readRows(reader.at, dialect, most - this.count);
    this.refusals = taken.rows === 0 ? this.refusals + 1 : 0;
    this.kernelRestsUntil = this.count + Math.min(this.refusals >> 2, MAX_REST_ROWS);
    if (taken.rows === 0) return;
    reader.at = taken.end;
    reader.line += taken.rows;
    this.count += taken.rows;
    this.lastLine = reader.line - 1;
  }

  private ragged(record: TableRecord): LinalgError {
    if (!this.reader.syntax.widths) return unevenRow(record, this.count, this.layout);
    return valueError('this line goes on past the last field; add another to widths', `line ${record.line}`);
  }
}
