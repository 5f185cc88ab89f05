import { PassThrough } from 'node:stream';
import type { FastifyReply } from 'fastify';
import { streamed } from '../connection.js';
import { discardUpload, isStillUploading } from './discard.js';
import { PROBLEM_TYPE, problemOf, type Refusal } from './problem.js';

/** Past this, a connection costs less to make again than its upload does to read. */
const KEEP_ALIVE_UPLOAD_BYTES = 1 << 20;

/** Every failure leaves through here. */
export function sendProblem(reply: FastifyReply, refusal: Refusal): FastifyReply {
  const { request } = reply;
  const whereAt = refusal.whereAt ?? request.routeOptions.config?.routine?.name;
  const body = Buffer.from(JSON.stringify(problemOf({ ...refusal, whereAt }, request.id)));
  // A URL that cannot be decoded is refused before any hook has run.
  if (request.logEntry) request.logEntry.refusal = refusal.cause;
  reply.code(refusal.status).type(PROBLEM_TYPE).header('x-request-id', request.id);
  if (refusal.status === 503) reply.header('retry-after', '1');
  if (refusal.cause === 'stalled') return reply.header('connection', 'close').send(body);
  if (!isStillUploading(request.raw)) return reply.send(body);

  const isShort = Number(request.headers['content-length']) <= KEEP_ALIVE_UPLOAD_BYTES && !request.headers.expect;
  if (!isShort) reply.header('connection', 'close');
  // Closing a socket with unread bytes resets it, and the reset can overtake the reply. So the whole reply goes out
  // now, but it ends only once the upload has.
  const held = new PassThrough();
  held.write(body);
  discardUpload(request.raw, () => held.end());
  return reply.send(streamed(reply, held, body.length));
}
