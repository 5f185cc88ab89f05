// A closing row of sums or averages would pass for data, and spoil every statistic. Its label raises the question, and
// the arithmetic answers it.
import { quote, valueError } from '../../../errors.js';
import type { SampledRecord } from '../cells/sample.js';
import { isNumeric, isWords } from '../values/spelling.js';
import type { Profile } from './profile.js';

const SUM =
  '(?:grand |sub-? ?)?total[es]?|sums?|summe|(?:ins)?gesamt|somme|suma|totaal|totalt|overall|\u0438\u0442\u043e\u0433\u043e|\u5408[\u8a08\u8ba1]';
const AVERAGE =
  'averages?|avg|means?|median|mittel(?:wert)?|durchschnitt|moyenne|promedio|m[e\u00e9]dia|gemiddelde|\u5e73\u5747';
/** These close a table only beside a sum or an average: Max may be a person. */
const OTHER = String.raw`min(?:imum)?|max(?:imum)?|count|n|s\.?d|st(?:an)?d(?:ard)?\.? ?(?:dev(?:iation)?|err(?:or)?)?|stdev|sem?|var(?:iance)?|range`;
const exactly = (words: string): RegExp => new RegExp(String.raw`^[*_" ]*(?:${words})(?: ?\([^)]*\))?[.:*_" ]*$`, 'iu');
const [IS_SUM, IS_AVERAGE, IS_OTHER] = [SUM, AVERAGE, OTHER].map(exactly);
const MENTIONS = new RegExp(String.raw`(?<!\p{L})(?:${SUM}|${AVERAGE}|all)(?!\p{L})`, 'iu');
const MAX_LABEL_LENGTH = 60;
/** A row that is the sum of fewer may be so by chance. */
const LEAST_TERMS = 4;

/** The rows that have been read. `valueAt` is undefined for a column that holds none. */
export interface RowsAbove {
  readonly count: number;
  valuesOf(column: number): ((row: number) => number) | undefined;
  digitsOf(cell: string): string | undefined;
}

export function isSummaryLabel(cell: string): boolean {
  return cell.length <= MAX_LABEL_LENGTH && (IS_SUM.test(cell) || IS_AVERAGE.test(cell) || IS_OTHER.test(cell));
}

function labelOf({ cells, looks }: SampledRecord): string {
  return cells[looks.findIndex(isWords)]?.slice(0, MAX_LABEL_LENGTH) ?? '';
}

function isPlainlySummary(record: SampledRecord): boolean {
  return IS_SUM.test(labelOf(record)) || IS_AVERAGE.test(labelOf(record));
}

/** Whether its first cell is empty, where the rows above all have a label or a key such as a year. */
function lacksLabel({ words, cells }: SampledRecord, above: readonly SampledRecord[]): boolean {
  return (
    words === 0 &&
    (above.every((row) => row.words > 0) || (cells[0] === '' && above.every((row) => row.cells[0] !== '')))
  );
}

/** Those of the last rows that their labels, or the lack of one, suggest to be totals. */
export function findTotals(rows: readonly SampledRecord[], profile: Profile): SampledRecord[] {
  const last = rows.at(-1);
  if (!last || last.numbers === 0) return [];
  const block = rows.slice(rows.findLastIndex((row) => !isSummaryLabel(labelOf(row))) + 1);
  const above = profile.sample.rows.filter(({ start }) => start < (block[0] ?? last).start);
  // In a table of statistics, or one whose groups each have a total, these rows are like the others.
  const isOfStatistics = above.length > 0 && above.every((row) => isSummaryLabel(labelOf(row)));
  if (isOfStatistics || (last.words > 0 && above.some((row) => labelOf(row) === labelOf(last)))) return [];
  if (block.some(isPlainlySummary)) return block;
  const mentions = ({ cells }: SampledRecord): boolean =>
    cells.some((cell) => MENTIONS.test(cell.slice(0, MAX_LABEL_LENGTH)));
  const leader = rows.at(-block.length - 1);
  if (leader && leader.numbers > 0 && mentions(leader)) return [leader, ...block];
  if (block.length > 0) return block;
  return mentions(last) || (above.length > 0 && lacksLabel(last, above)) ? [last] : [];
}

interface Evidence {
  readonly isSum: boolean;
  readonly isMean: boolean;
  readonly isInRange: boolean;
  readonly isExtreme: boolean;
  readonly terms: number;
}

