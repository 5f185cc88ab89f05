import type { FastifyInstance, FastifyReply } from 'fastify';
import { PIPELINE } from '../schemas/pipeline.js';
import { ROUTINES } from '../schemas/routines/index.js';
import { TINY_BODY_BYTES } from '../workers/inline.js';
import type { Query } from '../workers/job/job.js';
import { BODY_FORMATS } from '../workers/job/media-types.js';
import { Exchange } from './exchange.js';
import { type JobRequest, readJobRequest } from './job-request.js';
import { sendProblem } from './problem.js';
import { bodyTooLarge, busy } from './receive.js';
import type { Service } from './service.js';
import type { Turn } from './turns.js';

function admit(
  reply: FastifyReply,
  head: JobRequest,
  declared: number | undefined,
  service: Service,
): ReturnType<Turn> {
  const { request } = reply;
  const { maxBodyBytes } = service.settings;
  // A client that has left already would never be seen to leave.
  if (request.trace.closed) return undefined;
  const ticket = declared !== undefined && declared > maxBodyBytes ? undefined : service.admission.admit(declared ?? 0);
  if (typeof ticket !== 'object')
    return () => sendProblem(reply, ticket ? busy(ticket) : bodyTooLarge(maxBodyBytes, declared));
  if (request.headers.expect) reply.raw.writeContinue();
  return new Exchange(reply, head, ticket, service).start(declared);
}

/** One route for each declaration. Bodies are checked in the worker, so the main thread only moves bytes. */
export function addRoutineRoutes(app: FastifyInstance, service: Service): void {
  // The handler reads the body itself: Fastify's parsers would gather it in pieces, or not hold it to a limit.
  app.removeAllContentTypeParsers();
  // Fastify remembers which parser a type has only if the type is named.
  for (const type of ['*', ...BODY_FORMATS.keys()])
    app.addContentTypeParser(type, (_request, _payload, done) => done(null));
  // Node would invite the body at once. This way, a client that asks first is spared an upload that will be refused.
  app.server.on('checkContinue', (request, response) => app.server.emit('request', request, response));
  const { turns } = service;
  for (const { id, name } of [...ROUTINES.values(), PIPELINE]) {
    app.post(`/v1/${id}`, { config: { routine: { id, name } } }, (request, reply) => {
      const head = readJobRequest(request.headers, request.query as Query, id, service.settings.timeoutMs);
      const length = request.headers['content-length'];
      const declared = length === undefined ? undefined : Number(length);
      if (declared !== undefined && declared <= TINY_BODY_BYTES) turns.add(() => admit(reply, head, declared, service));
      else admit(reply, head, declared, service)?.();
    });
  }
}
