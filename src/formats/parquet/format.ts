import { hasSignature } from '../bytes.js';
import { checkWrittenColumns } from '../columnar/reply.js';
import type { Format } from '../format.js';

/** A table's header may begin with `PAR1` too, so the first page's first byte, or the footer, must agree. */
function isParquet(bytes: Uint8Array): boolean {
  const framed = (signature: string): boolean =>
    bytes.length >= 12 &&
    hasSignature(bytes, signature) &&
    hasSignature(bytes, signature, bytes.length - 4) &&
    bytes[bytes.length - 5] < 0x09;
  return hasSignature(bytes, 'PAR1\x15') || framed('PAR1') || framed('PARE');
}

export const parquet: Format = {
  name: 'Parquet',
  holds: 'A table',
  mediaTypes: ['application/vnd.apache.parquet'],
  recognises: isParquet,
  options: ['dtype', 'shape', 'columns', 'missing'],
  quad: 'dtype',
  read: { load: async () => (await import('./read.js')).openParquet },
  replies: {
    parquet: {
      gives: 'A Parquet file',
      outputs: 'first',
      maxRank: 2,
      check: checkWrittenColumns,
      write: { load: async () => (await import('./write.js')).writeParquet },
    },
  },
};
