import type { IncomingMessage } from 'node:http';
import { alignmentShift } from '../src/formats/zip.js';
import type { Ticket } from '../workers/admission.js';
import { FULL_CHUNK_BYTES, readDirectly } from './direct-read.js';
import { freeChunk } from './discard.js';
import type { Refusal } from './problem.js';
import type { Service } from './service.js';

/** With less than this to come, pausing for a direct read costs more than it saves. */
const LEAST_DIRECT_BYTES = 128 << 10;
/** Other requests get their turn after this much. */
const TURN_BYTES = 4 << 20;

export function bodyTooLarge(limit: number, declared?: number): Refusal {
  const size = declared === undefined ? 'more than' : `${declared} bytes, more than`;
  return { status: 413, cause: 'limit', message: `the body is ${size} ${limit} bytes (NUMSERVE_MAX_BODY_BYTES)` };
}

export function busy(cause: 'draining' | 'queue' | 'bytes'): Refusal {
  const reasons = {
    draining: 'the service is shutting down',
    queue: 'too many requests are waiting (NUMSERVE_MAX_QUEUE)',
    bytes: 'this body would take the bytes in progress past their limit (NUMSERVE_MAX_PENDING_BYTES)',
  };
  return { status: 503, cause, message: `${reasons[cause]}; try again, or try another replica` };
}

export interface BodyListener {
  onBody(body: Uint8Array): void;
  /** It must call `abandon`. */
  onRefusal(refusal: Refusal): void;
}

/** Gathers an upload into one buffer, within the limits on size and time. */
export class BodyReceiver {
  private room?: Uint8Array;
  private length = 0;
  private timer?: NodeJS.Timeout;
  private directTurn?: NodeJS.Immediate;
  private active = true;
  private readonly started = performance.now();

  constructor(
    private readonly request: IncomingMessage,
    private readonly declared: number | undefined,
    private readonly ticket: Ticket,
    private readonly service: Pick<Service, 'settings' | 'buffers' | 'readsDirectly'>,
    private readonly listener: BodyListener,
  ) {
    const { stallTimeoutMs, timeoutMs } = service.settings;
    this.timer = setTimeout(() => this.refuseAsStalled(), Math.min(stallTimeoutMs, timeoutMs));
    request.on('data', this.onData).on('end', this.onEnd);
  }

  /** Stops reading, and gives back what was gathered. */
  abandon(): void {
    if (this.stop() && this.room) this.service.buffers.returnBody(this.room.buffer);
  }

  private readonly onData = (chunk: Buffer): void => {
    const { length, declared } = this;
    const { maxBodyBytes, timeoutMs } = this.service.settings;
    const needed = length + chunk.length;
    if (performance.now() - this.started > timeoutMs) {
      this.refuseAsStalled();
    } else if (needed > maxBodyBytes) {
      this.listener.onRefusal(bodyTooLarge(maxBodyBytes));
    } else if (declared === undefined && !this.ticket.tryHold(needed)) {
      this.listener.onRefusal(busy('bytes'));
    } else {
      this.roomFor(needed, chunk)?.set(chunk, length);
      freeChunk(this.request, chunk);
      this.timer?.refresh();
      if (needed - length === FULL_CHUNK_BYTES && (declared ?? 0) - needed >= LEAST_DIRECT_BYTES) this.askDirectTurn();
    }
    this.length = needed;
  };

  private askDirectTurn(): void {
    if (!this.service.readsDirectly || !this.active || this.directTurn) return;
    this.request.pause();
    this.directTurn = setImmediate(this.takeDirectTurn);
  }

  private readonly takeDirectTurn = (): void => {
    // What Node has read meanwhile comes first, by way of `onData`.
    this.request.read();
    const { request, room, declared = 0 } = this;
    if (!this.active || !room) return;
    // The last byte is left to Node, which then ends the request as it would any other.
    const end = Math.min(this.length + TURN_BYTES, declared - 1);
    for (let count = FULL_CHUNK_BYTES; count >= FULL_CHUNK_BYTES; this.length += count)
      count = readDirectly(request, room.subarray(this.length, end));
    this.directTurn = undefined;
    request.resume();
  };

  private readonly onEnd = (): void => {
    this.stop();
    const room = this.room ?? new Uint8Array();
    this.listener.onBody(room.length === this.length ? room : room.subarray(0, this.length));
  };

  /** A declared length is within the admitted bytes, and its pages are touched only as data arrives. */
  private roomFor(needed: number, chunk: Buffer): Uint8Array | undefined {
    const { room, declared, service } = this;
    if (room && needed <= room.length) return room;
    const size = Math.max(needed, declared ?? Math.min(2 * needed, service.settings.maxBodyBytes));
    // So that an archive's first array can be used where it lies.
    const shift = room?.byteOffset ?? alignmentShift(chunk);
    try {
      this.room = new Uint8Array(service.buffers.forBody(shift + size), shift);
    } catch {
      this.listener.onRefusal(busy('bytes'));
      return undefined;
    }
    if (room) {
      this.room.set(room.subarray(0, this.length));
      service.buffers.returnBody(room.buffer);
    }
    return this.room;
  }

  private refuseAsStalled(): void {
    const { stallTimeoutMs, timeoutMs } = this.service.settings;
    const limits = `it may pause for ${stallTimeoutMs} ms (NUMSERVE_STALL_TIMEOUT_MS) and take ${timeoutMs} ms (NUMSERVE_TIMEOUT_MS)`;
    this.listener.onRefusal({
      status: 408,
      cause: 'stalled',
      message: `the upload stalled after ${this.length} bytes; ${limits}`,
    });
  }

  private stop(): boolean {
    if (!this.active) return false;
    this.active = false;
    clearTimeout(this.timer);
    this.timer = undefined;
    this.request.off('data', this.onData).off('end', this.onEnd);
    clearImmediate(this.directTurn);
    if (this.directTurn) this.request.resume();
    return true;
  }
}
