import { Cursor } from '../binary/cursor.js';
import { hasSignature } from '../bytes.js';
import { checkWrittenColumns } from '../columnar/reply.js';
import type { Format } from '../format.js';
import { FEATHER_1_SIGNATURE, FILE_SIGNATURE, Kind, readMetadata, Version } from './messages.js';

const MARK = '\xff\xff\xff\xff';
/** No writer puts the first table of its metadata further in. */
const FURTHEST_ROOT = 64;

/** A stream has no signature: it begins with the length of its schema, and an offset into that. */
function startsWithSchema(bytes: Uint8Array): boolean {
  const file = new Cursor(bytes);
  const marked = hasSignature(bytes, MARK);
  if (bytes.length < 16) return false;
  const [length, root] = [file.seek(marked ? 4 : 0).int(4), file.int(4)];
  if (root < 4 || root > FURTHEST_ROOT || root % 4 !== 0 || length <= root || length % 4 !== 0) return false;
  if (length > file.left + 4) return marked;
  try {
    const message = readMetadata(file.seek(0));
    return message?.int(1, 1) === Kind.schema && [Version.v4, Version.v5].some((known) => known === message.int(0, 2));
  } catch {
    return false;
  }
}

export const arrow: Format = {
  name: 'Arrow',
  holds: 'A table',
  mediaTypes: ['application/vnd.apache.arrow.stream', 'application/vnd.apache.arrow.file'],
  recognises: (bytes) =>
    hasSignature(bytes, `${FILE_SIGNATURE}\0\0`) || hasSignature(bytes, `${FEATHER_1_SIGNATURE}\0`),
  resembles: startsWithSchema,
  options: ['dtype', 'shape', 'columns', 'missing'],
  quad: 'dtype',
  read: { load: async () => (await import('./read.js')).openArrow },
  replies: {
    arrow: {
      gives: 'An Arrow stream',
      outputs: 'first',
      maxRank: 2,
      check: checkWrittenColumns,
      write: { load: async () => (await import('./write.js')).writeArrow },
    },
  },
};
