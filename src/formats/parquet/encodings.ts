import type { Encoding } from 'hyparquet';
import { alpDecode } from 'hyparquet/src/alp.js';
import { deltaBinaryUnpack } from 'hyparquet/src/delta.js';
import { allocateDirty, release } from '../../array/memory.js';
import { bytesOf } from '../../array/nd-array.js';
import { Cursor } from '../binary/cursor.js';
import { Damage, Unread } from '../binary/faults.js';
import { gather, unpackBits } from '../columnar/cells.js';
import type { Leaf } from './schema.js';

/** Fills `output` from the hybrid of runs and bit-packed groups, whose values have `bits` bits. */
export function readHybrid(page: Cursor, bits: number, output: Uint8Array | Uint32Array): void {
  if (bits > 32) throw new Damage(`a page has values of ${bits} bits`);
  const { bytes } = page;
  const mask = 2 ** bits - 1;
  for (let at = 0; at < output.length; ) {
    const head = page.varint();
    const count = Math.floor(head / 2);
    if (head % 2 === 0) {
      const value = bits && page.uint(Math.ceil(bits / 8));
      if (value > mask) throw new Damage(`a run of ${bits}-bit values holds ${value}`);
      output.fill(value, at, at + count);
      at += count;
      continue;
    }
    const end = Math.min(at + 8 * count, output.length);
    // Some writers leave out the padding of the last group.
    let read = page.skip(Math.ceil(((end - at) * bits) / 8));
    for (let byte = 0, left = 0; at < end; at++) {
      let value = byte >> (8 - left);
      for (; left < bits; left += 8) {
        byte = bytes[read++];
        value |= byte << left;
      }
      output[at] = value & mask;
      left -= bits;
    }
  }
}

/** Calls one of hyparquet's decoders, which keep their place in a reader of their own. */
export function withReader<T>(page: Cursor, decode: (reader: { view: DataView; offset: number }) => T): T {
  const { buffer, byteOffset, length } = page.bytes;
  const reader = { view: new DataView(buffer, byteOffset, length), offset: page.at };
  const result = decode(reader);
  page.seek(reader.offset);
  return result;
}

function readDeltas(page: Cursor, count: number): BigInt64Array {
  const output = new BigInt64Array(count);
  withReader(page, (reader) => deltaBinaryUnpack(reader, count, output));
  return output;
}

/** The low halves. DuckDB writes an unsigned value with 33 bits, of which hyparquet's 32-bit decoder loses one. */
function readDeltas32(page: Cursor, count: number): Int32Array {
  const halves = new Int32Array(readDeltas(page, count).buffer);
  return new Int32Array(count).map((_, at) => halves[2 * at]);
}

/** Decimals of varying length, widened to `width` bytes. */
function readByteArrays(page: Cursor, encoding: Encoding, width: number, target: Uint8Array): void {
  const count = target.length / width;
  const prefixes = encoding === 'DELTA_BYTE_ARRAY' ? readDeltas32(page, count) : undefined;
  const lengths = encoding === 'PLAIN' ? undefined : readDeltas32(page, count);
  for (let at = 0, previous = 0; at < count; at++) {
    const shared = prefixes?.[at] ?? 0;
    const rest = page.take(lengths?.[at] ?? page.uint(4));
    const [top, length] = [at * width, shared + rest.length];
    if (shared < 0 || shared > previous || length > width) throw new Damage(`a decimal takes ${length} bytes`);
    const start = top + width - length;
    target.copyWithin(start, top - previous, top - previous + shared);
    target.set(rest, start + shared);
    target.fill(length > 0 && target[start] >= 0x80 ? 0xff : 0, top, start);
    previous = length;
  }
}

function readByteStreams(page: Cursor, width: number, target: Uint8Array): void {
  const count = target.length / width;
  if (page.left !== target.length) throw new Damage(`${page.left} bytes are not ${width} streams of ${count}`);
  for (let byte = 0; byte < width; byte++) {
    const stream = page.take(count);
    for (let at = 0; at < count; at++) target[at * width + byte] = stream[at];
  }
}

/** Fills `target` with the values in the rest of `page`. */
export function readValues(
  page: Cursor,
  encoding: Encoding,
  leaf: Leaf,
  target: Uint8Array,
  dictionary?: Uint8Array,
): void {
  const { physical, width } = leaf;
  const count = target.length / width;
  const is = (...encodings: Encoding[]): boolean => encodings.includes(encoding);
  if (count === 0) return;
  if (is('RLE_DICTIONARY', 'PLAIN_DICTIONARY')) {
    if (!dictionary) throw new Damage('a page lacks its dictionary');
    const positions = allocateDirty(Uint32Array, count);
    readHybrid(page, page.uint(1), positions);
    gather(target, dictionary, width, positions);
    release(positions);
  } else if (is('DELTA_LENGTH_BYTE_ARRAY', 'DELTA_BYTE_ARRAY') || (is('PLAIN') && physical === 'BYTE_ARRAY')) {
    readByteArrays(page, encoding, width, target);
  } else if (is('PLAIN')) {
    target.set(physical === 'BOOLEAN' ? unpackBits(page.take(page.left), count) : page.take(target.length));
  } else if (is('RLE') && physical === 'BOOLEAN') {
    readHybrid(new Cursor(page.take(page.uint(4))), 1, target);
  } else if (is('DELTA_BINARY_PACKED') && (physical === 'INT32' || physical === 'INT64')) {
    target.set(bytesOf((physical === 'INT32' ? readDeltas32 : readDeltas)(page, count)));
  } else if (is('BYTE_STREAM_SPLIT')) {
    readByteStreams(page, width, target);
  } else if (is('ALP') && (physical === 'FLOAT' || physical === 'DOUBLE')) {
    target.set(
      bytesOf(withReader(page, (reader) => alpDecode(reader, count, physical)) as Float32Array | Float64Array),
    );
  } else {
    throw new Unread(`${encoding ?? 'an unknown'} encoding of ${physical}`);
  }
}
