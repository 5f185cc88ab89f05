// A line above the data is a title only if it cannot be data itself.
import { valueError } from '../../../errors.js';
import type { SampledRecord } from '../cells/sample.js';
import { isRuledLine, isSetting, resemblesData, startsWithWord, tally } from './line-looks.js';
import type { Profile } from './profile.js';

/** A row that no title could be: the search for a header ends here. */
export function isSurelyData(record: SampledRecord, profile: Profile): boolean {
  if (record.numbers === 0 || !profile.fits(record)) return false;
  if (!startsWithWord(record)) return true;
  const isDated = /^(19|20)\d\d$/.test(record.cells[record.cells.length - 1]);
  const mayBeTitle = profile.byBlanks && record.numbers === 1 && record === profile.records[0];
  return (
    record.filled >= profile.filledWidth &&
    !isSetting(record) &&
    !(mayBeTitle && (isDated || profile.isSetApart(record)))
  );
}

function isDataAboveHeader(record: SampledRecord, profile: Profile): boolean {
  const line = profile.textOf(record);
  if (record.numbers === 0) return resemblesData(line) && !isSetting(record);
  if (isSetting(record)) return false;
  const { numerals, words } = tally(line);
  if (!startsWithWord(record)) return numerals > words || (!profile.byBlanks && record.numbers >= record.words);
  // An instrument lists its settings as names and numbers, which a table with no labels has no row like.
  if (words > 0 && !profile.isLabelledBelow(record)) return false;
  return profile.byBlanks && !profile.fits(record) ? resemblesData(line) : record.numbers > record.words;
}

/** Names over rows of numbers, which end at a gap or at the header. */
function startsOtherTable(heading: SampledRecord, header: SampledRecord, profile: Profile): boolean {
  const { records } = profile;
  const first = records.indexOf(heading);
  if (heading.numbers > 0 || heading.words < 2 || isSetting(heading)) return false;
  const end = records.findIndex((record, index) => index > first && (record === header || record.followsGap));
  const rows = records.slice(first + 1, end);
  const isRow = (row: SampledRecord): boolean =>
    row.numbers > 0 && row.filled === heading.filled && row.words === rows[0].words && !isSetting(row);
  if (rows.length === 0 || !rows.every(isRow)) return false;
  if (heading.cells.some((name) => name !== '' && header.cells.includes(name))) return true;
  const opensBlock = first === 0 || heading.followsGap || records[first - 1].filled < heading.filled;
  return opensBlock && rows.length > 1 && (profile.isLabelledBelow(header) || rows[0].numbers > rows[0].words);
}

export function checkTitles(titles: readonly SampledRecord[], header: SampledRecord, profile: Profile): void {
  const data = titles.find((record) => isDataAboveHeader(record, profile) || startsOtherTable(record, header, profile));
  if (!data) return;
  const advice = `pass over it with skiprows=${header.line - 1}, or read only the first table with max_rows`;
  throw valueError(`there is data here, above the header on line ${header.line}; ${advice}`, `line ${data.line}`);
}

/** A ruled line of the table's width is a row of missing values if its cells stand for those further down. */
export function isRuled(record: SampledRecord, profile: Profile): boolean {
  const hasTableWidth = profile.hasTableWidth(record);
  if (record.numbers > 0 || !isRuledLine(profile.textOf(record), hasTableWidth)) return false;
  const stroke = record.cells.find(Boolean) ?? '';
  return !hasTableWidth || !profile.rowsBelow(record).some(({ cells }) => cells.includes(stroke));
}

/** For a line that no header follows. One that is not a title is the first row, and its faults are a row's. */
export function isTitle(record: SampledRecord, profile: Profile, isUnderHeader: boolean): boolean {
  const line = profile.textOf(record);
  if (isRuled(record, profile)) return true;
  if (record.words === 0 || resemblesData(line)) return false;
  const isApart = profile.isSetApart(record);
  const hasTableWidth = profile.hasTableWidth(record);
  // A label with no values is a row; but one cell and a row of separators is also how a spreadsheet saves a title.
  if (profile.fits(record))
    return record.numbers === 0 && !isUnderHeader && isApart && !profile.sample.rows[1]?.followsGap;
  if (record.numbers === 0)
    return !isUnderHeader || !hasTableWidth || (record.words === 1 && record.filled < profile.filledWidth);
  if (!profile.after(record)) return false;
  if (isSetting(record) && !isUnderHeader) return true;
  const isMostlyWords = record.words > record.numbers;
  if (!startsWithWord(record)) {
    return (
      profile.byBlanks && isMostlyWords && !hasTableWidth && profile.rowsBelow(record).every(({ words }) => words === 0)
    );
  }
  if (record.numbers > record.words) return false;
  if (profile.isLabelledBelow(record)) return profile.byBlanks && isApart && !isUnderHeader;
  return (isApart && (isMostlyWords || !hasTableWidth)) || (profile.byBlanks && !hasTableWidth);
}
