import { unsupportedError } from '../errors.js';
import { asBuffer, hasSignature } from './bytes.js';
import { startsWithRecord } from './fortran-records.js';
import { NPY_SIGNATURE } from './npy.js';
import { utf16Of, withoutByteOrderMark } from './text-encoding.js';
import { END_SIGNATURE, LOCAL_SIGNATURE } from './zip.js';

export type BodyFormat = 'json' | 'npy' | 'npz' | 'raw' | 'fortran' | 'table';

const SAMPLE_BYTES = 1024;
const AS_NPY = 'load it and send the array as .npy or CSV';

/** Files that people may well send, and what to send instead. */
const FOREIGN_FILES: readonly (readonly [signature: string, what: string, advice: string])[] = [
  ['\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1', 'an Excel 97 workbook (.xls)', 'save it as CSV'],
  ['PAR1\x15', 'a Parquet file', AS_NPY],
  ['ARROW1', 'an Arrow (Feather) file', AS_NPY],
  ['\x89HDF\r\n\x1a\n', 'an HDF5 or netCDF-4 file', AS_NPY],
  ['CDF\x01', 'a netCDF file', AS_NPY],
  ['CDF\x02', 'a netCDF file', AS_NPY],
  ['MATLAB 5.0 MAT', 'a MATLAB MAT file', 'write it with writematrix and send the CSV'],
  ['MATLAB 7.3 MAT', 'a MATLAB MAT file', 'write it with writematrix and send the CSV'],
  ['%%MatrixMarket', 'a Matrix Market file', AS_NPY],
  ['SQLite format 3\0', 'an SQLite database', 'export the table as CSV'],
  ['%PDF-', 'a PDF document', 'send the table as CSV'],
  ['\x89PNG', 'a PNG image', AS_NPY],
  ['<?xml', 'an XML document', 'send the table as CSV'],
  ['\x80\x04\x95', 'a Python pickle', 'save the array with numpy.save'],
  ['\x80\x05\x95', 'a Python pickle', 'save the array with numpy.save'],
  ['\xfd7zXZ\0', 'an xz archive', 'unpack it, or use gzip'],
  ['BZh91AY', 'a bzip2 archive', 'unpack it, or use gzip'],
  ['\x28\xb5\x2f\xfd', 'a Zstandard archive', 'unpack it, or use gzip'],
];

export function isGzip(bytes: Uint8Array): boolean {
  return hasSignature(bytes, '\x1f\x8b\x08');
}

/** The format that the first bytes declare, if they do. Throws for a kind of file that is known and not read. */
export function formatBySignature(bytes: Uint8Array): 'npy' | 'npz' | undefined {
  if (hasSignature(bytes, NPY_SIGNATURE)) return 'npy';
  if (hasSignature(bytes, LOCAL_SIGNATURE) || hasSignature(bytes, END_SIGNATURE)) return 'npz';
  for (const [signature, what, advice] of FOREIGN_FILES) {
    if (hasSignature(bytes, signature)) throw unsupportedError(`this is ${what}, which is not read; ${advice}`);
  }
  if (hasSignature(bytes, 'PAR1') && hasSignature(bytes, 'PAR1', bytes.length - 4)) {
    throw unsupportedError(`this is a Parquet file, which is not read; ${AS_NPY}`);
  }
  return undefined;
}

export function looksLikeText(bytes: Uint8Array): boolean {
  const wide = utf16Of(bytes) !== undefined;
  // White space, and the Ctrl-Z that ends some DOS files, are the only control characters of text.
  const isControl = (byte: number): boolean => byte < 0x09 || (byte > 0x0d && byte < 0x20 && byte !== 0x1a);
  return wide || !asBuffer(bytes).subarray(0, SAMPLE_BYTES).some(isControl);
}

/** The format of bytes that came with no useful label; undefined for binary data that does not describe itself. */
export function recognise(bytes: Uint8Array): BodyFormat | undefined {
  const signed = formatBySignature(bytes);
  if (signed) return signed;
  if (startsWithRecord(bytes)) return 'fortran';
  if (!looksLikeText(bytes)) return undefined;
  const start = withoutByteOrderMark(bytes).toString(
    utf16Of(bytes) === 'utf-16le' ? 'utf16le' : 'utf8',
    0,
    SAMPLE_BYTES,
  );
  return /^\s*(\{|\[\s*([-\d["\]]|true|false|null|NaN|Infinity))/.test(start) ? 'json' : 'table';
}
