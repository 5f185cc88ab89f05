import { checkExpansion } from '../limits.js';
import { isDigit } from '../lines/cursor.js';
import type { TableOptions } from '../options.js';
import { UNSIGNED_NUMBER } from '../values/spelling.js';

/** Fortran's `3*0.0`. Its `3*`, for values that are left as they were, is more often a number with a footnote. */
const REPEAT = new RegExp(String.raw`^([1-9]\d*)\*([-+]?(?:${UNSIGNED_NUMBER}|inf|infinity|nan)|\(.+,.+\)|[TF])$`, 'i');
const STAR = 0x2a;

export function repeatOf(cell: string): { count: number; value: string } | undefined {
  const found = cell.includes('*') ? REPEAT.exec(cell) : null;
  return found ? { count: Number(found[1]), value: found[2] } : undefined;
}

/** Adds up all the counts before any is expanded. */
export function checkRepeatCounts(text: Buffer, start: number, options: TableOptions): void {
  let values = 0;
  let count = 0;
  for (let at = start; at < text.length; at++) {
    if (text[at] === STAR && text[at + 1] !== STAR) values += count;
    count = isDigit(text[at]) ? 10 * count + text[at] - 0x30 : 0;
  }
  checkExpansion(values, 'the repeat counts', options);
}
