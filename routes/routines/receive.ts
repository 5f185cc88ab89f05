import type { Readable } from 'node:stream';
import { alignmentShift } from '../../src/formats/zip.js';
import type { Ticket } from '../../workers/admission.js';
import { MOVED_BYTES } from '../../workers/task.js';
import { freeChunk } from '../problems/discard.js';
import { Refused } from '../problems/problem.js';
import type { RouteSettings, Service } from '../service.js';
import { bodyTooLarge, busy, interrupted } from './refusals.js';

function stalled(length: number, { stallTimeoutMs, timeoutMs }: RouteSettings): Refused {
  const limits = `it may pause for ${stallTimeoutMs} ms (NUMSERVE_STALL_TIMEOUT_MS) and take ${timeoutMs} ms (NUMSERVE_TIMEOUT_MS)`;
  return new Refused({ status: 408, cause: 'stalled', message: `the upload stalled after ${length} bytes; ${limits}` });
}

/** Gathers an upload into one reused buffer, within the limits on size and time. Fastify would copy it twice. */
export function receiveBody(
  payload: Readable,
  { ticket, declared }: { readonly ticket: Ticket; readonly declared?: number },
  { settings, buffers }: Service,
  done: (error: Error | null, body?: Uint8Array) => void,
): void {
  const { maxBodyBytes, stallTimeoutMs, timeoutMs } = settings;
  const deadline = performance.now() + timeoutMs;
  let room: Uint8Array | undefined;
  let length = 0;

  /** A declared length is within the admitted bytes, and its pages are touched only as data arrives. */
  const makeRoom = (needed: number, chunk: Buffer): Uint8Array => {
    const size = declared !== undefined && declared >= needed ? declared : Math.min(2 * needed, maxBodyBytes);
    // So that an archive's first array can be used where it lies.
    const shift = room?.byteOffset ?? alignmentShift(chunk);
    const larger = new Uint8Array(buffers.borrow(shift + size), shift, size);
    if (room) {
      larger.set(room.subarray(0, length));
      buffers.giveBack(room.buffer);
    }
    return larger;
  };

  const append = (chunk: Buffer): Refused | undefined => {
    const needed = length + chunk.length;
    if (needed > maxBodyBytes) return bodyTooLarge(maxBodyBytes);
    if (needed > (declared ?? 0) && !ticket.tryHold(needed)) return busy('bytes');
    // A large buffer would later be moved or reused, and one given to `inject` is still its owner's.
    if (length === 0 && needed === declared && chunk.buffer.byteLength < MOVED_BYTES) room = chunk;
    else {
      if (performance.now() > deadline) return stalled(length, settings);
      try {
        if (!room || needed > room.length) room = makeRoom(needed, chunk);
      } catch {
        return busy('bytes');
      }
      room.set(chunk, length);
      freeChunk(payload, chunk);
      timer.refresh();
    }
    length = needed;
    return undefined;
  };

  const finish = (refused?: Error): void => {
    clearTimeout(timer);
    ticket.onInterrupt = undefined;
    payload.off('data', onData).off('end', finish);
    if (refused && room) buffers.giveBack(room.buffer);
    if (refused) done(refused);
    else done(null, room?.length === length ? room : room?.subarray(0, length));
  };

  const onData = (chunk: Buffer): void => {
    const refused = append(chunk);
    if (refused) finish(refused);
  };

  const timer = setTimeout(() => finish(stalled(length, settings)), Math.min(stallTimeoutMs, timeoutMs));
  ticket.onInterrupt = (why) => finish(interrupted(why));
  payload.on('data', onData).on('end', finish);
}
