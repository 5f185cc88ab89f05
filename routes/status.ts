import type { FastifyInstance } from 'fastify';
import type { Info } from '../schemas/replies.js';
import { sendProblem } from './problem.js';
import type { Service } from './service.js';

/** The routes that tell of the service itself. None of them waits for a worker. */
export function addStatusRoutes(app: FastifyInstance, { admission, metrics }: Service, info: Info): void {
  app.get('/healthz', (_, reply) => void reply.send({ status: 'alive' }));
  app.get('/readyz', (_, reply) => {
    if (admission.phase === 'serving') reply.send({ status: 'ready' });
    else sendProblem(reply, { status: 503, message: 'the service is shutting down' });
  });
  app.get('/v1/info', (_, reply) => void reply.send(info));
  app.get('/metrics', async (_, reply) => reply.type(metrics.registry.contentType).send(await metrics.scrape()));
}
