// What stands below the data is judged on a sample from the end of the text.
import { type SampledRecord, sampledRecords } from '../cells/sample.js';
import { isLineEnd, QUOTE } from '../lines/cursor.js';
import { isWords } from '../values/spelling.js';
import { isRuledLine, resemblesData, startsWithWord, tally } from './line-looks.js';
import type { Profile } from './profile.js';
import { findTotals, isSummaryLabel } from './totals.js';

const MAX_LINES = 4096;
const NOTE_START = /^[\s",;]*(?:(?:sources?|notes?|footnotes?|quelle|fuente|copyright)\b|[*\u00a9\u2020]|\(?\w\) )|: /i;
const SENTENCE_WORDS = 6;

export interface Closing {
  /** Where the rows that may be totals start, and where the notes do. Each is the text's end if there are none. */
  readonly totalsAt: number;
  readonly notesAt: number;
  readonly totals: readonly SampledRecord[];
  /** From `totalsAt` to the first of them. */
  readonly linesAboveTotals: number;
  /** The row above them all. Lines in these records are not counted from the text's start. */
  readonly lastRow: SampledRecord;
}

function fits(record: SampledRecord, profile: Profile): boolean {
  return (
    profile.hasTableWidth(record) &&
    record.looks.every((looks, column) => !isWords(looks) || !profile.holdsNumbers(column))
  );
}

/** A line that is drawn between rows or below them. A few dashes in each cell are missing values. */
export function isRuleAmongRows(line: string, hasTableWidth: boolean): boolean {
  return isRuledLine(line, hasTableWidth) && (!hasTableWidth || /[-=_\u2500-\u257f]{5}|==/.test(line));
}

function isNote(record: SampledRecord, isApart: boolean, profile: Profile): boolean {
  const line = profile.textOf(record);
  const hasTableWidth = profile.hasTableWidth(record);
  if (isRuleAmongRows(line, hasTableWidth)) return true;
  const leadingWords = /^[^\d]*?(?=\s*(?:[,;|\t]| [-+.$(]?\d|$))/.exec(line.replace(/^[\s,;|]+/, ''))?.[0] ?? '';
  if (!fits(record, profile) && isSummaryLabel(leadingWords)) return true;
  const { numerals, words } = tally(line);
  if (words === 0 || record.words === 0 || resemblesData(line)) return false;
  const isMarked = NOTE_START.test(line);
  if (record.numbers > 0) {
    // Only between blanks can a number be a part of a sentence.
    if (!profile.byBlanks) return record.numbers < record.words && isMarked && !fits(record, profile);
    if (numerals >= words && !isMarked && !/^\(\d+ rows?\)$/.test(line)) return false;
    const hasLabels = profile.sample.rows.some((row) => row.words > 0 && fits(row, profile));
    const mayBeRow = startsWithWord(record) ? hasLabels && !isWords(record.looks[record.cells.length - 1]) : !isApart;
    return isMarked || !(mayBeRow || (hasTableWidth && !isApart));
  }
  const marksMissing = record.looks.some((looks) => looks !== 'empty' && !isWords(looks));
  if (marksMissing && !isMarked && fits(record, profile)) return false;
  if (isMarked || isApart) return true;
  if (fits(record, profile)) return record.cells.filter(Boolean).length === 1 && words >= SENTENCE_WORDS;
  // A last row may have been cut off after its label.
  if (!hasTableWidth)
    return profile.holdsNumbers(profile.firstColumn) ? !/^[-+.\d]/.test(line.trim()) || words > 1 : words > 2;
  return words > 2
    ? record.cells.filter(Boolean).length === 1
    : record.filled < profile.filledWidth && !/\d/.test(line);
}

/** Where the last `count` lines that are not empty start. */
function startOfLastLines(text: Buffer, count: number, least: number): number {
  let at = text.length;
  for (let left = count; left > 0 && at > least; left--) {
    while (at > least && text[at - 1] <= 0x20) at--;
    while (at > least && !isLineEnd(text[at - 1])) at--;
  }
  return at;
}

function startsInsideQuotes(text: Buffer, start: number): boolean {
  let count = 0;
  for (let at = text.indexOf(QUOTE, start); at >= 0; at = text.indexOf(QUOTE, at + 1)) count++;
  return count % 2 === 1;
}

/** The last records, from an ordinary row on. Undefined if there is none near the end. */
function lastRecords(firstRow: SampledRecord, profile: Profile): SampledRecord[] | undefined {
  const { reader, speller } = profile.sample;
  const isOrdinary = (record: SampledRecord): boolean =>
    record.numbers > 0 &&
    fits(record, profile) &&
    findTotals([record], profile).length === 0 &&
    !record.cells.some(isSummaryLabel);
  // Each record keeps its cells, so the wider the table, the fewer are looked at.
  const most = Math.max(MAX_LINES / Math.ceil(Math.min(profile.width, MAX_LINES) / 64), 64);
  for (let lines = 1; lines <= most; lines *= 4) {
    const start = startOfLastLines(reader.text, lines, firstRow.start);
    const isWhole = start === firstRow.start;
    if (!isWhole && startsInsideQuotes(reader.text, start) && 4 * lines <= most) continue;
    const own = reader.from({ start, line: 1 });
    const records = Array.from(sampledRecords(own, speller));
    if (own.at < reader.text.length) return undefined;
    const last = records.findLastIndex(isOrdinary);
    if (last >= 0 || isWhole) return records.slice(Math.max(last, 0));
  }
  return undefined;
}

export function findClosing(firstRow: SampledRecord, profile: Profile): Closing | undefined {
  const records = lastRecords(firstRow, profile);
  if (!records) return undefined;
  const { rows, reader } = profile.sample;
  const isSpacedOut = rows.length > 1 && rows.slice(1, 4).every(({ followsGap }) => followsGap);
  let end = 1;
  let isApart = false;
  records.forEach((record, index) => {
    isApart ||= index > 0 && record.followsGap && !isSpacedOut;
    if (index > 0 && !isNote(record, isApart, profile)) [end, isApart] = [index + 1, false];
  });
  const drawn = (record: SampledRecord): boolean =>
    isRuleAmongRows(profile.textOf(record), profile.hasTableWidth(record));
  const candidates = records.slice(1, end).filter((record) => !drawn(record));
  const totals = candidates.every((record) => record.numbers === 0 || fits(record, profile))
    ? findTotals(candidates, profile)
    : [];
  const notesAt = records[end]?.start ?? reader.text.length;
  const lastRow = candidates[candidates.length - totals.length - 1] ?? records[0];
  // A line that is ruled above the totals goes with them.
  const below = totals.length > 0 ? records[records.indexOf(lastRow) + 1] : undefined;
  const linesAboveTotals = below ? totals[0].line - below.line : 0;
  return { totalsAt: below?.start ?? notesAt, notesAt, totals, linesAboveTotals, lastRow };
}
