import { isBlank } from '../lines/cursor.js';
import type { TableRecord } from './records.js';

const MAX_LINE_BYTES = 1024;

/** The `widths` that would cut these lines where all of them have a blank. Empty if there is no such place. */
export function alignedWidths(text: Buffer, records: readonly TableRecord[]): number[] {
  const length = Math.max(0, ...records.map(({ start, end }) => end - start));
  if (length > MAX_LINE_BYTES) return [];
  const lines = records.map(({ start, end }) => text.toString('utf8', start, end));
  const isGutter = (at: number): boolean => lines.every((line) => at >= line.length || isBlank(line.charCodeAt(at)));
  const widths: number[] = [];
  for (let at = 1, start = 0; at <= length; at++) {
    if (!isGutter(at) || isGutter(at - 1)) continue;
    widths.push(at - start);
    start = at;
  }
  return widths.length > 1 ? widths : [];
}
