import { BufferPool } from '../src/array/buffer-pool.js';
import { whenIdle } from './idle.js';
import type { Outcome } from './job/job.js';
import { MOVED_BYTES } from './task.js';

const KEPT_BYTES = 128 << 20;

export function lengthOf(pieces: readonly Uint8Array[]): number {
  let length = 0;
  for (const piece of pieces) length += piece.length;
  return length;
}

/** The main thread's large buffers: its own, and those of workers' replies, on their way back to a worker. */
export class Buffers {
  readonly own = new BufferPool(KEPT_BYTES);
  readonly workers = new BufferPool(KEPT_BYTES);
  private readonly markActive = whenIdle(() => {
    this.own.clear();
    this.workers.clear();
  });

  /** It may hold an earlier request's bytes, so only the part that is then written may be viewed. */
  borrow(bytes: number): ArrayBuffer {
    return (bytes >= MOVED_BYTES && this.own.reuse(bytes)) || new ArrayBuffer(bytes);
  }

  /** Only once nothing reads it any more. */
  giveBack(buffer: ArrayBufferLike, pool: BufferPool = this.own): void {
    if (buffer.byteLength < MOVED_BYTES) return;
    pool.give(buffer as ArrayBuffer);
    this.markActive();
  }

  /** What a job has left. The answer's buffers go to `pool`, that of the thread which computed it. */
  giveBackJob(body: ArrayBufferLike | undefined, outcome: Outcome | undefined, pool: BufferPool): void {
    const pieces = outcome && 'answer' in outcome ? outcome.answer.pieces : [];
    for (const buffer of new Set(pieces.map((piece) => piece.buffer))) if (buffer !== body) this.giveBack(buffer, pool);
    if (body) this.giveBack(body);
  }

  /** Aligned as `body` is, so that the same values can be used where they lie. */
  copyOf(body: Uint8Array): Uint8Array {
    const shift = body.byteOffset % 16;
    const copy = new Uint8Array(this.borrow(shift + body.length), shift, body.length);
    copy.set(body);
    return copy;
  }
}
