// A header that is made of numbers looks like data.
import { valueError } from '../../../errors.js';
import type { SampledRecord } from '../cells/sample.js';
import { isNumeric, isWords } from '../values/spelling.js';
import type { Profile } from './profile.js';
import { countsRows } from './row-labels.js';

const WHOLE = /^-?\d+$/;
const LEAST_EVEN_STEPS = 3;
/** So many values in even steps, such as wavelengths, are no accident, whatever the rows below hold. */
const LONG_RUN = 6;
/** With no text beside it, a first row must stand out from at least so many. */
const LEAST_UNLIKE_ROWS = 4;
/** What a column of labels is commonly called. */
const KEY_NAME = /^(country|region|state|county|city|area|site|station|series|indicator|item)( ?(name|code))?$/i;
const PERIOD = /^(year|period|time|date)s?$/i;

type Verdict = 'header' | 'data' | 'doubtful';

function isYear(cell: string): boolean {
  return /^((1[7-9]|20)\d\d|2100)$/.test(cell);
}

function stepsOf(cells: readonly string[]): number[] {
  return cells.slice(1).map((cell, at) => Number(cell) - Number(cells[at]));
}

function isInOrder(cells: readonly string[]): boolean {
  const steps = stepsOf(cells);
  return steps.every((step) => step > 0) || steps.every((step) => step < 0);
}

/** As under the headings of groups: 2019, 2020, 2019, 2020. */
function repeatsInOrder(cells: readonly string[]): boolean {
  const distinct = [...new Set(cells)];
  return isInOrder(distinct) && cells.length % distinct.length === 0 && (distinct.length > 1 || cells.length === 1);
}

/** An instrument's steps drift, and are rounded. */
function isLongRun(cells: readonly string[]): boolean {
  const steps = stepsOf(cells.map((cell) => cell.replace(',', '.')));
  return cells.length >= LONG_RUN && steps.every((step, at) => Math.abs(step / steps[Math.max(at - 1, 0)] - 1) < 0.26);
}

/** `0,1,2`, which pandas writes for columns that have no names, or years; over rows in which no number is whole. */
function judgeBare(numbers: readonly string[], below: readonly string[][]): Verdict {
  const mayName = isInEvenSteps(numbers) && numbers.every((cell, at) => isYear(cell) || cell === `${at}`);
  const isUnlike = below.length >= LEAST_UNLIKE_ROWS && !below.flat().some((cell) => WHOLE.test(cell));
  // A first column that runs on from 0 is a time, and the row holds the starting values.
  return mayName && isUnlike && !isInOrder([numbers[0], ...below.map(([cell]) => cell)]) ? 'doubtful' : 'data';
}

function isInEvenSteps(cells: readonly string[]): boolean {
  const steps = stepsOf(cells);
  return cells.length >= LEAST_EVEN_STEPS && steps.every((step) => step === steps[0] && step !== 0);
}

/** `below` has, for each row, its numbers under the years. */
function judgeYears(years: readonly string[], below: readonly string[][]): Verdict {
  const values = below.flat();
  const isMost = (test: (cell: string) => boolean): boolean =>
    2 * values.filter(test).length >= Math.max(values.length, 1);
  if (isMost(isYear)) {
    const isAlone = isInEvenSteps(years) && !below.some((row) => row.every(isYear) && isInOrder(row));
    return isAlone ? 'doubtful' : 'data';
  }
  // Whole numbers of about that size may fall among the years by chance.
  const mayBeChance = isMost((cell) => /^[12]\d{3}$/.test(cell));
  const near = values.filter((cell) => /^(1[5-9]|2[0-4])\d\d([.,]|$)/.test(cell));
  if (years.length === 1) return 10 * near.length > values.length ? 'data' : 'doubtful';
  return mayBeChance && !isInEvenSteps(years) ? 'doubtful' : 'header';
}

