import { freeBuffer } from '../src/array/buffer-pool.js';

/** Less fits in the room that V8 leaves a heap. More starts a collection anyway, which so long a job hardly feels. */
const [LEAST_BYTES, MOST_BYTES] = [4 << 20, 64 << 20];

function bytesIn(buffers: readonly ArrayBufferLike[]): number {
  return buffers.reduce((sum, { byteLength }) => sum + byteLength, 0);
}

/**
 * V8 counts a worker's buffers towards its heap's limit, from their least total since the last full collection. A large
 * body and reply outweigh the heap, so each of their arrivals would start another, which slows the job by a third or
 * more. While they are away, this holds a buffer as large in their place. It is never touched, and so takes no pages.
 */
export class Counterweight {
  private weight?: ArrayBuffer;

  /** Call it just before `leaving` are moved to another thread. */
  standIn(leaving: readonly ArrayBufferLike[]): void {
    const bytes = bytesIn(leaving);
    if (this.weight || bytes < LEAST_BYTES || bytes > MOST_BYTES) return;
    this.weight = Buffer.allocUnsafeSlow(bytes).buffer as ArrayBuffer;
  }

  /** Makes way for what has `arrived`, if that is large. */
  giveWay(arrived: readonly ArrayBufferLike[]): void {
    if (bytesIn(arrived) >= LEAST_BYTES) this.drop();
  }

  drop(): void {
    if (this.weight) freeBuffer(this.weight);
    this.weight = undefined;
  }
}
