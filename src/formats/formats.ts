import type { Format, Reply } from './format.js';
import { fortranRecords } from './fortran-records.js';
import { json, jsonRecords } from './json/format.js';
import { npy } from './npy.js';
import { npz } from './npz.js';
import { raw } from './raw.js';
import { text } from './text.js';

/** Every format. Bytes are held against them in this order, so a special kind goes before the general one. */
export const FORMATS: readonly Format[] = [
  json,
  jsonRecords,
  npy,
  // Other ZIP files go above.
  npz,
  raw,
  fortranRecords,
  text,
];

/** Every value of the option `format`. */
export const REPLIES: ReadonlyMap<string, Reply & { readonly mediaType: string }> = new Map(
  FORMATS.flatMap(({ replies = {}, mediaTypes }) =>
    Object.entries(replies).map(([name, reply]) => [name, { mediaType: mediaTypes[0], ...reply }] as const),
  ),
);