function judge(record: SampledRecord, profile: Profile): Verdict {
  const isBare = record.numbers === record.cells.length && record.width === profile.width;
  if (isBare && !isInEvenSteps(record.cells) && !numbersColumns(record)) return 'data';
  const rows = profile.rowsBelow(record);
  // A printed table has nothing at all in its corner.
  const shift = Number(record.width === profile.width - 1 && !profile.hasTableWidth(record));
  if (rows.length === 0 || (shift === 0 && !profile.hasTableWidth(record))) return 'data';
  const columns = Array.from(record.looks.keys()).filter((column) => isNumeric(record.looks[column]));
  const numbers = columns.map((column) => record.cells[column]);
  if (numbers.length === 0) return 'data';
  if (numbersColumns(record)) return 'header';
  const first = Math.max(rows[0].cells.findIndex(Boolean), 0);
  const hasCorner = shift === 1 || (record.cells[first] === '' && rows.every(({ cells }) => cells[first] !== ''));
  const hasRowLabels = rows.every(({ looks }) => isWords(looks[first])) || countsRows(rows, first);
  if (shift === 1 && !hasRowLabels) return 'data';

  const below = rows.map(({ cells, looks }) =>
    columns.filter((column) => isNumeric(looks[column + shift])).map((column) => cells[column + shift]),
  );
  if (record.words === 0 && !hasCorner) return judgeBare(numbers, below);
  const isPercent = (cell: string): boolean => cell.endsWith('%');
  if (numbers.every(isPercent) && !below.flat().some(isPercent)) return 'header';
  const standsOut = isLongRun(numbers) && !below.some(isLongRun);
  if (!numbers.every((cell) => WHOLE.test(cell))) return standsOut ? 'doubtful' : 'data';
  if (numbers.every(isYear) && (isInOrder(numbers) || repeatsInOrder(numbers))) {
    if (record.cells.some((cell) => KEY_NAME.test(cell))) return 'header';
    // One number is little to go on: it must be a recent year, beside a cell that is no date.
    const isDated = record.looks.some((looks, column) => isWords(looks) && /\d/.test(record.cells[column]));
    if (numbers.length === 1 && (isDated || !/^(19[5-9]|20[0-5])/.test(numbers[0]))) return 'data';
    const verdict = judgeYears(numbers, below);
    if (verdict === 'doubtful' && profile.hasWordsOverNumbers(record)) return 'header';
    const isWeak = record.words === 0 && !hasRowLabels && !isInEvenSteps(numbers);
    return verdict === 'header' && isWeak ? 'doubtful' : verdict;
  }
  const countsFrom = (start: number): boolean =>
    hasCorner && record.words === 0 && numbers.every((cell, at) => cell === `${start + at}`);
  if (countsFrom(0)) return hasRowLabels || numbers.length >= LEAST_EVEN_STEPS ? 'header' : 'doubtful';
  if (countsFrom(1) && hasRowLabels) return shift === 0 && numbers.length >= LEAST_EVEN_STEPS ? 'header' : 'doubtful';
  const hasWholeRow = below.some((row) => row.length > 0 && row.every((cell) => WHOLE.test(cell)));
  return standsOut || (isInEvenSteps(numbers) && !hasWholeRow) ? 'doubtful' : 'data';
}

/** Whether `record` is a row of years that `above`, a line of names, only groups. */
export function isSecondHeader(record: SampledRecord, above: SampledRecord, profile: Profile): boolean {
  const groups = above.cells.filter(Boolean);
  const [label] = record.cells;
  const isGrouped = label === '' || PERIOD.test(label) || new Set(groups).size < groups.length;
  return isGrouped && record.cells.some(isYear) && judge(record, profile) === 'header';
}

/** `(1),(2),(3)`, which numbers the columns and is no row of negative amounts. */
export function numbersColumns({ cells, looks }: SampledRecord): boolean {
  const numbers = cells.filter((_, column) => isNumeric(looks[column]));
  return numbers.length > 1 && numbers.every((cell, at) => cell === `(${at + 1})`);
}

/** Whether the first row is years, or the numbers of the columns. Throws if it could as well be data. */
export function isNumberedHeader(record: SampledRecord, profile: Profile, isSaidToBe = false): boolean {
  const verdict = judge(record, profile);
  if (verdict !== 'doubtful' || isSaidToBe) return verdict !== 'data';
  const advice = 'say which with header=true or header=false';
  throw valueError(`these numbers could be data, or the names of the columns; ${advice}`, `line ${record.line}`);
}
