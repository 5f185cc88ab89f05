// Tells the header from the titles above it and the units below it.
import { quote, valueError } from '../../../errors.js';
import { type SampledRecord, withLooks } from '../cells/sample.js';
import { checkColumnsHeap } from '../limits.js';
import type { TableOptions } from '../options.js';
import { isAnnouncement, isSentence, isSetting, resemblesData } from './line-looks.js';
import { isNumberedHeader, isSecondHeader, numbersColumns } from './numbered-header.js';
import type { Profile } from './profile.js';
import { namesAllButLabels } from './row-labels.js';
import { checkTitles, isRuled, isSurelyData, isTitle } from './titles.js';
import { holdsStandIns, holdsUnitSigns, isStandIn, isUnits } from './units.js';

/** What stands above the data. */
export interface Preamble {
  /** Titles, units and ruled lines. */
  readonly skipped: readonly SampledRecord[];
  readonly header?: SampledRecord;
  /** One for each column, if there is a header. */
  readonly names?: readonly string[];
  /** Whether the header has no cell for the first column. */
  readonly isShort?: boolean;
  /** The sample's records from the first row of data on. */
  readonly rows: readonly SampledRecord[];
}

/** As in "Data:  y  x". */
function hasCaption(record: SampledRecord, { byBlanks, width }: Profile): boolean {
  return byBlanks && record.width === width + 1 && record.cells[0].endsWith(':');
}

/** Words, with a cell for each column. */
function couldName(record: SampledRecord, profile: Profile): boolean {
  if (record.numbers > 0 || record.words === 0 || isRuled(record, profile)) return false;
  if (hasCaption(record, profile)) return true;
  if (profile.byBlanks && isAnnouncement(record)) return false;
  // One cell and a row of separators is how a spreadsheet saves a title.
  const isLone = record.cells.filter(Boolean).length === 1 && record.filled <= profile.firstColumn + 1;
  if (!profile.hasTableWidth(record) || (isLone && profile.filledWidth > profile.firstColumn + 1)) return false;
  if ((profile.byBlanks || profile.width === 1) && resemblesData(profile.textOf(record))) return false;
  // With no number in sight, as under a header with no rows, the first words can only be names.
  return profile.hasWordsOverNumbers(record) || (profile.sample.rows.length === 0 && record === profile.records[0]);
}

function isUnitsRow(record: SampledRecord, profile: Profile): boolean {
  if (numbersColumns(record) || holdsUnitSigns(record, profile)) return true;
  return isUnits(record) && !profile.fits(record) && (record.numbers === 0 || profile.hasWordsOverNumbers(record));
}

/** Whether it says one thing of all the columns that `header` names, as `Ticker,AAPL,AAPL` does. */
function qualifies({ cells, words, line }: SampledRecord, header: SampledRecord): boolean {
  const isOneName = cells.length > 2 && words === cells.length && cells.slice(2).every((cell) => cell === cells[1]);
  return isOneName && line === header.line + 1 && !isStandIn(cells[1]);
}

/** Under two lines of names, of which one repeats itself, pandas gives the name of the index a line of its own. */
function namesIndex(index: number, { records }: Profile): boolean {
  const repeats = ({ cells }: SampledRecord): boolean => new Set(cells.slice(1)).size < cells.length - 1;
  const above = records.slice(Math.max(index - 2, 0), index);
  const isFull = ({ cells, numbers }: SampledRecord): boolean => numbers === 0 && !cells.slice(1).includes('');
  return (
    records[index].filled === 1 &&
    records[index].words === 1 &&
    above.filter(isFull).length === 2 &&
    above.some(repeats)
  );
}

/** The last line that could name the columns, unless it only qualifies the one above. */
function findNames(lines: readonly SampledRecord[], profile: Profile): SampledRecord | undefined {
  let header: SampledRecord | undefined;
  let isDirectlyBelow = false;
  for (const record of lines) {
    isDirectlyBelow &&= !record.followsGap || profile.isSetApart(record);
    if (isRuled(record, profile) || (isDirectlyBelow && isUnitsRow(record, profile))) continue;
    if (!couldName(record, profile)) isDirectlyBelow &&= profile.fits(record);
    else if (isDirectlyBelow && holdsStandIns(record, (column) => profile.hasNumbersBelow(record, column))) break;
    else if (!(header && isDirectlyBelow && qualifies(record, header))) {
      header = record;
      isDirectlyBelow = !(profile.byBlanks && isSentence(record));
    }
  }
  return header;
}

