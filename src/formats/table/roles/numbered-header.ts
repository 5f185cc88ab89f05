// A header that is made of numbers looks like data.
import { valueError } from '../../../errors.js';
import type { SampledRecord } from '../cells/sample.js';
import { isNumeric, isWords } from '../values/spelling.js';
import type { Profile } from './profile.js';
import { countsRows } from './row-labels.js';

const WHOLE = /^-?\d+$/;
const LEAST_EVEN_STEPS = 3;

type Verdict = 'header' | 'data' | 'doubtful';

function isYear(cell: string): boolean {
  return /^(1[7-9]|2[01])\d\d$/.test(cell);
}

function stepsOf(cells: readonly string[]): number[] {
  return cells.slice(1).map((cell, at) => Number(cell) - Number(cells[at]));
}

function isInOrder(cells: readonly string[]): boolean {
  const steps = stepsOf(cells);
  return steps.every((step) => step > 0) || steps.every((step) => step < 0);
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
  if (years.length === 1) return values.some((cell) => /^[12]\d{3}(\.|$)/.test(cell)) ? 'data' : 'doubtful';
  return mayBeChance && !isInEvenSteps(years) ? 'doubtful' : 'header';
}

function judge(record: SampledRecord, profile: Profile): Verdict {
  const rows = profile.rowsBelow(record);
  // A printed table has nothing at all in its corner.
  const shift = Number(record.width === profile.width - 1 && !profile.hasTableWidth(record));
  if (rows.length === 0 || (shift === 0 && !profile.hasTableWidth(record))) return 'data';
  const columns = Array.from(record.looks.keys()).filter((column) => isNumeric(record.looks[column]));
  const numbers = columns.map((column) => record.cells[column]);
  if (numbers.length === 0 || !numbers.every((cell) => WHOLE.test(cell))) return 'data';
  const first = Math.max(rows[0].cells.findIndex(Boolean), 0);
  const hasCorner = shift === 1 || (record.cells[first] === '' && rows.every(({ cells }) => cells[first] !== ''));
  const hasRowLabels = rows.every(({ looks }) => isWords(looks[first])) || countsRows(rows, first);
  if (shift === 1 && !hasRowLabels) return 'data';
  if (record.words === 0 && !hasCorner) return 'data';

  const below = rows.map(({ cells, looks }) =>
    columns.filter((column) => isNumeric(looks[column + shift])).map((column) => cells[column + shift]),
  );
  if (numbers.every(isYear) && isInOrder(numbers)) {
    const verdict = judgeYears(numbers, below);
    if (verdict === 'doubtful' && profile.hasWordsOverNumbers(record)) return 'header';
    return verdict === 'header' && record.words === 0 && !hasRowLabels && !isInEvenSteps(numbers)
      ? 'doubtful'
      : verdict;
  }
  const countsFrom = (start: number): boolean =>
    hasCorner && record.words === 0 && numbers.every((cell, at) => cell === `${start + at}`);
  if (countsFrom(0)) return hasRowLabels || numbers.length >= LEAST_EVEN_STEPS ? 'header' : 'doubtful';
  if (countsFrom(1) && hasRowLabels) return shift === 0 && numbers.length >= LEAST_EVEN_STEPS ? 'header' : 'doubtful';
  const hasWholeRow = below.some((row) => row.length > 0 && row.every((cell) => WHOLE.test(cell)));
  return isInEvenSteps(numbers) && !hasWholeRow ? 'doubtful' : 'data';
}

/** Whether the first row is years, or the numbers of the columns. Throws if it could as well be data. */
export function isNumberedHeader(record: SampledRecord, profile: Profile, isSaidToBe = false): boolean {
  const verdict = judge(record, profile);
  if (verdict !== 'doubtful' || isSaidToBe) return verdict !== 'data';
  const advice = 'say which with header=true or header=false';
  throw valueError(`these numbers could be data, or the names of the columns; ${advice}`, `line ${record.line}`);
}
