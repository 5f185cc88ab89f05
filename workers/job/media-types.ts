import type { Format } from '../../src/formats/format.js';
import { FORMATS, REPLIES } from '../../src/formats/formats.js';

export const JSON_TYPE = 'application/json';
export const FORM_TYPE = 'multipart/form-data';

/** Each reply format's media type. For `Accept`, the first format with a type is the one that it asks for. */
export const REPLY_TYPES: Readonly<Record<string, string>> = Object.fromEntries(
  Array.from(REPLIES, ([name, { mediaType }]) => [name, mediaType]),
);

/** Where formats share a type, it stands for the last, which is the most general. */
export const BODY_FORMATS: ReadonlyMap<string, Format> = new Map(
  FORMATS.flatMap((format) => format.mediaTypes.map((type) => [type, format] as const)),
);

/** Types that say nothing of the contents: none, curl's default, and what Windows calls a CSV file. */
export const VAGUE_TYPES: ReadonlySet<string> = new Set([
  '',
  'application/x-www-form-urlencoded',
  'application/vnd.ms-excel',
  'application/csv',
  'application/zip',
  'application/gzip',
  'application/x-gzip',
]);

export function essenceOf(contentType = ''): string {
  const end = contentType.indexOf(';');
  return (end < 0 ? contentType : contentType.slice(0, end)).trim().toLowerCase();
}
