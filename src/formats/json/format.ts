import { type ArrayInfo, sizeOf } from '../../array/nd-array.js';
import type { Format, Reply } from '../format.js';
import { startsWithRecord } from '../fortran-records.js';
import { looksLikeText } from '../recognise.js';
import { utf16Of, withoutByteOrderMark } from '../text-encoding.js';
import { JsonCursor, jsonText, OPEN_OBJECT, QUOTE } from './cursor.js';
import { arrayFromJson } from './read-array.js';
import { readRecords } from './read-records.js';
import { type JsonForm, writeJson } from './write.js';

const SAMPLE_BYTES = 1024;

/** What a list of numbers has only if it was typed for another language: `[1 2; 3 4]`, `[1., .5]`, `[1], [2]`. */
const NOT_JSON = /[\w.\]]\s+[-+\w.[]|\]\[|\d\.[^\d]|[^\d]\.\d|\b(nan|inf)\b|^\s*\[[^[\]]*\]\s*\S/;
const COMMENTED_OBJECT = /^(\s*(\/\/|#|```)[^\n]*\n|\s*\/\*[^*]*\*\/)+\s*(\[\s*)?\{\s*"/;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const SEMICOLON = 0x3b;

function resemblesJson(bytes: Uint8Array): boolean {
  const encoding = utf16Of(bytes) === 'utf-16le' ? 'utf16le' : 'utf8';
  const start = withoutByteOrderMark(bytes).toString(encoding, 0, SAMPLE_BYTES);
  // JSON has no comments or Markdown fences, and its reader will say so. As a table, such text would lose its first and last lines.
  if (COMMENTED_OBJECT.test(start)) return true;
  const opening = /^\s*(\{|\[\s*([-\d["{\]]|true|false|null|NaN|Infinity))/.exec(start)?.[1];
  if (!opening || !looksLikeText(bytes) || startsWithRecord(bytes)) return false;
  return /["{]/.test(start) || !(NOT_JSON.test(start) || (!bytes.includes(QUOTE) && bytes.includes(SEMICOLON)));
}

/** Whether JSON text is a list of objects, or has a whole object on its first line and another after it. */
export function holdsRecords(cursor: JsonCursor): boolean {
  if (cursor.peek() !== OPEN_OBJECT) return cursor.atRecords();
  const { bytes, at } = cursor;
  if (!bytes.includes(OPEN_OBJECT, at + 1)) return false;
  const feed = bytes.indexOf(LINE_FEED, at);
  const end = feed < 0 ? bytes.indexOf(CARRIAGE_RETURN, at) : feed;
  return end > 0 && /\}\s*[\r\n]\s*\{/.test(bytes.toString('latin1', Math.max(end - 8, at), end + 8));
}

/** Dimensions of length 1 take no room as values, but a pair of brackets for each element as lists. */
function bracketBytes({ shape }: ArrayInfo): number {
  return shape.reduce((lists, _, axis) => lists + 2 * sizeOf(shape.slice(0, axis)), 0);
}

function reply(form: JsonForm, gives: string): Reply {
  return {
    gives,
    outputs: 'all',
    holds: ['string', 'quad'],
    write: (outputs, { notes }) => writeJson(outputs, form, notes),
  };
}

/** A body that is an object holds options too, so its reader is the caller's. This one reads a value that is an array. */
export const json: Format = {
  name: 'JSON',
  holds: 'All arguments, or the first array',
  mediaTypes: ['application/json'],
  resembles: resemblesJson,
  quad: 'widened',
  read: (bytes, { name, quoted, heap, quad }) => ({
    read: () => arrayFromJson(jsonText(bytes), name, quoted, heap, quad),
  }),
  replies: {
    plain: { ...reply('plain', 'Nested lists'), check: bracketBytes },
    typed: reply('typed', 'Typed arrays, with `data`'),
    base64: reply('base64', 'Typed arrays, with `base64`'),
  },
};

export const jsonRecords: Format = {
  name: 'JSON Lines, or a list of objects',
  holds: 'A table',
  mediaTypes: ['application/x-ndjson', 'application/jsonl'],
  options: ['dtype', 'shape', 'columns', 'missing', 'decimal', 'thousands', 'max_rows'],
  quad: 'dtype',
  read: (bytes, { name, options, heap }) => ({
    read: () => readRecords(new JsonCursor(jsonText(bytes), heap), name, options),
  }),
};
