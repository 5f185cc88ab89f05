// Rows that end in a semicolon, as between MATLAB's brackets.
import { quote, valueError } from '../../../errors.js';
import { isBlank, isLineEnd, LINE_FEED, type Place } from '../lines/cursor.js';
import type { TableOptions } from '../options.js';
import { isBareNumber, isNumeric, Speller } from '../values/spelling.js';
import { headOf } from './decode.js';

const SEMICOLON = 0x3b;

/** `976 892` is two, as it is with no semicolon after it. */
function isOneNumber(text: string): boolean {
  return !/^[^,]*\d \d[^,]*$/.test(text) && isNumeric(new Speller().looksOf(text.trim()));
}

/** `1 2; 3 4` */
function isMatrixOnOneLine(line: string): boolean {
  const rows = line.replace(/;$/, '').split(';');
  return rows.length > 1 && rows.every((row) => !isOneNumber(row) && row.trim().split(/[ ,]+/).every(isBareNumber));
}

function endRowsWithSemicolons(lines: readonly string[], start: Place, options: TableOptions): boolean {
  const rows = lines.filter((line) => /^[-+.\d]/.test(line));
  const endsSo = (line: string, at: number): boolean => line.endsWith(';') || (at > 0 && at === rows.length - 1);
  if (rows.length === 0 || !rows.every(endsSo) || lines.some((line) => /;./.test(line))) return false;
  const values = rows.map((row) => row.replace(/;$/, ''));
  if (!values.every(isOneNumber) || options.delimiter) return true;
  // A column of numbers with decimal commas may end its lines in its separator.
  const doubtful = values.find((value) => value.includes(','));
  if (!doubtful || !values.every((value) => value.includes(','))) return false;
  if (lines[0] !== rows[0]) return lines[0].includes(',');
  const advice = 'say which with decimal=, or delimiter=comma';
  throw valueError(`${quote(doubtful)} could be one number or two; ${advice}`, `line ${start.line}`);
}

/** Rewrites `text` in place, if its semicolons end rows and do not separate cells. */
export function dropRowEnds(text: Buffer, start: Place, options: TableOptions): void {
  const head = headOf(text, start);
  if (!head.includes(';') || options.decimal === ',' || options.thousands) return;
  const isWhole = start.start + head.length === text.length;
  const lines = head
    .split(/[\r\n]+/)
    .slice(0, isWhole ? undefined : -1)
    .map((line) => line.replace(/(^|\s)[#%].*/, '').trim())
    .filter(Boolean);
  const isOneLine = isWhole && lines.length === 1 && isMatrixOnOneLine(lines[0]);
  if (!isOneLine && !endRowsWithSemicolons(lines, start, options)) return;
  for (let at = text.indexOf(SEMICOLON, start.start); at >= 0; at = text.indexOf(SEMICOLON, at + 1)) {
    let next = at + 1;
    while (isBlank(text[next])) next++;
    const isLast = next === text.length || isLineEnd(text[next]) || text[next] === 0x23 || text[next] === 0x25;
    if (isLast || isOneLine) text[at] = isLast ? 0x20 : LINE_FEED;
  }
}
