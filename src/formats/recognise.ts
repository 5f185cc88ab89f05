import { unsupportedError } from '../errors.js';
import { asBuffer, hasSignature } from './bytes.js';
import { utf16Of } from './text-encoding.js';

const SAMPLE_BYTES = 1024;
const AS_NPY = 'load it and send the array as .npy or CSV';

/** Files that people may well send, and what to send instead. */
const FOREIGN_FILES: readonly (readonly [signature: string, what: string, advice: string])[] = [
  [
    '\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1',
    'an Excel 97 workbook (.xls), or one with a password',
    'save it as .xlsx or CSV',
  ],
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

/** Throws for a kind of file that is known and not read. */
export function refuseForeignFile(bytes: Uint8Array): void {
  for (const [signature, what, advice] of FOREIGN_FILES) {
    if (hasSignature(bytes, signature)) throw unsupportedError(`this is ${what}, which is not read; ${advice}`);
  }
}

export function looksLikeText(bytes: Uint8Array): boolean {
  const wide = utf16Of(bytes) !== undefined;
  // White space, and the Ctrl-Z that ends some DOS files, are the only control characters of text.
  const isControl = (byte: number): boolean => byte < 0x09 || (byte > 0x0d && byte < 0x20 && byte !== 0x1a);
  return wide || !asBuffer(bytes).subarray(0, SAMPLE_BYTES).some(isControl);
}
