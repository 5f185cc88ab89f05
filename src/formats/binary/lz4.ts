// Blocks are lz4js's work. Its frame reader looks for a block's checksum on the wrong side of the block.
import { decompressBlock } from 'lz4js';
import { Cursor } from './cursor.js';
import { Damage, Unread } from './faults.js';

const FRAME_MAGIC = 0x184d2204;

/** Expands one block into `output` from `start` on, and gives where it ended. Matches may reach back before `start`. */
export function expandLz4Block(block: Uint8Array, output: Uint8Array, start: number): number {
  const end = decompressBlock(block, output, 0, block.length, start);
  if (!(end <= output.length)) throw new Damage('LZ4 data overruns');
  return end;
}

/** Expands frames into `output`, and gives how many bytes they held. */
export function expandLz4Frames(bytes: Uint8Array, output: Uint8Array): number {
  const cursor = new Cursor(bytes);
  let written = 0;
  while (cursor.left > 0) {
    if (cursor.uint(4) !== FRAME_MAGIC) throw new Damage('an LZ4 frame lacks its signature');
    const flags = cursor.uint(1);
    const [blockChecksums, statesSize, hasChecksum, hasDictionary] = [16, 8, 4, 1].map((bit) => flags & bit);
    if (hasDictionary) throw new Unread('LZ4 data with a dictionary');
    cursor.skip(statesSize ? 10 : 2);
    for (let word = cursor.uint(4); word !== 0; word = cursor.uint(4)) {
      const block = cursor.take(word & 0x7fffffff);
      if (word >>> 31) {
        if (written + block.length > output.length) throw new Damage('LZ4 data overruns');
        output.set(block, written);
        written += block.length;
      } else {
        written = expandLz4Block(block, output, written);
      }
      if (blockChecksums) cursor.skip(4);
    }
    if (hasChecksum) cursor.skip(4);
  }
  return written;
}

/** Parquet's older LZ4 is blocks that each follow their two sizes, as Hadoop writes them, or else one bare block. */
export function expandHadoopLz4(bytes: Uint8Array, output: Uint8Array): number {
  const cursor = new Cursor(bytes, true);
  try {
    let written = 0;
    while (cursor.left > 0) {
      const end = written + cursor.uint(4);
      written = expandLz4Block(cursor.take(cursor.uint(4)), output, written);
      if (written !== end) throw new Damage('an LZ4 block has another size than it states');
    }
    return written;
  } catch {
    return expandLz4Block(bytes, output, 0);
  }
}
