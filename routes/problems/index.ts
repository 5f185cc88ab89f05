import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import fp from 'fastify-plugin';
import { routeAdvice } from '../../schemas/known-names.js';
import { LinalgError, quote } from '../../src/errors.js';
import { failureOf } from '../../workers/job/failure.js';
import { hostFault, refuseExpectation } from './bad-http.js';
import { type Refusal, Refused, refusalOf } from './problem.js';
import { sendProblem } from './send-problem.js';

type Thrown = FastifyError | LinalgError | Refused;

function refusalFor(error: Thrown, request: FastifyRequest): Refusal {
  if (error instanceof Refused) return error.refusal;
  if (!(error instanceof LinalgError) && error.statusCode && error.statusCode < 500)
    return { status: error.statusCode, message: error.message.slice(0, 200) };
  const failure = failureOf(error);
  if (failure.stack) request.log.error({ request_id: request.id, stack: failure.stack }, 'the request failed');
  return refusalOf(failure);
}

export function handleError(error: Thrown, request: FastifyRequest, reply: FastifyReply): void {
  sendProblem(reply, refusalFor(error, request));
}

/** Words every failure as `linalg_state`. Register it before the routes, so that it can suggest them. */
export const problems = fp(async (app: FastifyInstance): Promise<void> => {
  const methods = new Map<string, string[]>();
  app.addHook('onRoute', ({ url, method }) => void methods.set(url, [methods.get(url) ?? [], method].flat()));
  app.addHook('onRequest', (request, _, done) => done(hostFault(request.raw)));
  app.server.on('checkExpectation', refuseExpectation);
  app.setErrorHandler(handleError);
  app.setNotFoundHandler((request, reply) => {
    const [path] = request.url.split('?');
    const allowed = methods.get(path)?.join(', ');
    if (allowed) {
      reply.header('allow', allowed);
      throw new Refused({ status: 405, message: `${path} takes ${allowed}, not ${request.method}` });
    }
    const advice = routeAdvice(path, [...methods.keys()]);
    throw new Refused({ status: 404, message: `there is no route ${quote(path)}${advice ? `; ${advice}` : ''}` });
  });
});
