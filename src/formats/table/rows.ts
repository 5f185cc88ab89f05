import { kindOf, type NumericDType, partTypeOf, showCapacity } from '../../array/dtype.js';
import { type LinalgError, quote, valueError } from '../../errors.js';
import { Form } from '../number-text/scan-kernel.js';
import { type CellReader, type DecimalMark, isMissing } from './cells.js';
import { findDecimalMark } from './decimal-mark.js';
import { RecordReader, type Syntax, type TableRecord } from './records.js';

/** What a column has held so far. Those below `text` have a place in the scanner's output. */
export const ColumnKind = { empty: 0, missing: 1, numbers: 2, text: 3, unwanted: 4 } as const;

/** The kernel looks for no comment inside a number, so a table with such a mark is left to the plain reader. */
const WITHIN_A_NUMBER = /^(?!--)[-+.,\ddeqnaifty]+$/i;

export interface RowsPlan {
  readonly text: Buffer;
  readonly syntax: Syntax;
  readonly dtype: NumericDType;
  readonly cells: CellReader;
  readonly names?: readonly string[];
  /** Each column's kind as the sample shows it: `text`, `unwanted`, or else `empty`. It is updated as rows are read. */
  readonly kinds: Uint8Array;
  readonly mark?: DecimalMark;
}

interface Sighting {
  readonly line: number;
  readonly cell: string;
}

/** Reads the rows of data, holding each against the sample. The kernel takes those that bring no news. */
export class RowReader {
  /** Columns that proved to be text only after they were given a place in the output. */
  readonly lateText = new Set<number>();
  private readonly firstText = new Map<number, Sighting>();
  private readonly firstMissing = new Map<number, Sighting>();
  private readonly hasNaN: boolean;
  private mark?: DecimalMark;
  private firstLine = 0;

  constructor(private readonly plan: RowsPlan) {
    this.mark = plan.mark;
    this.hasNaN = kindOf(partTypeOf(plan.dtype)) === 'float';
  }

  /** Returns how many rows were read. */
  read(first: TableRecord, most: number, useKernel: boolean): number {
    const { text, syntax, kinds, cells } = this.plan;
    const reader = new RecordReader(text, syntax, first.start, first.line);
    const delimiter = syntax.delimiter.charCodeAt(0);
    const comment: number | undefined = Buffer.from(syntax.comments)[0];
    const suitsKernel = useKernel && !WITHIN_A_NUMBER.test(syntax.comments);
    this.firstLine = first.line;
    let count = 0;
    while (count < most) {
      const record = reader.next();
      if (!record) break;
      this.readRecord(record);
      count++;
      if (!suitsKernel) continue;
      const { end, rows } = cells.scanner.readRows(
        reader.at,
        { delimiter, comment, kinds, point: this.kernelMark() },
        most - count,
      );
      reader.at = end;
      reader.line += rows;
      count += rows;
    }
    return count;
  }

  /** Throws if a column that is kept lacks a value, where the element type has no NaN. */
  checkComplete(column: number): void {
    const sighting = this.firstMissing.get(column);
    if (sighting) throw this.fault(sighting, column, `is a missing value, and ${this.plan.dtype} has no NaN`);
  }

  private kernelMark(): number | undefined {
    return this.mark === this.plan.syntax.delimiter ? undefined : this.mark?.charCodeAt(0);
  }

  private fault({ line, cell }: Sighting, column: number, what: string): LinalgError {
    const name = this.plan.names?.[column];
    return valueError(`${quote(cell)} ${what}`, `line ${line}, column ${column + 1}${name ? ` (${quote(name)})` : ''}`);
  }

  private mixed(text: Sighting, column: number): LinalgError {
    const advice =
      text.line === this.firstLine && !this.plan.names
        ? 'if this line is a header or a title, say so with header=true or skiprows'
        : 'mend the cell, choose other columns with columns, or stop before it with max_rows';
    return this.fault(text, column, `is not a number, but its column holds numbers; ${advice}`);
  }

  private readRecord(record: TableRecord): void {
    const { kinds, syntax } = this.plan;
    const { cells, line } = record;
    if (cells.length < kinds.length || cells.some((cell, column) => column >= kinds.length && cell !== '')) {
      // The separator that ends other lines may be absent from this one.
      const lacksOnlyEmpties =
        cells.length < kinds.length &&
        kinds
          .subarray(cells.length)
          .every((kind, at) => kind === ColumnKind.empty && !this.plan.names?.[cells.length + at]);
      if (!lacksOnlyEmpties || line === this.firstLine) {
        const advice =
          syntax.delimiter === ',' ? 'delimiter, decimal, skiprows or max_rows' : 'delimiter, skiprows or max_rows';
        throw valueError(
          `this row has ${cells.length} cells where others have ${kinds.length}; mend it, or set ${advice}`,
          `line ${line}`,
        );
      }
    }
    for (let column = 0; column < kinds.length; column++) {
      if (kinds[column] !== ColumnKind.unwanted) this.readCell(record, column, { line, cell: cells[column] ?? '' });
    }
  }

  private readCell(record: TableRecord, column: number, sighting: Sighting): void {
    const { kinds, cells, text, syntax, dtype } = this.plan;
    const { cell } = sighting;
    const kind = kinds[column];
    const missing = isMissing(cell);
    const numeric = !missing && cells.isAnyNumber(cell);
    if (numeric && !this.mark && /[.,]/.test(cell)) this.mark = findDecimalMark(text, syntax, cells, record, cell);
    const form = missing ? Form.none : cells.scan(cell, this.mark ?? '.');
    if (numeric && form === Form.none) {
      throw this.fault(
        sighting,
        column,
        `is not a number where "${this.mark}" marks decimals; mend it, or set decimal and thousands`,
      );
    }
    const isText = !missing && form === Form.none;
    if (isText && !this.firstText.has(column)) this.firstText.set(column, sighting);
    const seenText = this.firstText.get(column);
    if (seenText && (numeric || kind === ColumnKind.numbers)) throw this.mixed(seenText, column);
    if (kind === ColumnKind.text) {
      if (numeric)
        throw this.fault(sighting, column, 'is a number, but its column holds text; choose others with columns');
      return;
    }
    if (isText) this.lateText.add(column);
    if (form === Form.none || seenText) {
      if (!this.hasNaN && !this.firstMissing.has(column)) this.firstMissing.set(column, sighting);
      if (kind === ColumnKind.empty && cell !== '') kinds[column] = ColumnKind.missing;
      cells.scanner.appendMissing();
      return;
    }
    if (!cells.scanner.appendToken()) throw this.fault(sighting, column, `does not fit ${showCapacity(dtype)}`);
    if (numeric) kinds[column] = ColumnKind.numbers;
    else if (kind === ColumnKind.empty) kinds[column] = ColumnKind.missing;
  }
}
