// A date is a number of days, which only its cell's style tells from any other number.
import { Damage } from '../binary/faults.js';
import type { XmlTags } from './xml.js';

/** The built-in formats of dates and times, East Asian and Thai ones included. */
const BUILT_IN = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
  [71, 81],
];
/** What a format shows as it is: quoted text, an escaped or padding character, a colour, condition or currency. */
const LITERALS = /"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general/gi;
/** Excel allows 255 characters. */
const LONGEST_FORMAT = 1024;
const MAX_STYLES = 1 << 20;
const DAY_MS = 86_400_000;
const [DAY_0_OF_1900, DAY_0_OF_1904] = [Date.UTC(1899, 11, 30), Date.UTC(1904, 0, 1)];

function showsDate(format: string): boolean {
  return /[dmyhs]/i.test(format.slice(0, LONGEST_FORMAT).replace(LITERALS, ''));
}

/** For each style of cell, whether it shows a date or time. */
export function dateStyles(xml: XmlTags): boolean[] {
  const own = new Map<number, boolean>();
  const styles: boolean[] = [];
  const children = function* (parent: string, name: string): Generator<number> {
    while (xml.nextIn(parent)) {
      if (own.size + styles.length > MAX_STYLES) throw new Damage(`it has more than ${MAX_STYLES} styles`);
      if (xml.begins(name)) yield Number(xml.attribute('numFmtId'));
    }
  };
  while (xml.next()) {
    if (xml.begins('numFmts')) {
      for (const id of children('numFmts', 'numFmt')) own.set(id, showsDate(xml.attribute('formatCode') ?? ''));
    } else if (xml.begins('cellXfs')) {
      for (const id of children('cellXfs', 'xf')) {
        styles.push(own.get(id) ?? BUILT_IN.some(([first, last]) => id >= first && id <= last));
      }
    }
  }
  return styles;
}

/** In ISO form: a date, a time of day, or both. */
export function showDate(days: number, from1904: boolean): string {
  // Excel counts a 29 February 1900.
  const dayZero = from1904 ? DAY_0_OF_1904 : DAY_0_OF_1900 + (days < 60 ? DAY_MS : 0);
  const date = new Date(dayZero + 1000 * Math.round((days * DAY_MS) / 1000));
  if (!(date.getUTCFullYear() >= 0 && date.getUTCFullYear() <= 9999)) return `day ${days}`;
  const text = date.toISOString();
  return text.slice(days >= 0 && days < 1 ? 11 : 0, Number.isInteger(days) && days !== 0 ? 10 : 19);
}
