// Chooses how lines are cut into cells.
import { valueError } from '../../../errors.js';
import { headOf } from '../characters/decode.js';
import { BLANKS, namedDelimiter } from '../delimiter-names.js';
import type { Comments } from '../lines/comments.js';
import type { TableOptions } from '../options.js';
import { isBareNumber, isNumeric } from '../values/spelling.js';
import { repeatOf } from './repeat-counts.js';
import { hasNames, type Sample, type SampledRecord, type SampleSource, takeSample } from './sample.js';
import { findFields, rangeOrFields } from './touching-fields.js';

/** In order of preference, where two read the same numbers. */
const CANDIDATES = ['\t', ';', '|', ',', BLANKS];

/** With no quotes round it, it shows that commas do not separate cells. */
const BRACKETED_AMOUNT = /(?<!\S)\(\$?\d{1,3}((,\d{3})+\.|(\.\d{3})+,)\d\d\)(?!\S)/;

export function allowsRepeats(delimiter: string): boolean {
  return delimiter === BLANKS || delimiter === ',';
}

function isRegular({ records, rows }: Sample): boolean {
  return rows.length > 0 && records.every((record) => record.numbers === 0 || rows.includes(record));
}

/** `2*3` is a label where the table is whole without expanding it, and is not whole, or not named, with. */
function withRepeatCounts(plain: Sample, source: SampleSource): Sample {
  const { syntax } = plain.reader;
  if (!allowsRepeats(syntax.delimiter) || !plain.records.some(({ cells }) => cells.some(repeatOf))) return plain;
  // Fortran writes no tabs.
  if (plain.records.some(({ start, end }) => source.text.subarray(start, end).includes('\t'))) return plain;
  const expanded = takeSample(source, { ...syntax, repeats: true });
  if (!isRegular(plain)) return expanded;
  const isMixed = plain.records.some(({ cells }) =>
    cells.some((cell, column) => repeatOf(cell) && plain.rows.some(({ looks }) => isNumeric(looks[column]))),
  );
  if (!isMixed && hasNames(plain)) return plain;
  const hasBareCounts = plain.records.some(({ numbers, cells }) => numbers === 0 && cells.some(repeatOf));
  return hasBareCounts || isRegular(expanded) ? expanded : plain;
}

/** `mayBeLabels` settles a doubt in favour of ranges. */
function withTouchingFields(plain: Sample, source: SampleSource, mayBeLabels: boolean): Sample {
  const { syntax } = plain.reader;
  if (syntax.delimiter !== BLANKS || syntax.repeats) return plain;
  const cutAt = (fieldEnds?: readonly number[]): Sample =>
    fieldEnds ? takeSample(source, { ...syntax, fieldEnds }) : plain;
  const fields = findFields(plain.records);
  const cut = cutAt(fields?.ends);
  if (!fields?.range || hasNames(cut)) return cut;
  if (hasNames(plain) || fields.range.isChain || mayBeLabels) return cutAt(findFields(plain.records, false)?.ends);
  throw rangeOrFields(fields.range);
}

function splits({ reader, records, width }: Sample): boolean {
  // Tabs that only indent a line separate nothing.
  return (
    width > 1 && (reader.syntax.delimiter !== '\t' || records.some(({ cells }) => cells.filter(Boolean).length > 1))
  );
}

/** Whether `rival` reads more digits only by breaking labels apart, as blanks do to `Plot 1<TAB>3.5`. */
function breaksLabels(rival: Sample, sample: Sample): boolean {
  const { delimiter } = sample.reader.syntax;
  const whole = sample.records.filter(({ width }) => width === sample.width);
  const byBlanks = rival.reader.syntax.delimiter === BLANKS;
  if (delimiter === ',' || 2 * whole.length <= rival.rows.length) return false;
  if (!byBlanks)
    return delimiter === '\t' && rival.rows.every(({ cells }) => cells.some((cell) => cell.includes('\t')));
  if (sample.regularDigits >= rival.regularDigits || (hasNames(sample) && !hasNames(rival))) return true;
  const isLabel = (cell: string): boolean =>
    cell.includes(' ') && !cell.split(/ +/).every((piece) => isNumeric(sample.speller.looksOf(piece)));
  return sample.rows.some(({ cells }) => cells.some(isLabel));
}

