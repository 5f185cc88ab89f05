import { BufferPool } from '../src/array/buffer-pool.js';
import { whenIdle } from './idle.js';
import { MOVED_BYTES } from './task.js';

const KEPT_BYTES = 128 << 20;

export function lengthOf(pieces: readonly Uint8Array[]): number {
  let length = 0;
  for (const piece of pieces) length += piece.length;
  return length;
}

/** The main thread's large buffers: those that uploads go into, and those of replies, on their way back to a worker. */
export class Buffers {
  private readonly bodies = new BufferPool(KEPT_BYTES);
  private readonly replies = new BufferPool(KEPT_BYTES);
  private readonly markActive = whenIdle(() => this.clear());

  /** It may hold an earlier request's bytes, so only the part that is then written may be viewed. */
  forBody(bytes: number): ArrayBuffer {
    return (bytes >= MOVED_BYTES && this.bodies.reuse(bytes)) || new ArrayBuffer(bytes);
  }

  /** Aligned as `body` is, so that the same values can be used where they lie. */
  copyOf(body: Uint8Array): Uint8Array {
    const shift = body.byteOffset % 16;
    const copy = new Uint8Array(this.forBody(shift + body.length), shift, body.length);
    copy.set(body);
    return copy;
  }

  returnBody(buffer: ArrayBufferLike): void {
    if (buffer.byteLength < MOVED_BYTES) return;
    this.bodies.give(buffer as ArrayBuffer);
    this.markActive();
  }

  /** Only once nothing is writing from them any more. */
  returnReply(pieces: readonly Uint8Array[], body?: ArrayBuffer): void {
    for (const buffer of new Set(pieces.map((piece) => piece.buffer as ArrayBuffer)))
      if (buffer !== body && buffer.byteLength >= MOVED_BYTES) this.replies.give(buffer);
    if (body) this.returnBody(body);
    this.markActive();
  }

  takeForWorker(): ArrayBuffer[] {
    return this.replies.takeAll();
  }

  clear(): void {
    this.bodies.clear();
    this.replies.clear();
  }
}
