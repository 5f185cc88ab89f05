// How each version of MAT begins: all that recognising one needs.
import { itemBytes, type NumericDType } from '../../array/dtype.js';
import { Cursor } from '../binary/cursor.js';
import { hasSignature } from '../bytes.js';

export const HEADER_BYTES = 128;
export const Version = { level5: 0x0100, hdf5: 0x0200 } as const;
export const Storage = { full: 0, text: 1, sparse: 2 } as const;

const LEVEL_4_HEADER_BYTES = 20;
const LEVEL_4_TYPES = ['float64', 'float32', 'int32', 'int16', 'uint16', 'uint8'] as const;
const LONGEST_NAME = 256;

/** The version and byte order that end the header of a file of version 5 or later. */
export function fileHeader(bytes: Uint8Array): { version: number; bigEndian: boolean } | undefined {
  const bigEndian = hasSignature(bytes, 'MI', HEADER_BYTES - 2);
  if (!bigEndian && !hasSignature(bytes, 'IM', HEADER_BYTES - 2)) return undefined;
  const version = new Cursor(bytes, bigEndian).seek(HEADER_BYTES - 4).uint(2);
  return version === Version.level5 || version === Version.hdf5 ? { version, bigEndian } : undefined;
}

export interface Level4Header {
  readonly name: string;
  readonly dtype: NumericDType;
  readonly storage: number;
  readonly rows: number;
  readonly columns: number;
  readonly isComplex: boolean;
  readonly isIeee: boolean;
  readonly bigEndian: boolean;
  readonly dataAt: number;
  readonly end: number;
}

/** The variable of version 4 at `at`, if one could begin there. Four decimal digits give its kind. */
export function level4Header(bytes: Uint8Array, at: number): Level4Header | undefined {
  if (at + LEVEL_4_HEADER_BYTES > bytes.length) return undefined;
  // The length of the name is below 2^16, so it shows the byte order.
  const bigEndian = bytes[at + 16] === 0 && bytes[at + 17] === 0;
  const file = new Cursor(bytes, bigEndian).seek(at);
  const kind = file.uint(4);
  const [machine, dtype, storage] = [Math.floor(kind / 1000), LEVEL_4_TYPES[Math.floor(kind / 10) % 100], kind % 10];
  if (machine > 4 || !dtype || storage > Storage.sparse) return undefined;
  const [rows, columns, imaginary, nameBytes] = [file.int(4), file.int(4), file.uint(4), file.uint(4)];
  if (rows < 0 || columns < 0 || imaginary > 1 || nameBytes > Math.min(LONGEST_NAME, file.left)) return undefined;
  const name = /^([A-Za-z_][ -~]*)\0+$/.exec(file.take(nameBytes).toString('latin1'))?.[1];
  if (!name) return undefined;
  const end = file.at + rows * columns * itemBytes(dtype) * (1 + imaginary);
  const isComplex = imaginary === 1;
  return { name, dtype, storage, rows, columns, isComplex, isIeee: machine < 2, bigEndian, dataAt: file.at, end };
}
