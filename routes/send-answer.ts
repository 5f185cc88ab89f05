import type { ServerResponse } from 'node:http';
import type { FastifyReply } from 'fastify';
import type { Answer } from '../workers/job/job.js';
import { serverTimingOf, timesOf } from './server-timing.js';

/** Up to this size a body is cheaper as text, which Node sends in one write with the headers. */
export const TEXT_BYTES = 1024;
/** To a client that keeps up, Node would write a reply of any size in one go, and hold up every other request. */
const TURN_BYTES = 2 << 20;

export function lengthOf({ pieces }: Answer): number {
  let length = 0;
  for (const piece of pieces) length += piece.length;
  return length;
}

/** The body as Latin-1, which is a character for each byte. */
export function textOf({ pieces }: Answer): string {
  let text = '';
  for (const piece of pieces) text += String.fromCharCode.apply(null, piece as unknown as number[]);
  return text;
}

/** Takes `pieces` off the front as it goes. Corked, one turn's pieces leave in one gathered write. */
function writeInTurns(raw: ServerResponse, pieces: Uint8Array[]): void {
  // Once the connection has gone, the pieces' buffers may belong to another request.
  if (raw.destroyed) return;
  raw.cork();
  let room = TURN_BYTES;
  while (pieces.length > 0 && pieces[0].length <= room) {
    room -= pieces[0].length;
    raw.write(pieces.shift());
  }
  if (pieces.length === 0) {
    raw.end();
    return;
  }
  raw.write(pieces[0].subarray(0, room), (error) => error || setImmediate(writeInTurns, raw, pieces));
  pieces[0] = pieces[0].subarray(room);
  raw.uncork();
}

/** Writes to the socket directly: Fastify would want the pieces joined, or as a stream. */
export function sendAnswer(reply: FastifyReply, answer: Answer, queueMs: number): void {
  const { pieces, timings } = answer;
  const times = timesOf(timings, queueMs);
  const length = lengthOf(answer);
  const headers: string[] = [];
  const earlier = reply.getHeaders();
  for (const name in earlier)
    for (const value of Array.isArray(earlier[name]) ? earlier[name] : [earlier[name]]) headers.push(name, `${value}`);
  for (const name in answer.headers) headers.push(name, answer.headers[name]);
  headers.push('content-length', `${length}`);
  headers.push('server-timing', serverTimingOf(times));
  reply.request.trace.times = times;

  const raw = reply.hijack().raw.writeHead(200, headers);
  if (length <= TEXT_BYTES) {
    raw.end(textOf(answer), 'latin1');
    return;
  }
  writeInTurns(raw, [...pieces]);
}
