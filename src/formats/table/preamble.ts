import { quote, valueError } from '../../errors.js';
import type { CellReader } from './cells.js';
import type { Sample } from './delimiter.js';
import type { TableOptions } from './options.js';
import { BLANKS, type TableRecord } from './records.js';

/** What stands above the data. */
export interface Preamble {
  readonly titles: readonly TableRecord[];
  /** One for each column, if there is a header. */
  readonly names?: readonly string[];
  /** The sample's records of data. */
  readonly rows: readonly TableRecord[];
}

function withoutTrailingEmpties(cells: readonly string[]): readonly string[] {
  return cells.slice(0, cells.findLastIndex((cell) => cell !== '') + 1);
}

/** Tells titles and the header from data by which columns hold numbers further down. */
class PreambleFinder {
  private readonly records: readonly TableRecord[];
  /** For each column, the last record with a number there. */
  private readonly lastNumber: Int32Array;
  /** The columns up to the last that any row of numbers fills. */
  private filledWidth = 0;

  constructor(
    private readonly sample: Sample,
    private readonly cells: CellReader,
    private readonly options: TableOptions,
  ) {
    this.records = sample.records;
    this.lastNumber = new Int32Array(sample.width).fill(-1);
    this.records.forEach(({ cells: row }, index) => {
      if (row.length !== sample.width || this.numberCount(index) === 0) return;
      this.filledWidth = Math.max(this.filledWidth, withoutTrailingEmpties(row).length);
      for (let column = 0; column < row.length; column++)
        if (cells.isAnyNumber(row[column])) this.lastNumber[column] = index;
    });
  }

  find(): Preamble {
    const { records, options } = this;
    let first = 0;
    while (first < records.length && this.standsAboveData(first)) first++;
    const found =
      options.header === false ? -1 : records.slice(0, first).findLastIndex((_, index) => this.namesOf(index));
    const header = found < 0 && options.header ? first : found;
    const titles = records.slice(0, first).filter((_, index) => index !== header);
    if (header < 0) {
      if (options.header === undefined) this.refuseDoubtfulStart(first);
      return { titles, rows: records.slice(first) };
    }
    const names = this.namesOf(header) ?? records[header]?.cells;
    return { titles, names, rows: records.slice(Math.max(first, header + 1)) };
  }

  private numberCount(index: number): number {
    return this.records[index].cells.filter((cell) => this.cells.isAnyNumber(cell)).length;
  }

  private hasTextOverNumbers(index: number): boolean {
    return this.records[index].cells.some((cell, column) => this.lastNumber[column] > index && this.cells.isText(cell));
  }

  private isSetApart(index: number): boolean {
    return this.records[index + 1]?.line > this.records[index].line + 1;
  }

  /** A record with no number, that no row of data could be. */
  private isHeading(index: number): boolean {
    const { cells } = this.records[index];
    if (this.numberCount(index) > 0 || !cells.some((cell) => this.cells.isText(cell))) return false;
    if (cells.length !== this.sample.width || this.hasTextOverNumbers(index)) return true;
    // With no number in sight, as under a header with no rows, words can only be names.
    return index === 0 && this.sample.digits === 0;
  }

  private standsAboveData(index: number): boolean {
    if (this.isHeading(index)) return true;
    const { cells } = this.records[index];
    if (!this.cells.isText(cells[0])) return false;
    const fitsData = cells.length === this.sample.width && !this.hasTextOverNumbers(index);
    if (fitsData && withoutTrailingEmpties(cells).length >= this.filledWidth) return false;
    // A title may hold a number ("Run 7"), but so may a faulty first row: it takes a header or a gap below to tell.
    const next = this.records.findIndex(
      (_, later) => later > index && (this.isHeading(later) || !this.cells.isText(this.records[later].cells[0])),
    );
    if (next >= 0 && this.isHeading(next) && this.namesOf(next)) return true;
    if (fitsData || index === this.records.length - 1) return false;
    const mostlyWords = 2 * this.numberCount(index) < cells.length;
    return (this.isSetApart(index) && (mostlyWords || cells.length !== this.sample.width)) || this.isSentence(index);
  }

  private isSentence(index: number): boolean {
    const { cells } = this.records[index];
    return this.sample.syntax.delimiter === BLANKS && cells.length !== this.sample.width && this.lastNumber[0] > index;
  }

  /** The record as a header, if it can be one. */
  private namesOf(index: number): readonly string[] | undefined {
    const { width } = this.sample;
    if (index >= this.records.length || this.numberCount(index) > 0) return undefined;
    const { cells } = this.records[index];
    const names = withoutTrailingEmpties(cells);
    // One cell and a row of separators is how a spreadsheet saves a title.
    if (names.length > width || (names.length === 1 && this.filledWidth > 1 && cells.length > 1)) return undefined;
    if (cells.length >= width || names.length >= this.filledWidth) {
      return Array.from({ length: width }, (_, column) => names[column] ?? '');
    }
    // R leaves the column of row names out of the header.
    return names.length === width - 1 && names.length > 1 && this.lastNumber[0] < 0 ? ['', ...names] : undefined;
  }

  /** With no header found, refuses a start that could be one, and would then mean other numbers. */
  private refuseDoubtfulStart(first: number): void {
    const { records, sample, options } = this;
    const rows = records.slice(first);
    if (
      rows.length > 1 &&
      rows[1].cells[0] === '0' &&
      rows[0].cells.every((cell, column) => cell === (column ? `${column - 1}` : ''))
    ) {
      throw valueError(
        'this could be data, or the numbered header that pandas writes; say which with header=true or header=false',
        `line ${rows[0].line}`,
      );
    }
    if (first === 0 || rows.length === 0 || sample.syntax.delimiter === BLANKS) return;
    const above = records[first - 1];
    const words = withoutTrailingEmpties(above.cells);
    const adjacent = !this.isSetApart(first - 1);
    if (words.length > 1 && adjacent) {
      const counts = `this line has ${words.length} cells, and the rows below have ${sample.width}`;
      throw valueError(`${counts}; if it is a title, pass over it with skiprows=${above.line}`, `line ${above.line}`);
    }
    const couldBeDecimals =
      sample.syntax.delimiter === ',' && rows.every(({ cells }) => /^[-+]?\d+(,\d+(e[-+]?\d+)?)?$/i.test(cells.join()));
    const settled = options.delimiter !== undefined || options.decimal !== undefined;
    if (
      above.cells.length === 1 &&
      sample.width === 2 &&
      couldBeDecimals &&
      !settled &&
      (adjacent || !words[0].includes(' '))
    ) {
      const doubt = `under ${quote(words[0])}, ${quote(rows[0].cells.join())} could be one number or two`;
      throw valueError(`${doubt}; say which with decimal=, or delimiter=comma`, `line ${rows[0].line}`);
    }
  }
}

export function findPreamble(sample: Sample, cells: CellReader, options: TableOptions): Preamble {
  return new PreambleFinder(sample, cells, options).find();
}
