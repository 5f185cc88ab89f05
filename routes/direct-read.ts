// The one place that relies on the inside of Node's HTTP server. `server/rehearsal/uploads.ts` tries it before it is used.
import { readSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import { freeBuffer } from '../src/array/buffer-pool.js';

/** What Node reads at once. A chunk of this size shows that more was waiting. */
export const FULL_CHUNK_BYTES = 64 << 10;

interface Parser {
  readonly constructor: { readonly kOnBody: number };
  incoming: unknown;
  /** Whether it has the socket to itself, so that no stream holds bytes in between. */
  readonly _consumed: boolean;
  execute(bytes: Uint8Array): unknown;
  [callback: number]: unknown;
}

type ServerSocket = Socket & {
  readonly encrypted?: boolean;
  readonly parser?: Parser | null;
  readonly _handle?: { readonly fd?: number } | null;
  /** Set while pipelined replies are backed up. */
  readonly _paused?: boolean;
};

function receive(descriptor: number, room: Uint8Array): number {
  try {
    return readSync(descriptor, room, 0, room.length, null);
  } catch {
    // Nothing is waiting, or the connection has failed, which Node's next read finds too.
    return 0;
  }
}

/** Has the parser count `bytes` as part of the body, and give them to no one. False if it did not take them all. */
function passOver(parser: Parser, bytes: Uint8Array): boolean {
  const { kOnBody } = parser.constructor;
  const { incoming, [kOnBody]: onBody } = parser;
  // With no callback, the parser makes no copy. Node 24 calls the one that it remembers, so its copies get a sink.
  parser[kOnBody] = null;
  parser.incoming = {
    push({ buffer, length }: Uint8Array): boolean {
      if (buffer !== bytes.buffer && length === buffer.byteLength) freeBuffer(buffer as ArrayBuffer);
      return true;
    },
  };
  try {
    for (let at = 0; at < bytes.length; at += FULL_CHUNK_BYTES) {
      const piece = bytes.subarray(at, at + FULL_CHUNK_BYTES);
      if (parser.execute(piece) !== piece.length) return false;
    }
    return true;
  } finally {
    parser[kOnBody] = onBody;
    parser.incoming = incoming;
  }
}

/**
 * Moves what the system holds of `request`'s body straight into `room`, and returns how many bytes that was. Node would
 * read 64 KiB at a time, and copy each piece twice more. Its parser is then shown the bytes, so that it keeps count,
 * and still finds the body's end and the next request by itself.
 *
 * The body must have a declared length, and `room` must end before its last byte. Call it from a turn of the event loop
 * of its own, never from an event of the request, which the parser may be in the middle of sending.
 */
export function readDirectly(request: IncomingMessage, room: Uint8Array): number {
  const socket: ServerSocket = request.socket;
  const { parser } = socket;
  const descriptor = socket._handle?.fd ?? -1;
  const isNext = parser?.incoming === request && parser._consumed && request.readableLength === 0;
  if (!isNext || typeof parser.execute !== 'function') return 0;
  if (descriptor < 0 || socket.encrypted || socket._paused || room.length === 0) return 0;
  const count = receive(descriptor, room);
  if (count === 0) return 0;
  if (!passOver(parser, room.subarray(0, count)) || request.readableLength > 0)
    socket.destroy(new Error("the HTTP parser lost its place in a request's body"));
  return count;
}
