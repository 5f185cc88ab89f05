import { Cursor } from '../binary/cursor.js';
import { blaming } from '../binary/faults.js';
import type { NamedArrays, ReadContext } from '../format.js';
import { fileHeader, Version } from './headers.js';
import { listLevel4 } from './level4.js';
import { listLevel5 } from './level5.js';

/** Opens a file of any version. Arrays have MATLAB's shape, and may share `bytes`. */
export async function openMat(bytes: Uint8Array, context: ReadContext): Promise<NamedArrays> {
  const blame = blaming('MATLAB MAT', context.name);
  const header = fileHeader(bytes);
  if (!header) return { variables: blame(() => listLevel4(bytes, context.inflater, blame)) };
  if (header.version === Version.level5) {
    return { variables: blame(() => listLevel5(new Cursor(bytes, header.bigEndian), context, blame)) };
  }
  const { listHdf5Mat } = await import('./hdf5.js');
  return { variables: await listHdf5Mat(bytes, context, blame) };
}
