import { crc32 } from 'node:zlib';
import { Kernel } from '../kernels/kernel.js';

const WORD_BYTES = 16;
/** The degree of the sparse polynomial, in words. */
const REACH_BYTES = 300 * WORD_BYTES;
/** With what it reaches back to, a window stays in the first-level cache. */
const WINDOW_BYTES = 24 << 10;
/** zlib takes the last `REACH_BYTES` in any case, so a shorter run gains little. */
const FOLDED_BYTES = 4 * REACH_BYTES;

const kernel = new Kernel<{ fold(words: number, earlier: number, bytes: number): void }>('checksum');

/**
 * zlib's CRC-32, continuing from `previous`, at about twice the speed of Node's.
 *
 * CRC-32's polynomial divides x^300 + x^155 + x^117 + x^89 + 1 (Russell's Chorba method), and so also that with x^128
 * for x. A word of 128 bits can therefore be dropped, and added to four later words, without changing the remainder.
 * That leaves 300 words for zlib.
 */
export function checksum(bytes: Uint8Array, previous = 0): number {
  // An empty array may have no address, which zlib takes as a call to start again.
  if (bytes.length < FOLDED_BYTES) return bytes.length === 0 ? previous : crc32(bytes, previous);
  const { exports, buffer, base } = kernel.reserve(REACH_BYTES + WINDOW_BYTES);
  const room = new Uint8Array(buffer, base).fill(0, 0, REACH_BYTES);
  const dropped = bytes.length - REACH_BYTES - (bytes.length % WORD_BYTES);
  for (let at = 0; at < dropped; at += WINDOW_BYTES) {
    const length = Math.min(WINDOW_BYTES, dropped - at);
    room.set(bytes.subarray(at, at + length), REACH_BYTES);
    // The register's starting value is the same as a change to the first four bytes.
    if (at === 0) new Int32Array(buffer, base + REACH_BYTES, 1)[0] ^= ~previous;
    exports.fold(base + REACH_BYTES, base, length);
    room.copyWithin(0, length, length + REACH_BYTES);
  }
  // The words that are kept take from those dropped, and pass nothing on.
  const kept = room.subarray(2 * REACH_BYTES, 2 * REACH_BYTES + bytes.length - dropped);
  room.fill(0, REACH_BYTES, 2 * REACH_BYTES);
  kept.set(bytes.subarray(dropped));
  exports.fold(kept.byteOffset, base, REACH_BYTES);
  return crc32(kept, 0xffffffff);
}
