// R and pandas write a number for each row, in a first column that has no name.
import { type LinalgError, valueError } from '../../../errors.js';
import type { SampledRecord } from '../cells/sample.js';
import { isNumeric } from '../values/spelling.js';
import { isSentence } from './line-looks.js';
import type { Profile } from './profile.js';

/** Row numbers are likely if they reach no more than so many times the rows that are left, or if so many rows show them. */
const DENSE_SPREAD = 3;
const TELLING_ROWS = 8;

export function countsRows(rows: readonly SampledRecord[], column: number): boolean {
  const start = rows[0]?.cells[column] === '0' ? 0 : 1;
  return rows.every(({ cells }, row) => cells[column] === `${start + row}`);
}

/** R quotes its row names, and not its numbers. */
function areQuotedAlone(rows: readonly SampledRecord[]): boolean {
  return rows.every(({ quotes }) => quotes.first) && rows.some(({ quotes }) => !quotes.last);
}

export function doubtfulRowNumbers(line: number, width: number): LinalgError {
  const advice = `choose with columns: numbers from 2 to ${width} leave it out, and from 1 keep it`;
  return valueError(
    `the first column has no name and may be row numbers, but here it does not count on; ${advice}`,
    `line ${line}`,
  );
}

/** As they are left when rows have been dropped or shuffled: all different, in uneven steps, and not years. */
function wereRowNumbers(numbers: readonly number[]): boolean {
  const steps = numbers.slice(1).map((value, at) => value - numbers[at]);
  if (new Set(numbers).size < numbers.length || new Set(steps).size < 2) return false;
  if (numbers.every((value) => value >= 1700 && value < 2200)) return false;
  const isShuffled = steps.some((step) => step > 0) && steps.some((step) => step < 0);
  const isDense = Math.max(...numbers) < DENSE_SPREAD * numbers.length;
  return isDense || (numbers.length >= TELLING_ROWS && (isShuffled || steps.includes(1)));
}

/** For a first column whose cell in the header is empty. */
export function unnamedColumnRole(rows: readonly SampledRecord[], column: number): 'count' | 'labels' | 'data' {
  if (column === 0 && areQuotedAlone(rows)) return 'labels';
  if (countsRows(rows, column)) return 'count';
  const cells = rows.map((row) => row.cells[column]);
  if (!cells.every((cell) => /^\d+$/.test(cell))) return 'data';
  const numbers = cells.map(Number);
  const breaks = rows.filter((_, row) => row > 0 && numbers[row] !== numbers[row - 1] + 1);
  const nearlyCounts = numbers[0] <= 1 && 2 * breaks.length < rows.length;
  if (!nearlyCounts && !wereRowNumbers(numbers)) return 'data';
  throw doubtfulRowNumbers(breaks[0].line, rows[0].width);
}

/** Whether a line of words, one cell shorter than the rows, is a header that leaves out their labels, or is a title. */
export function namesAllButLabels(record: SampledRecord, profile: Profile, isSaidToBeHeader: boolean): boolean {
  const rows = profile.rowsBelow(record);
  if (record.filled !== profile.width - 1 || record.width !== record.filled || rows.length === 0) return false;
  const firstCells = rows.map(({ cells }) => cells[0]);
  const isIndented = profile.byBlanks && record.ends[0] - record.cells[0].length >= rows[0].ends[0];
  const countsInQuotes = rows.every(({ quotes }) => quotes.first) && countsRows(rows, 0);
  const isQuoted = record.quotes.first && (areQuotedAlone(rows) || countsInQuotes);
  if (!rows.some(({ looks }) => isNumeric(looks[0]))) return record.width > 1 || isQuoted;
  if (isQuoted || (isSaidToBeHeader && record.width > 1)) return true;
  const areIds = firstCells.every((cell) => /^\d+$/.test(cell)) && new Set(firstCells).size === rows.length;
  if (!areIds || profile.isSetApart(record)) return false;
  if (!profile.byBlanks) return record.width > 1;
  const isAligned = isIndented && record.ends.every((end, column) => end === rows[0].ends[column + 1]);
  // With blanks for commas, pandas's empty corner is a blank that starts the line.
  if (record.ends[0] > record.cells[0].length && firstCells[0] === '0' && countsRows(rows, 0)) return true;
  if (isAligned || record.width === 1 || isSentence(record)) return isAligned;
  if (countsRows(rows, 0)) return true;
  const advice = `say which with skiprows=${record.line} or header=true`;
  throw valueError(
    `this could be a title, or names for all but a column of row labels; ${advice}`,
    `line ${record.line}`,
  );
}
