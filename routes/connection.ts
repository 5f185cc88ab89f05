// What Fastify's hooks do not tell about the connection under a reply.
import { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import type { FastifyReply } from 'fastify';

/** How long a client that has stopped sending is left alone, and how often it is then checked on. */
const HALF_CLOSED_MS = 500;

const streaming = new WeakSet<object>();

/** Calls `listener` once, when the reply has been sent or can no longer be. */
export function whenClosed({ raw, request }: FastifyReply, listener: () => void): void {
  const { socket } = request.raw;
  if (socket.destroyed) {
    queueMicrotask(listener);
    return;
  }
  if (raw.socket) {
    raw.on('close', listener);
    return;
  }
  // A pipelined reply has no socket until its turn, and is told nothing if the connection ends before then.
  const once = (): void => {
    socket.off('close', once);
    raw.off('close', once);
    listener();
  };
  socket.setMaxListeners(0).on('close', once);
  raw.on('close', once);
}

/** Calls `listener` once nothing reads the reply's bytes any more. Only of a real socket is that ever known. */
export function whenWritten(reply: FastifyReply, listener: () => void): void {
  if (reply.request.raw.socket instanceof Socket) whenClosed(reply, listener);
}

/** Readies `reply` for a body of known length that leaves in more than one write. */
export function streamed(reply: FastifyReply, stream: Readable, length: number): Readable {
  const { socket } = reply.request.raw;
  streaming.add(socket);
  reply.raw.once('finish', () => streaming.delete(socket));
  reply.header('content-length', length);
  return stream;
}

/** Whether bytes written to `socket` now could land in the middle of a reply. */
export function isInMidReply(socket: object): boolean {
  return streaming.has(socket);
}

/**
 * A client that has left and one that has only finished sending look alike, until something is sent to them. So a
 * half-closed connection that still waits gets an interim reply. One that has gone answers with a reset, which the next
 * write meets, and which closes the reply. Returns a function that stops watching.
 */
export function watchForLeaving({ raw, request }: FastifyReply): () => void {
  const { socket, httpVersion } = request.raw;
  let timer: NodeJS.Timeout | undefined;
  let asked = false;
  const ask = (): void => {
    if (asked) socket.write('');
    else raw.writeContinue();
    asked = true;
  };
  const onEnd = (): void => {
    // HTTP/1.0 has no interim replies.
    if (httpVersion !== '1.0') timer = setInterval(ask, HALF_CLOSED_MS);
  };
  if (socket.readableEnded) onEnd();
  else if (raw.socket) socket.once('end', onEnd);
  return () => {
    socket.off('end', onEnd);
    clearInterval(timer);
  };
}