/** "Run 1,5" is a name and a number, or a name and 1.5. */
function commaOrBlanks(comma: Sample, blanks: Sample): Sample {
  if (blanks.regularDigits <= comma.regularDigits || hasNames(comma)) return comma;
  const last = blanks.rows[blanks.rows.length - 1];
  const holds = ({ cells, looks }: SampledRecord, pattern: RegExp): boolean =>
    cells.some((cell, at) => looks[at] === 'text' && pattern.test(cell));
  const strandsCommas = holds(last, /\d,|,[-\d]|,$/) || blanks.records.some((record) => holds(record, /^\d+,[^\d]/));
  if (strandsCommas && comma.rows.length >= blanks.rows.length) return comma;
  if (hasNames(blanks) || last.words === 0 || 2 * comma.rows.length < blanks.rows.length) return blanks;
  const advice = 'say which with delimiter=comma or delimiter=blanks';
  throw valueError(`both commas and blanks could separate these cells; ${advice}`, `line ${last.line}`);
}

/** Whether a lone column has several numbers in a cell, so that its other cells may be fields that touch. */
function hidesFields({ records, width }: Sample): boolean {
  const isSeveral = ({ cells: [cell], words }: SampledRecord): boolean =>
    words > 0 && cell.includes(' ') && cell.split(/ +/).every(isBareNumber);
  return width === 1 && records.some(isSeveral);
}

/** Splits the first records as the options say, or else with the delimiter that reads the most as numbers. */
export function sampleTable(source: SampleSource, comments: Comments, options: TableOptions): Sample {
  const { widths } = options;
  if (widths) return takeSample(source, { delimiter: BLANKS, comments, widths });
  const sample = (delimiter: string): Sample =>
    withRepeatCounts(takeSample(source, { delimiter, comments: comments.without(delimiter) }), source);
  if (options.delimiter !== undefined) {
    return withTouchingFields(sample(namedDelimiter(options.delimiter, 'delimiter')), source, true);
  }

  const commaInNumbers =
    options.decimal === ',' || options.thousands === ',' || BRACKETED_AMOUNT.test(headOf(source.text, source.start));
  const single = sample(commaInNumbers ? ';' : ',');
  const seen = source.text.subarray(source.start.start, single.records.at(-1)?.end);
  const samples: Sample[] = [];
  for (const delimiter of CANDIDATES) {
    if (delimiter === options.thousands && delimiter === BLANKS) continue;
    if (!seen.includes(delimiter) && !(delimiter === BLANKS && seen.includes('\t'))) continue;
    const next = delimiter === single.reader.syntax.delimiter ? single : sample(delimiter);
    const quotesItsCommas = (): boolean => next.records.some(({ cells }) => cells.some((cell) => cell.includes(',')));
    if (splits(next) && (delimiter !== ',' || !commaInNumbers || quotesItsCommas())) samples.push(next);
  }
  const [best] = samples.toSorted((a, b) => b.digits - a.digits || b.regularDigits - a.regularDigits);
  const fixed = (blanks: Sample): Sample => withTouchingFields(blanks, source, options.columns !== undefined);
  // Lines in which all the fields touch look like a column of text.
  if (!best && single.width === 1 && single.digits === 0) return fixed(sample(BLANKS));
  // A title such as "Run 7" is no reason to split a single column at blanks.
  if (!best || (single.width === 1 && single.digits > best.digits))
    return hidesFields(single) ? fixed(sample(BLANKS)) : single;
  const keepsLabels = samples.find((other) => other !== best && other.digits > 0 && breaksLabels(best, other));
  if (keepsLabels || best.reader.syntax.delimiter !== BLANKS) return keepsLabels ?? best;
  const comma = samples.find(({ reader, digits }) => reader.syntax.delimiter === ',' && digits > 0);
  return fixed(comma ? commaOrBlanks(comma, best) : best);
}
