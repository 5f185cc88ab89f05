import { brotliDecompressSync, constants, unzipSync, type ZlibOptions } from 'node:zlib';
import { decompress } from 'fzstd';
import { allocate } from '../../array/memory.js';
import { Damage } from './faults.js';

/** Expands `bytes` to exactly `size`, which the caller has held to the limit. */
export type Codec = (bytes: Uint8Array, size: number) => Uint8Array;

function checkSize(found: number, size: number): void {
  if (found !== size) throw new Damage(`compressed data holds ${found} bytes, and claims ${size}`);
}

function nativeCodec(expand: (bytes: Uint8Array, options: ZlibOptions) => Buffer, options?: ZlibOptions): Codec {
  return (bytes, size) => {
    let expanded: Buffer;
    try {
      // One chunk of the right size saves joining many.
      const chunkSize = Math.max(size + 1, constants.Z_MIN_CHUNK);
      expanded = expand(bytes, { ...options, chunkSize, maxOutputLength: Math.max(size, 1) });
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      throw new Damage(code === 'ERR_BUFFER_TOO_LARGE' ? `compressed data holds more than its ${size} bytes` : message);
    }
    checkSize(expanded.length, size);
    return expanded;
  };
}

/** From a decoder that fills a buffer, and gives how many bytes it wrote. */
export function fillingCodec(fill: (bytes: Uint8Array, output: Uint8Array) => number): Codec {
  return (bytes, size) => {
    // A damaged match may copy what has not been written, which must not be another request's data.
    const output = allocate(Uint8Array, size);
    checkSize(fill(bytes, output), size);
    return output;
  };
}

/** A gzip or zlib stream. Some of MATLAB's lack their last mark, so the size alone says that one is whole. */
export const deflate: Codec = nativeCodec(unzipSync, { finishFlush: constants.Z_SYNC_FLUSH });

export const brotli: Codec = nativeCodec(brotliDecompressSync);

/** Use it inside `contained`. Given a buffer, fzstd allocates no more, but does not say how much it wrote. */
export const zstandard: Codec = (bytes, size) => {
  const output = allocate(Uint8Array, size);
  if (size === 0) return output;
  // Two marks in the last byte both survive only if the data stops short of it. Most data needs one pass.
  for (const mark of [0xa5, 0x5a]) {
    output[size - 1] = mark;
    decompress(bytes, output);
    if (output[size - 1] !== mark) return output;
  }
  throw new Damage(`compressed data holds less than its ${size} bytes`);
};
