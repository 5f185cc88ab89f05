// A request's share of the service, from its head's arrival until its reply has left.
import type { Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest, preParsingHookHandler } from 'fastify';
import fp from 'fastify-plugin';
import type { Admission, Ticket } from '../../workers/admission.js';
import { lengthOf } from '../../workers/buffers.js';
import type { Job } from '../../workers/job/job.js';
import { type Finished, MOVED_BYTES } from '../../workers/task.js';
import { whenClosed, whenWritten } from '../connection.js';
import type { Service } from '../service.js';
import type { Call } from './read-call.js';
import { receiveBody } from './receive.js';
import { bodyTooLarge, busy } from './refusals.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** Only on a route that has the `admit` hook. */
    admitted: { readonly call: Call; readonly ticket: Ticket; readonly declared?: number };
  }
}

/** Counts a request and its bytes until its reply has closed, or refuses it. */
export function takeTicket(reply: FastifyReply, admission: Admission, bytes: number): Ticket {
  const ticket = admission.admit(bytes);
  if (typeof ticket === 'string') throw busy(ticket);
  whenClosed(reply, () => ticket.close());
  return ticket;
}

/** The hook that refuses, before the body is read, what it can from the head alone; and gives the rest a ticket. */
export function admit(
  { settings, admission }: Service,
  read: (request: FastifyRequest) => Call,
): preParsingHookHandler {
  return (request, reply, _, done) => {
    const call = read(request);
    const { expect, 'content-length': length } = request.headers;
    const declared = length === undefined ? undefined : Number(length);
    if (declared !== undefined && declared > settings.maxBodyBytes) throw bodyTooLarge(settings.maxBodyBytes, declared);
    request.admitted = { call, declared, ticket: takeTicket(reply, admission, declared ?? 0) };
    if (expect && request.raw.httpVersion !== '1.0') reply.raw.writeContinue();
    done();
  };
}

/** Makes `request.body` the bytes of an admitted upload, of any type. Any other body is left unread. */
export const uploads = fp(async (app: FastifyInstance, service: Service): Promise<void> => {
  app.decorateRequest('admitted');
  // Node would invite the body at once. This way, a client that asks first is spared an upload that will be refused.
  app.server.on('checkContinue', (request, response) => app.server.emit('request', request, response));
  app.removeAllContentTypeParsers();
  const parse = (
    request: FastifyRequest,
    payload: Readable,
    done: (error: Error | null, body?: unknown) => void,
  ): void => (request.admitted ? receiveBody(payload, request.admitted, service, done) : done(null));
  // The first is for speed: Fastify remembers the parser that a pattern has matched, but not the catch-all.
  for (const type of [/^.+$/, '*']) app.addContentTypeParser(type, parse);
  // A refused upload may take long to discard, and holds nothing meanwhile.
  app.addHook('onError', (request, _reply, _error, done) => {
    request.admitted?.ticket.stopWaiting();
    request.admitted?.ticket.hold(0);
    done();
  });
});

export function jobOf({ admitted: { call }, body }: FastifyRequest): Job {
  const { route, query, contentType, gzipped, accepted } = call;
  return { route, query, contentType, gzipped, accepted, body: (body as Uint8Array | undefined) ?? new Uint8Array() };
}

/** Counts an answer's bytes while they are sent, and then gives their buffers back. */
export function holdUntilSent(reply: FastifyReply, pieces: readonly Uint8Array[], finished: Finished): void {
  const { ticket } = reply.request.admitted;
  const bytes = finished.heldBytes + lengthOf(pieces);
  ticket.stopWaiting();
  ticket.hold(bytes);
  if (bytes >= MOVED_BYTES) whenWritten(reply, finished.giveBack);
}
