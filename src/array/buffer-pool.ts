import { MessageChannel, type MessagePort } from 'node:worker_threads';

/** A smaller buffer is a few pages, which cost less than keeping track of it. */
export const POOLED_BYTES = 16 << 10;
/** A buffer is lent for a need down to this share of its size. */
const LEAST_FILL = 0.7;

let drain: MessagePort | undefined;

/**
 * Frees `buffer` now, and detaches it. The collector would wait for pressure on the JavaScript heap, which
 * typed arrays hardly cause; a transfer to a closed port drops the memory on the spot.
 */
export function freeBuffer(buffer: ArrayBuffer): void {
  if (!drain) {
    drain = new MessageChannel().port1;
    drain.close();
  }
  drain.postMessage(null, [buffer]);
}

/** Keeps large buffers for reuse, because touching a fresh page costs more than copying into it. */
export class BufferPool {
  /** Oldest first. */
  private spare: ArrayBuffer[] = [];
  private spareBytes = 0;
  /** How many of the oldest have lain unused since the last sweep. */
  private unused = 0;

  constructor(private readonly capacityBytes: number) {}

  /** A used buffer of at least `bytes`, with its old contents, if one of about that size is spare. */
  reuse(bytes: number): ArrayBuffer | undefined {
    let best = -1;
    for (let at = this.spare.length - 1; at >= 0; at--) {
      const size = this.spare[at].byteLength;
      if (size >= bytes && size * LEAST_FILL <= bytes && (best < 0 || size < this.spare[best].byteLength)) best = at;
    }
    return best < 0 ? undefined : this.remove(best);
  }

  /** Takes `buffer` over: no view of it may be used again. */
  give(buffer: ArrayBuffer): void {
    if (buffer.byteLength < POOLED_BYTES) return;
    if (buffer.byteLength > this.capacityBytes) {
      freeBuffer(buffer);
      return;
    }
    this.spare.push(buffer);
    this.spareBytes += buffer.byteLength;
    while (this.spareBytes > this.capacityBytes) freeBuffer(this.remove(0));
  }

  /** Frees the buffers that no one has wanted since the last sweep. */
  sweep(): void {
    while (this.unused > 0) freeBuffer(this.remove(0));
    this.unused = this.spare.length;
  }

  /** Hands over all that is spare. */
  takeAll(): ArrayBuffer[] {
    this.spareBytes = 0;
    this.unused = 0;
    return this.spare.splice(0);
  }

  clear(): void {
    for (const buffer of this.takeAll()) freeBuffer(buffer);
  }

  private remove(at: number): ArrayBuffer {
    const [buffer] = this.spare.splice(at, 1);
    this.spareBytes -= buffer.byteLength;
    if (at < this.unused) this.unused--;
    return buffer;
  }
}
