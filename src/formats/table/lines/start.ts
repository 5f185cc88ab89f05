import type { TableOptions } from '../options.js';
import { LineCursor, type Place } from './cursor.js';

/** Where the table may start: after `skiprows`, and after the line in which Excel names the delimiter. */
export function findStart(text: Buffer, { skiprows = 0 }: TableOptions): Place & { delimiter?: string } {
  const cursor = new LineCursor(text);
  while (cursor.line <= skiprows && cursor.at < text.length) cursor.skipLine();
  const delimiter = /^"?sep=([,;|\t])"?$/i.exec(cursor.ahead(8))?.[1];
  if (delimiter) cursor.skipLine();
  return { ...cursor.place, delimiter };
}
