import type { ReplyFormat } from '../../schemas/request-options.js';
import type { BodyFormat } from '../../src/formats/recognise.js';

export const JSON_TYPE = 'application/json';

/** Each reply format's media type. For `Accept`, the first format with a type is the one that it asks for. */
export const REPLY_TYPES: Readonly<Record<ReplyFormat, string>> = {
  typed: JSON_TYPE,
  plain: JSON_TYPE,
  base64: JSON_TYPE,
  npy: 'application/x-npy',
  npz: 'application/x-npz',
  raw: 'application/octet-stream',
  fortran: 'application/x-fortran-unformatted',
  csv: 'text/csv',
  text: 'text/plain',
};

export const BODY_FORMATS: ReadonlyMap<string, BodyFormat> = new Map([
  [JSON_TYPE, 'json'],
  [REPLY_TYPES.npy, 'npy'],
  [REPLY_TYPES.npz, 'npz'],
  [REPLY_TYPES.raw, 'raw'],
  [REPLY_TYPES.fortran, 'fortran'],
  [REPLY_TYPES.csv, 'table'],
  ['text/tab-separated-values', 'table'],
  [REPLY_TYPES.text, 'table'],
]);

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
