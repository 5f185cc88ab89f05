import type { FastifyInstance } from 'fastify';
import { PIPELINE } from '../../schemas/pipeline.js';
import type { Query } from '../../workers/job/job.js';
import { Refused, refusalOf } from '../problems/problem.js';
import type { Service } from '../service.js';
import { payloadOf } from './answer.js';
import { computeInPool } from './compute.js';
import { readCall } from './read-call.js';
import { admit, holdUntilSent, jobOf } from './uploads.js';

/** One route for each declaration. Bodies are checked where they are computed, so routes only move bytes. */
export async function routineRoutes(app: FastifyInstance, service: Service): Promise<void> {
  const { settings, inline } = service;
  for (const { id, name } of [...service.routines.values(), PIPELINE]) {
    app.post(`/v1/${id}`, {
      config: { routine: { id, name } },
      preParsing: admit(service, ({ headers, query }) => readCall(headers, query as Query, id, settings.timeoutMs)),
      async handler(request, reply) {
        const job = jobOf(request);
        const finished = (await inline.attempt(job)) ?? (await computeInPool(reply, job, service));
        const { outcome } = finished;
        request.logEntry.shapes = outcome.shapes;
        if ('failure' in outcome) {
          const { failure } = outcome;
          finished.giveBack();
          if (failure.stack) request.log.error({ request_id: request.id, stack: failure.stack }, 'the job failed');
          throw new Refused(refusalOf(failure));
        }
        holdUntilSent(reply, outcome.answer.pieces, finished);
        return payloadOf(reply, outcome.answer, finished.queueMs, service);
      },
    });
  }
}
