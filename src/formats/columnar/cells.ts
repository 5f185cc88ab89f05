// Moves values of a fixed width about, whatever their type.
import { allocateDirty } from '../../array/memory.js';
import { Damage } from '../binary/faults.js';
import { vectorOf } from '../binary/values.js';

export function bitAt(bitmap: Uint8Array, at: number): number {
  return (bitmap[at >>> 3] >> (at & 7)) & 1;
}

/** One byte for each of the first `count` bits. */
export function unpackBits(bitmap: Uint8Array, count: number): Uint8Array {
  if (8 * bitmap.length < count) throw new Damage(`${bitmap.length} bytes do not hold ${count} bits`);
  const flags = allocateDirty(Uint8Array, count);
  for (let at = 0; at < count; at++) flags[at] = bitAt(bitmap, at);
  return flags;
}

/** Fills `target` with the values of `source` at `positions`, each of `width` bytes. `target` must be aligned. */
export function gather(target: Uint8Array, source: Uint8Array, width: number, positions: Uint32Array): void {
  const count = source.length / width;
  for (let at = 0; at < positions.length; at++) {
    if (positions[at] >= count) throw new Damage(`a row refers to value ${positions[at] + 1} of ${count}`);
  }
  const unit = width % 4 === 0 ? 'int32' : 'uint8';
  const to = vectorOf(target, unit).data as Int32Array | Uint8Array;
  const from = vectorOf(source, unit).data as Int32Array | Uint8Array;
  const step = width / to.BYTES_PER_ELEMENT;
  for (let cell = 0; cell < step; cell++) {
    for (let at = 0; at < positions.length; at++) to[at * step + cell] = from[positions[at] * step + cell];
  }
}
