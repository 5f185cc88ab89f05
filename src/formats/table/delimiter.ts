import { LinalgError, quote, valueError } from '../../errors.js';
import type { CellReader } from './cells.js';
import type { TableOptions } from './options.js';
import { BLANKS, RecordReader, type Syntax, type TableRecord } from './records.js';

/** In order of preference, where two read the same numbers. */
const CANDIDATES = ['\t', ';', '|', ',', BLANKS];
const NAMES = new Map(
  Object.entries({
    comma: ',',
    semicolon: ';',
    tab: '\t',
    '\\t': '\t',
    bar: '|',
    pipe: '|',
    blanks: BLANKS,
    space: BLANKS,
    whitespace: BLANKS,
  }),
);
const SAMPLE_RECORDS = 50;
/** Long rows end the sample early, but not before a title, a header and some data. */
const SAMPLE_BYTES = 16 << 10;
const LEAST_SAMPLE_RECORDS = 6;

/** The first records, as one delimiter splits them. */
export interface Sample {
  readonly syntax: Syntax;
  readonly records: readonly TableRecord[];
  /** The commonest number of cells among the records that hold numbers. */
  readonly width: number;
  /** The digits that are read as numbers. A wrong delimiter leaves some stuck in text. */
  readonly digits: number;
  /** Those of them in records of the commonest width. */
  readonly regularDigits: number;
}

function digitCount(cell: string): number {
  let count = 0;
  for (let at = 0; at < cell.length; at++) if (cell.charCodeAt(at) >= 0x30 && cell.charCodeAt(at) <= 0x39) count++;
  return count;
}

function takeSample(from: RecordReader, text: Buffer, syntax: Syntax, cells: CellReader, most: number): Sample {
  const reader = new RecordReader(text, syntax, from.at, from.line);
  const records: TableRecord[] = [];
  const byWidth = new Map<number, { count: number; digits: number }>();
  let width = 0;
  let digits = 0;
  let numeric = 0;
  while (records.length < SAMPLE_RECORDS && numeric < most) {
    if (records.length >= LEAST_SAMPLE_RECORDS && numeric > 1 && reader.at - from.at > SAMPLE_BYTES) break;
    const record = reader.next();
    if (!record) break;
    records.push(record);
    let found = 0;
    for (const cell of record.cells) if (cells.isAnyNumber(cell)) found += digitCount(cell) || 1;
    if (found === 0) continue;
    const tally = byWidth.get(record.cells.length) ?? { count: 0, digits: 0 };
    byWidth.set(record.cells.length, { count: tally.count + 1, digits: tally.digits + found });
    // A record that starts with text may be a title, so it yields a tie; otherwise the earlier width stands.
    const lead = tally.count + 1 - (byWidth.get(width)?.count ?? 0);
    if (
      lead > 0 ||
      (lead === 0 && cells.isText(records.find((other) => other.cells.length === width)?.cells[0] ?? ''))
    ) {
      width = record.cells.length;
    }
    digits += found;
    numeric++;
  }
  return {
    syntax,
    records,
    digits,
    width: width || (records.at(-1)?.cells.length ?? 0),
    regularDigits: byWidth.get(width)?.digits ?? 0,
  };
}

function namedDelimiter(option: string): string {
  const delimiter = NAMES.get(option) ?? option;
  if (delimiter.length !== 1 || !/[\t -~]/.test(delimiter) || /[\w".+-]/.test(delimiter)) {
    throw valueError(
      `${quote(option)} cannot separate numbers; give comma, semicolon, tab, bar, blanks or one such mark`,
      'delimiter',
    );
  }
  return delimiter;
}

function splits({ syntax, records, width }: Sample): boolean {
  // Tabs that only indent a line separate nothing.
  return width > 1 && (syntax.delimiter !== '\t' || records.some(({ cells }) => cells.filter(Boolean).length > 1));
}

/** "Run 1,5" is a name and a number, or a name and 1.5. */
function commaOrBlanks(comma: Sample, blanks: Sample, cells: CellReader): Sample {
  const hasHeader = ({ records, width }: Sample): boolean =>
    records.some((record) => record.cells.length === width && record.cells.every((cell) => cells.isText(cell)));
  if (hasHeader(comma)) return comma;
  const last = blanks.records[blanks.records.length - 1];
  if (hasHeader(blanks) || !last.cells.some((cell) => cells.isText(cell))) return blanks;
  throw valueError(
    'both commas and blanks could separate these cells; say which with delimiter=comma or delimiter=blanks',
    `line ${last.line}`,
  );
}

/** Splits the first records with the delimiter that is given, or else with the one that reads the most as numbers. */
export function sampleTable(text: Buffer, from: RecordReader, cells: CellReader, options: TableOptions): Sample {
  // What follows the rows that were asked for has no say.
  const most = Math.max(options.max_rows ?? SAMPLE_RECORDS, 2);
  const sample = (delimiter: string): Sample =>
    takeSample(from, text, { delimiter, comments: options.comments ?? '#' }, cells, most);
  if (options.delimiter !== undefined) return sample(namedDelimiter(options.delimiter));

  const commaInNumbers = options.decimal === ',' || options.thousands === ',';
  const single = sample(commaInNumbers ? ';' : ',');
  const seen = text.subarray(from.at, single.records.at(-1)?.end);
  const samples: Sample[] = [];
  for (const delimiter of CANDIDATES) {
    if (delimiter === options.thousands && delimiter === BLANKS) continue;
    if (!seen.includes(delimiter) && !(delimiter === BLANKS && seen.includes('\t'))) continue;
    try {
      const next = delimiter === single.syntax.delimiter ? single : sample(delimiter);
      const quotesItsCommas = next.records.some(({ cells }) => cells.some((cell) => cell.includes(',')));
      if (splits(next) && (delimiter !== ',' || !commaInNumbers || quotesItsCommas)) samples.push(next);
    } catch (error) {
      // A quote that never closes may be the wrong delimiter's doing.
      if (!(error instanceof LinalgError)) throw error;
    }
  }
  const [best] = samples.toSorted((a, b) => b.digits - a.digits || b.regularDigits - a.regularDigits);
  // A title such as "Run 7" is no reason to split a single column at blanks.
  if (!best || (single.width === 1 && single.digits > best.digits)) return single;
  const comma = samples.find(({ syntax, digits }) => syntax.delimiter === ',' && digits > 0);
  if (!comma || best.syntax.delimiter !== BLANKS) return best;
  return best.regularDigits > comma.regularDigits ? commaOrBlanks(comma, best, cells) : comma;
}
