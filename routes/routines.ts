import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { PIPELINE } from '../schemas/pipeline.js';
import { ROUTINES } from '../schemas/routines/index.js';
import { Exchange } from './exchange.js';
import { readJobRequest } from './job-request.js';
import { sendProblem } from './problem.js';
import { bodyTooLarge, busy } from './receive.js';
import type { Service } from './service.js';

function begin(request: FastifyRequest, reply: FastifyReply, route: string, service: Service): void {
  const { maxBodyBytes, timeoutMs } = service.settings;
  const head = readJobRequest(request, route, timeoutMs);
  const length = request.headers['content-length'];
  const declared = length === undefined ? undefined : Number(length);
  // A client that left during an earlier hook would never be seen to leave.
  if (request.raw.destroyed) {
    reply.hijack();
    return;
  }
  const ticket = declared !== undefined && declared > maxBodyBytes ? undefined : service.admission.admit(declared ?? 0);
  if (typeof ticket !== 'object') {
    sendProblem(reply, ticket ? busy(ticket) : bodyTooLarge(maxBodyBytes, declared));
    return;
  }
  if (request.headers.expect) reply.raw.writeContinue();
  new Exchange(reply, head, declared, ticket, service);
}

/** One route for each declaration. Bodies are checked in the worker, so the main thread only moves bytes. */
export function addRoutineRoutes(app: FastifyInstance, service: Service): void {
  // The handler reads the body itself: Fastify's parsers would gather it in pieces, or not hold it to a limit.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _payload, done) => done(null));
  // Node would invite the body at once. This way, a client that asks first is spared an upload that will be refused.
  app.server.on('checkContinue', (request, response) => app.server.emit('request', request, response));
  for (const { id, name } of [...ROUTINES.values(), PIPELINE]) {
    app.post(`/v1/${id}`, { config: { routine: { id, name } } }, (request, reply) =>
      begin(request, reply, id, service),
    );
  }
}