function weigh(digits: string, valueAt: (row: number) => number, count: number): Evidence {
  const [mantissa, exponent = '0'] = digits.split(/[edq]/i);
  const value = Number(`${mantissa}e${exponent}`);
  const places = mantissa.split('.')[1]?.length ?? 0;
  let [sum, size, known, terms, least, most] = [0, 0, 0, 0, Infinity, -Infinity];
  for (let row = 0; row < count; row++) {
    const term = valueAt(row);
    if (Number.isNaN(term)) continue;
    sum += term;
    size += Math.abs(term);
    known++;
    if (term !== 0) terms++;
    least = Math.min(least, term);
    most = Math.max(most, term);
  }
  const rounding = 0.5 * 10 ** (Number(exponent) - places);
  const noise = 1e-7 * size;
  return {
    // The terms were rounded too, after they were added.
    isSum: Math.abs(value - sum) <= rounding * (places > 0 ? Math.sqrt(known) : 1) + noise,
    isMean: Math.abs(value - sum / known) <= rounding + noise / known,
    isInRange: value >= least - rounding && value <= most + rounding,
    isExtreme: value === least || value === most,
    terms,
  };
}

function* evidenceOf({ cells, looks }: SampledRecord, above: RowsAbove): Generator<Evidence> {
  for (const [column, cell] of cells.entries()) {
    const valueAt = isNumeric(looks[column]) ? above.valuesOf(column) : undefined;
    const digits = valueAt && above.digitsOf(cell);
    if (valueAt && digits) yield weigh(digits, valueAt, above.count);
  }
}

function doubtfulTotal(record: SampledRecord, doubt: string, line: number, rows: number, kept: number): Error {
  const advice = `leave it out with max_rows=${rows}, or keep it with max_rows=${kept}`;
  const row = record.words > 0 ? `the row labelled ${quote(labelOf(record))}` : 'this row';
  return valueError(`${row} ${doubt}; ${advice}`, `line ${line}`);
}

function arePlainlyStatistics(totals: readonly SampledRecord[], above: RowsAbove, line: number): boolean {
  const extremes = totals
    .filter((row) => /min|max/i.test(labelOf(row)))
    .map((row) => Array.from(evidenceOf(row, above)));
  if (extremes.length > 0) return extremes.every((row) => row.every((cell) => cell.isExtreme));
  const doubt = 'may describe the rows above, or be one of them';
  throw doubtfulTotal(totals[0], doubt, line, above.count, above.count + totals.length);
}

/** Whether `totals`, which start on `line`, sum up the rows above. Throws if only their label says so. */
export function areTotals(totals: readonly SampledRecord[], above: RowsAbove, line: number): boolean {
  const plain = totals.find(isPlainlySummary);
  const evidence = Array.from(evidenceOf(plain ?? totals[0], above));
  if (!plain) {
    const isAll = (test: (cell: Evidence) => boolean): boolean => evidence.length > 0 && evidence.every(test);
    const isLabelled = totals[0].words > 0;
    const isMean =
      isLabelled && !/total|sum/i.test(labelOf(totals[0])) && isAll((cell) => cell.isMean && cell.terms > 1);
    // Max may be a person, but hardly beside Min.
    if (isSummaryLabel(labelOf(totals[0]))) return totals.length > 1 && arePlainlyStatistics(totals, above, line);
    return isMean || isAll((cell) => cell.isSum && cell.terms > 1);
  }
  const isSum = IS_SUM.test(labelOf(plain));
  const agreeing = evidence.filter((cell) => (isSum ? cell.isSum : cell.isMean));
  if (agreeing.length > 0 && 2 * agreeing.length >= evidence.length && above.count > 1) return true;
  // No average lies outside its terms.
  if (!isSum && totals.length === 1 && agreeing.length === 0 && evidence.some((cell) => !cell.isInRange)) return false;
  throw doubtfulTotal(
    totals[0],
    'may sum up the rows above, or be one of them',
    line,
    above.count,
    above.count + totals.length,
  );
}

/** Refuses a last row that is the sum of the others in every column, under a label such as "World" or set apart. */
export function refuseUnmarkedTotal(last: SampledRecord, above: RowsAbove, line: number, isApart: boolean): void {
  const least = isApart ? 2 : LEAST_TERMS;
  if ((last.words === 0 && !isApart) || above.count < least) return;
  let columns = 0;
  for (const { isSum, terms } of evidenceOf(last, above)) {
    if (!isSum || terms < least) return;
    columns++;
  }
  if (columns > 1) throw doubtfulTotal(last, 'is the sum of the rows above', line, above.count, above.count + 1);
}
