import { isDigit, type Place } from '../lines/cursor.js';
import { isNumeric, isWords, type Looks, type Speller } from '../values/spelling.js';
import { RecordReader, type TableRecord } from './records.js';
import type { Syntax } from './split.js';

/** The sample ends after so many lines that start with a number. Others may be a long preamble, so more are taken. */
const NUMBER_LINES = 50;
const ALL_LINES = 200;
/** Long rows end the sample early, but not before a title, a header and some data. */
const SAMPLE_BYTES = 24 << 10;
const LEAST_LINES = 6;

/** Such a line has no say in the table's shape, though it may hold a number and as many words as a row has cells. */
const NOTE = /^(sources?|notes?):$/i;

export interface SampledRecord extends TableRecord {
  readonly looks: Looks[];
  /** How many cells are numbers, and how many are words. */
  readonly numbers: number;
  readonly words: number;
  /** Whether an empty line or a comment stands directly above. */
  readonly followsGap: boolean;
  readonly commentAbove?: TableRecord;
}

/** The first records, as one syntax splits them. */
export interface Sample {
  readonly reader: RecordReader;
  readonly speller: Speller;
  readonly start: Place;
  readonly records: readonly SampledRecord[];
  /** The number of cells that most rows of numbers have. */
  readonly width: number;
  /** The records of that width that hold numbers. */
  readonly rows: readonly SampledRecord[];
  /** The digits that are read as numbers. A wrong delimiter leaves some stuck in text. */
  readonly digits: number;
  /** Those of them in `rows`. */
  readonly regularDigits: number;
}

export interface SampleSource {
  readonly text: Buffer;
  readonly start: Place;
  readonly speller: Speller;
  /** What follows the rows that were asked for has no say. */
  readonly maxRows?: number;
  readonly keepsEmptyRows?: boolean;
}

/** The records that hold cells, up to the end or to a quote that never closes. */
export function* sampledRecords(reader: RecordReader, speller: Speller): Generator<SampledRecord> {
  let above: TableRecord | undefined;
  for (let record = reader.nextIfSound(); record; above = record, record = reader.nextIfSound()) {
    if (record.kind === 'cells') yield withLooks(record, speller, above);
  }
}

export function withLooks(record: TableRecord, speller: Speller, above?: TableRecord): SampledRecord {
  const { kind, cells, ends, width, filled, quotes, start, line, end } = record;
  const looks: Looks[] = [];
  let numbers = 0;
  let words = 0;
  for (const cell of cells) {
    const own = speller.looksOf(cell);
    looks.push(own);
    if (isNumeric(own)) numbers++;
    else if (isWords(own)) words++;
  }
  const followsGap = above !== undefined && above.kind !== 'cells';
  const commentAbove = above?.kind === 'comment' ? above : undefined;
  // Spreading the record would take a fifth of a small table's time.
  return {
    kind,
    cells,
    ends,
    width,
    filled,
    quotes,
    start,
    line,
    end,
    looks,
    numbers,
    words,
    followsGap,
    commentAbove,
  };
}

function digitsIn(records: readonly SampledRecord[]): number {
  let count = 0;
  for (const { cells, looks, width } of records) {
    let own = 0;
    cells.forEach((cell, column) => {
      if (!isNumeric(looks[column])) return;
      const before = own;
      for (let at = 0; at < cell.length; at++) if (isDigit(cell.charCodeAt(at))) own++;
      own = Math.max(own, before + 1);
    });
    count += (own * width) / cells.length;
  }
  return count;
}

/** A row counts for less the more words it has, since it may be a sentence, and for more under a line of names. */
function commonestWidth(records: readonly SampledRecord[]): number {
  const weights = new Map<number, number>();
  records.forEach(({ width, numbers, words }, index) => {
    if (numbers === 0) return;
    const above = records[index - 1];
    const isNamed = above?.numbers === 0 && above.width === width && above.words > width / 2;
    weights.set(width, (weights.get(width) ?? 0) + (numbers / (numbers + words)) * (isNamed ? 1.9 : 1));
  });
  let best = records.at(-1)?.width ?? 0;
  let most = 0;
  for (const [width, weight] of weights) if (weight > most) [best, most] = [width, weight];
  return best;
}

export function takeSample(
  { text, start, speller, maxRows = Infinity, keepsEmptyRows }: SampleSource,
  syntax: Syntax,
): Sample {
  const reader = new RecordReader(text, { ...syntax, keepsEmptyRows }, start);
  const records: SampledRecord[] = [];
  let [numberLines, numeric, run, bytes] = [0, 0, 0, 0];
  for (const record of sampledRecords(reader, speller)) {
    const last = records.at(-1);
    const goesOn = record.numbers > 0 && record.width === last?.width;
    // One more row than was asked for may be looked at, as the first may prove to be a header.
    if (run > maxRows || (run === maxRows && !goesOn && run > 1)) break;
    run = goesOn ? run + 1 : Number(record.numbers > 0);
    records.push(record);
    bytes += record.end - record.start;
    if (record.numbers > 0) numeric++;
    if (/^[-+.]?\d/.test(record.cells[0])) numberLines++;
    if (numberLines >= NUMBER_LINES || records.length >= ALL_LINES) break;
    if (records.length >= LEAST_LINES && bytes > (numeric > 1 ? SAMPLE_BYTES : 64 * SAMPLE_BYTES)) break;
  }
  const telling = records.filter(({ cells }) => !NOTE.test(cells[0]));
  const width = syntax.widths?.length ?? commonestWidth(telling);
  const rows = telling.filter((record) => record.numbers > 0 && record.width === width);
  const regularDigits = digitsIn(rows);
  const digits = rows.length === numeric ? regularDigits : digitsIn(telling);
  return { reader, speller, start, records, width, rows, digits, regularDigits };
}

/** Whether a line of nothing but words has a cell for each column, as the line below it has. */
export function hasNames({ records, width }: Sample): boolean {
  return records.some(
    (record, at) => record.width === width && record.words === record.cells.length && records[at + 1]?.width === width,
  );
}
