import { type ArrayInfo, sizeOf } from '../../array/nd-array.js';
import type { Format, Reply } from '../format.js';
import { startsWithRecord } from '../fortran-records.js';
import { looksLikeText } from '../recognise.js';
import { utf16Of, withoutByteOrderMark } from '../text-encoding.js';
import { jsonText } from './cursor.js';
import { arrayFromJson } from './read-array.js';
import { type JsonForm, writeJson } from './write.js';

const SAMPLE_BYTES = 1024;

function resemblesJson(bytes: Uint8Array): boolean {
  const encoding = utf16Of(bytes) === 'utf-16le' ? 'utf16le' : 'utf8';
  const start = withoutByteOrderMark(bytes).toString(encoding, 0, SAMPLE_BYTES);
  const opens = /^\s*(\{|\[\s*([-\d["\]]|true|false|null|NaN|Infinity))/.test(start);
  return opens && looksLikeText(bytes) && !startsWithRecord(bytes);
}

/** Dimensions of length 1 take no room as values, but a pair of brackets for each element as lists. */
function bracketBytes({ shape }: ArrayInfo): number {
  return shape.reduce((lists, _, axis) => lists + 2 * sizeOf(shape.slice(0, axis)), 0);
}

function reply(form: JsonForm, gives: string): Reply {
  return { gives, outputs: 'all', holds: ['string'], write: (outputs, { notes }) => writeJson(outputs, form, notes) };
}

/** A body that is an object holds options too, so its reader is the caller's. This one reads a value that is an array. */
export const json: Format = {
  name: 'JSON',
  holds: 'All arguments, or the first array',
  mediaTypes: ['application/json'],
  resembles: resemblesJson,
  read: (bytes, { name, quoted }) => ({ read: () => arrayFromJson(jsonText(bytes), name, quoted) }),
  replies: {
    plain: { ...reply('plain', 'Nested lists'), check: bracketBytes },
    typed: reply('typed', 'Typed arrays, with `data`'),
    base64: reply('base64', 'Typed arrays, with `base64`'),
  },
};
