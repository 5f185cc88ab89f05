import { asBuffer, hasSignature } from '../bytes.js';
import type { Format } from '../format.js';
import { LOCAL_SIGNATURE } from '../zip.js';

/** Where an archive has the name of its first member, which shows even in one that is cut off. */
const NAME_AT = 30;
const FIRST_MEMBERS = ['[Content_Types].xml', '_rels/', 'docProps/', 'xl/'];
const DIRECTORY_BYTES = 1 << 14;

function isOfficeFile(bytes: Uint8Array): boolean {
  if (!hasSignature(bytes, LOCAL_SIGNATURE)) return false;
  if (FIRST_MEMBERS.some((name) => hasSignature(bytes, name, NAME_AT))) return true;
  return asBuffer(bytes).subarray(-DIRECTORY_BYTES).includes('xl/workbook.xmlPK');
}

export const xlsx: Format = {
  name: 'Excel `.xlsx`',
  holds: 'A table',
  mediaTypes: ['application/vnd.openxmlformats-officedocument.spreadsheetml.sheet'],
  recognises: isOfficeFile,
  options: [
    'sheet',
    'dtype',
    'shape',
    'columns',
    'missing',
    'decimal',
    'thousands',
    'header',
    'skiprows',
    'max_rows',
    'blank_rows',
    'comments',
  ],
  quad: 'widened',
  read: { load: async () => (await import('./read.js')).openXlsx },
};