/** `#,Name`, and `@timestamp,value` or `%CPU %MEM` where nothing else names the columns. */
function markedHeader(below: SampledRecord | undefined, profile: Profile): SampledRecord | undefined {
  const { reader, speller } = profile.sample;
  const line = below?.commentAbove && !reader.syntax.comments.areGiven && reader.uncommented(below.commentAbove);
  if (!line) return undefined;
  const record = withLooks(line, speller);
  const [first] = record.cells;
  const isName = (profile.byBlanks ? /^%\p{L}/u : /^[#%]$|^@\p{L}|^% ?\p{L}/u).test(first);
  return isName && profile.width > 1 && couldName(record, profile) ? record : undefined;
}

/** With no header found, refuses a start that could be one, and would then mean other numbers. */
function refuseDoubtfulStart({ skipped, rows }: Preamble, profile: Profile, options: TableOptions): void {
  const { width } = profile;
  const above = skipped.at(-1);
  if (rows.length === 0 || profile.byBlanks) return;
  const isAdjacent = !rows[0].followsGap;
  if (above && above.words > 1 && isAdjacent) {
    const counts = `this line has ${above.filled} cells, and the rows below have ${width}`;
    throw valueError(`${counts}; if it is a title, pass over it with skiprows=${above.line}`, `line ${above.line}`);
  }
  const isUnderName = above?.width === 1 && (isAdjacent || !above.cells[0].includes(' '));
  refuseSplitNumbers(rows, isUnderName ? above.cells[0] : undefined, profile, options);
}

/** Refuses rows that could each be one number, with commas in it. `name` is a lone word above them. */
function refuseSplitNumbers(
  rows: readonly SampledRecord[],
  name: string | undefined,
  profile: Profile,
  options: TableOptions,
): void {
  const { width, sample } = profile;
  if (sample.reader.syntax.delimiter !== ',' || width < 2 || options.delimiter || options.decimal) return;
  const isOneNumber = (row: SampledRecord): boolean => {
    const looks = sample.speller.looksOf(profile.textOf(row).trim());
    return looks === 'amount' || (looks === 'number' && name !== undefined);
  };
  if (!isOneNumber(rows[0]) || !rows.every((row) => row.words > 0 || row.numbers === 0 || isOneNumber(row))) return;
  const cell = rows[0].cells.join();
  const doubt = `${name ? `under ${quote(name)}, ` : ''}${quote(cell)} could be one number or several`;
  const option = /\.|,.*,|^[$\u00a3]/.test(cell) ? 'thousands=,' : 'decimal=,';
  throw valueError(`${doubt}; say which with ${option} or delimiter=comma`, `line ${rows[0].line}`);
}

/** Whether the line below `header` is surely a row under it, and so cannot be a header of numbers. */
function headsRows(header: SampledRecord, profile: Profile): boolean {
  const namesNumbers = header.cells.every((name, column) => name !== '' || !profile.hasNumbersBelow(header, column));
  const below = profile.after(header);
  const isAdjacent = below !== undefined && (!below.followsGap || profile.isSetApart(below));
  return namesNumbers && isAdjacent && !(profile.byBlanks && isSentence(header));
}

/** The header that stands over `lines`, the records above the first that is surely data, or is that record itself. */
function findHeader(
  lines: readonly SampledRecord[],
  profile: Profile,
  options: TableOptions,
): SampledRecord | undefined {
  const named = findNames(lines, profile);
  if (options.header === false) return named;
  const below = named && profile.after(named);
  if (named && below && isSecondHeader(below, named, profile)) return below;
  if (named && headsRows(named, profile)) return named;
  const firstOfNumbers = profile.records.find(
    (record) =>
      record.start > (named?.start ?? -1) &&
      record.numbers > 0 &&
      (profile.hasTableWidth(record) ? record.filled >= profile.filledWidth && !isSetting(record) : record.words === 0),
  );
  return firstOfNumbers && isNumberedHeader(firstOfNumbers, profile, options.header) ? firstOfNumbers : named;
}

/** How many records stand above the first row of data. */
function countAbove(header: SampledRecord | undefined, profile: Profile): number {
  const { records } = profile;
  const isAbove = (record: SampledRecord, index: number): boolean =>
    header && (isUnitsRow(record, profile) || qualifies(record, header) || namesIndex(index, profile))
      ? true
      : !isSurelyData(record, profile) && isTitle(record, profile, header !== undefined);
  const first = records.findIndex((record, index) => record.start > (header?.start ?? -1) && !isAbove(record, index));
  return first < 0 ? records.length : first;
}

export function findPreamble(profile: Profile, options: TableOptions): Preamble {
  const { records, width } = profile;
  const sure = records.findIndex((record) => isSurelyData(record, profile));
  let header = findHeader(records.slice(0, sure < 0 ? undefined : sure), profile, options);
  if (header) checkTitles(records.slice(0, records.indexOf(header)), header, profile);
  let first = countAbove(header, profile);
  if (options.header === false) header = undefined;
  else if (!header || isUnits(header)) header = markedHeader(header ?? records[first], profile) ?? header;
  // A title may have a word for each column by chance.
  const mayBeTitle = !header || profile.isSetApart(header);
  if (mayBeTitle && options.header !== false) {
    const last = records.slice(0, first).findLast((record) => !isRuled(record, profile));
    if (last?.numbers === 0 && namesAllButLabels(last, profile, options.header === true)) header = last;
    else if (options.header && !header && records[first]) {
      header = records[first];
      first = countAbove(header, profile);
    }
  }

  const skipped = records.slice(0, first).filter((record) => record !== header);
  const rows = records.slice(first);
  if (!header) {
    if (options.header === undefined) refuseDoubtfulStart({ skipped, rows }, profile, options);
    return { skipped, rows };
  }
  // It may be a title with a comma.
  if (rows.length > 0 && profile.isSetApart(header)) refuseSplitNumbers(rows, undefined, profile, options);
  checkColumnsHeap(header.width, options);
  const isShort = header.width === width - 1 && !profile.hasTableWidth(header);
  const cells = profile.sample.reader.allCells(header).slice(Number(hasCaption(header, profile)));
  const names = Array.from({ length: width }, (_, column) => cells[column - Number(isShort)] ?? '');
  return { skipped, header, names, isShort, rows };
}
