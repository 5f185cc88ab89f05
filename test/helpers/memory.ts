import { BufferPool } from '../../src/array/buffer-pool.js';
import { withPool } from '../../src/array/memory.js';

/** Lends only buffers full of junk, and spoils each one that comes back. */
class PoisonedPool extends BufferPool {
  reuse(bytes: number) {
    return new Uint8Array(bytes + 64).fill(0xff).buffer;
  }

  give(buffer: ArrayBuffer) {
    new Uint8Array(buffer).fill(0xff);
  }
}

/** Runs `work` as a worker would, so that reading a dirty or released array shows in the copy of its result. */
export function withPoisonedMemory<T>(work: () => T): T {
  return withPool(new PoisonedPool(0), () => structuredClone(work()));
}
