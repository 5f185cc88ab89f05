import type { TableRecord } from '../cells/records.js';
import type { Sample, SampledRecord } from '../cells/sample.js';
import { BLANKS } from '../delimiter-names.js';
import { lineText } from '../lines/skipped-lines.js';
import { isNumeric, isWords, type Looks } from '../values/spelling.js';

/** So many different words make a column one of labels, if they also outnumber its numbers so many times. */
const LABEL_MAJORITY = 3;

/** `labels` may hold a number here and there, as a list of titles may hold "1984". `text` has shown none. */
export type Content = 'unknown' | 'numbers' | 'text' | 'labels';

export function contentOf(rows: readonly SampledRecord[], column: number): Content {
  const counts: Partial<Record<Looks, number>> = {};
  const names = new Set<string>();
  for (const { cells, looks } of rows) {
    counts[looks[column]] = (counts[looks[column]] ?? 0) + 1;
    if (looks[column] === 'text' && /^\p{L}/u.test(cells[column])) names.add(cells[column]);
  }
  const { number = 0, code = 0, amount = 0, complex = 0, text = 0, quarter = 0 } = counts;
  if (names.size >= LABEL_MAJORITY * Math.max(number, 1) && names.size > amount + complex) return 'labels';
  // Bands such as 5%, 10% and "more".
  if (number + complex === 0 && text > 0 && 2 * text >= amount) return 'text';
  if (number + amount + complex > 0) return 'numbers';
  if (text + quarter > 0) return 'text';
  return code > 0 ? 'numbers' : 'unknown';
}

/** What the sample's rows of numbers are like. Each rule about a line asks how it differs from them. */
export class Profile {
  readonly records: readonly SampledRecord[];
  readonly width: number;
  readonly byBlanks: boolean;
  /** The columns up to the last that any row of numbers fills. */
  readonly filledWidth: number;
  /** The first column that any of them fills. */
  readonly firstColumn: number;
  /** For each column of numbers, the line of its last. */
  private readonly lastNumber: number[] = [];

  constructor(readonly sample: Sample) {
    const { rows, reader } = sample;
    this.records = sample.records;
    this.width = sample.width;
    this.byBlanks = reader.syntax.delimiter === BLANKS;
    this.filledWidth = Math.max(0, ...rows.map(({ filled }) => filled));
    this.firstColumn = rows.length > 0 ? Math.min(...rows.map(({ cells }) => cells.findIndex(Boolean))) : 0;
    for (let column = 0; column < (rows[0]?.cells.length ?? 0); column++) {
      const last = rows.findLast(({ looks }) => isNumeric(looks[column]));
      this.lastNumber.push(last && contentOf(rows, column) === 'numbers' ? last.line : 0);
    }
  }

  /** Whether the rows below `record` start with a label. */
  isLabelledBelow(record: SampledRecord): boolean {
    return !this.hasNumbersBelow(record, this.firstColumn);
  }

  holdsNumbers(column: number): boolean {
    return this.lastNumber[column] > 0;
  }

  hasNumbersBelow({ line }: SampledRecord, column: number): boolean {
    return this.lastNumber[column] > line;
  }

  hasWordsOverNumbers(record: SampledRecord): boolean {
    return record.looks.some((looks, column) => isWords(looks) && this.hasNumbersBelow(record, column));
  }

  /** A separator that ends a line is neither here nor there. */
  hasTableWidth({ width, filled }: TableRecord): boolean {
    return filled <= this.width && width >= (this.filledWidth || this.width);
  }

  /** Whether it could be a row of data. */
  fits(record: SampledRecord): boolean {
    return this.hasTableWidth(record) && !this.hasWordsOverNumbers(record);
  }

  isSetApart(record: SampledRecord): boolean {
    return this.after(record)?.followsGap ?? false;
  }

  after(record: SampledRecord): SampledRecord | undefined {
    return this.records.find(({ start }) => start > record.start);
  }

  rowsBelow({ start }: SampledRecord): SampledRecord[] {
    return this.sample.rows.filter((row) => row.start > start);
  }

  textOf(record: SampledRecord): string {
    return lineText(this.sample.reader.text, record);
  }
}
