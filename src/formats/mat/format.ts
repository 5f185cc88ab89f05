import { itemBytes } from '../../array/dtype.js';
import { type ArrayInfo, sizeOf } from '../../array/nd-array.js';
import { limitError } from '../../errors.js';
import { hasSignature } from '../bytes.js';
import type { Format } from '../format.js';
import { startsWithRecord } from '../fortran-records.js';
import { fileHeader, level4Header } from './headers.js';

/** What MATLAB loads of one variable of version 5, less room for its head. */
const MAX_VARIABLE_BYTES = 2 ** 31 - 1024;

/** Version 4 has no signature. A Fortran record could begin like it, but would hardly go on so. */
function resemblesLevel4(bytes: Uint8Array): boolean {
  const first = level4Header(bytes, 0);
  if (!first) return false;
  return first.end === bytes.length || level4Header(bytes, first.end) !== undefined || !startsWithRecord(bytes);
}

function checkSize({ dtype, shape }: ArrayInfo): undefined {
  if (Math.max(sizeOf(shape) * itemBytes(dtype), ...shape) > MAX_VARIABLE_BYTES) {
    throw limitError('a variable of a MAT file may hold 2 GiB; ask for npy');
  }
}

export const mat: Format = {
  name: 'MATLAB MAT',
  holds: 'Arrays by name',
  mediaTypes: ['application/x-matlab-data'],
  recognises: (bytes) => ['5.0', '7.0', '7.3'].some((version) => hasSignature(bytes, `MATLAB ${version} MAT-file`)),
  resembles: (bytes) => resemblesLevel4(bytes) || (bytes[0] >= 0x20 && fileHeader(bytes) !== undefined),
  options: ['variable', 'dtype'],
  quad: 'widened',
  read: { load: async () => (await import('./read.js')).openMat },
  replies: {
    mat: {
      gives: 'A MAT file of version 5',
      outputs: 'all',
      check: checkSize,
      write: { load: async () => (await import('./write.js')).writeMat },
    },
  },
};
