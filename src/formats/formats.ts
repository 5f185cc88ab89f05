import { arrow } from './arrow/format.js';
import type { Format, Reply } from './format.js';
import { fortranRecords } from './fortran-records.js';
import { hdf5 } from './hdf5/format.js';
import { json, jsonRecords } from './json/format.js';
import { mat } from './mat/format.js';
import { matrixMarket } from './matrix-market/format.js';
import { netcdf } from './netcdf/format.js';
import { npy } from './npy.js';
import { npz } from './npz.js';
import { parquet } from './parquet/format.js';
import { raw } from './raw.js';
import { sparseNpz } from './sparse/format.js';
import { text } from './text.js';
import { xlsx } from './xlsx/format.js';

/** Every format. Bytes are held against them in this order, so a special kind goes before the general one. */
export const FORMATS: readonly Format[] = [
  json,
  jsonRecords,
  npy,
  xlsx,
  sparseNpz,
  // Other ZIP files go above.
  npz,
  arrow,
  parquet,
  mat,
  netcdf,
  hdf5,
  matrixMarket,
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
