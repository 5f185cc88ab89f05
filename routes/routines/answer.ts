import { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { type Buffers, lengthOf } from '../../workers/buffers.js';
import type { Answer } from '../../workers/job/job.js';
import { MOVED_BYTES } from '../../workers/task.js';
import { streamed, whenWritten } from '../connection.js';
import type { Times } from '../operations/metrics.js';
import type { Service } from '../service.js';
import { dropIfStalled } from './stalled-download.js';

/** Up to this size, joining the pieces costs less than streaming them. */
const JOINED_BYTES = 1 << 20;
/** To a client that keeps up, Node would write a reply of any size in one go, and hold up every other request. */
const SLICE_BYTES = 2 << 20;
/** Any socket's send buffer takes this much at once, so such a reply cannot stall. */
const NEVER_STALLS_BYTES = 4 << 10;

function rounded(ms: number): number {
  return Math.round(ms * 1000) / 1000;
}

function serverTimingOf({ queue, decode, compute, encode }: Times): string {
  return `queue;dur=${queue}, decode;dur=${decode}, compute;dur=${compute}, encode;dur=${encode}`;
}

function joined(reply: FastifyReply, pieces: readonly Uint8Array[], length: number, buffers: Buffers): Buffer {
  if (length < MOVED_BYTES) return Buffer.concat(pieces, length);
  const whole = Buffer.from(buffers.borrow(length), 0, length);
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  whenWritten(reply, () => buffers.giveBack(whole.buffer));
  return whole;
}

/** Other requests get a turn after each slice's worth of bytes. */
function streamOf(pieces: readonly Uint8Array[]): Readable {
  let [index, offset, sinceTurn] = [0, 0, 0];
  const pushNext = (): void => {
    const slice = pieces[index].subarray(offset, offset + SLICE_BYTES);
    offset += slice.length;
    sinceTurn += slice.length;
    if (offset === pieces[index].length) [index, offset] = [index + 1, 0];
    stream.push(slice);
  };
  const stream: Readable = new Readable({
    objectMode: true,
    highWaterMark: 0,
    read(): void {
      if (index === pieces.length) stream.push(null);
      else if (sinceTurn < SLICE_BYTES) pushNext();
      else {
        sinceTurn = 0;
        // Once the connection has gone, the pieces' buffers may belong to another request.
        setImmediate(() => stream.destroyed || pushNext());
      }
    },
  });
  return stream;
}

/** Sets an answer's headers, and gives its body for Fastify to send. */
export function payloadOf(
  reply: FastifyReply,
  { headers, pieces, timings }: Answer,
  queueMs: number,
  { settings, buffers }: Service,
): Buffer | Readable {
  const { decode, compute, encode } = timings;
  const times = {
    queue: rounded(queueMs),
    decode: rounded(decode),
    compute: rounded(compute),
    encode: rounded(encode),
  };
  reply.request.logEntry.times = times;
  reply.headers(headers).header('server-timing', serverTimingOf(times));
  const length = lengthOf(pieces);
  if (length > NEVER_STALLS_BYTES) dropIfStalled(reply, settings.stallTimeoutMs);
  return length <= JOINED_BYTES ? joined(reply, pieces, length, buffers) : streamed(reply, streamOf(pieces), length);
}
