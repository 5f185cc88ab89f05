import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { check, fromText, unknownName } from '../../schemas/check.js';
import { WAIT_OPTIONS, waitOptions } from '../../schemas/jobs.js';
import { PIPELINE } from '../../schemas/pipeline.js';
import { collectGarbage, whenIdle } from '../../workers/idle.js';
import type { Query } from '../../workers/job/job.js';
import { type JobRecord, QueueUnavailable } from '../../workers/queue/queue.js';
import { createKeyFinder } from '../access/keys.js';
import { Refused } from '../problems/problem.js';
import { payloadOf } from '../routines/answer.js';
import { admit, jobOf, takeTicket } from '../routines/uploads.js';
import type { Service } from '../service.js';
import { reportJobs } from './reports.js';
import { ownerOf, readJobCall, submissionOf } from './submission.js';
import { refusalOfJob, statusOf, viewOf } from './view.js';

/** A waiting request looks again after a fiftieth of its wait so far, within these times. */
const [LEAST_PAUSE_MS, MOST_PAUSE_MS] = [2, 250];

const UNAVAILABLE = {
  full: 'the kept jobs would pass their limit (NUMSERVE_MAX_JOB_BYTES); delete those that you have fetched, or try later',
  down: 'Redis, which keeps the jobs, is down or full (NUMSERVE_REDIS_URL); direct calls still work',
} as const;

function noSuchJob(): Refused {
  return new Refused({ status: 404, message: 'there is no such job; it may have expired, or been deleted' });
}

function waitMsOf(query: Query): number {
  const options: Record<string, unknown> = {};
  for (const [name, text] of Object.entries(query)) {
    const option = WAIT_OPTIONS.get(name);
    if (!option) throw unknownName('argument', name, [...WAIT_OPTIONS.keys()]);
    options[name] = fromText(name, String(text), option.json);
  }
  return 1000 * (check(waitOptions, options).wait ?? 0);
}

/** Calls that outlast their request. */
export async function jobRoutes(app: FastifyInstance, service: Service): Promise<void> {
  const { settings, jobs, admission } = service;
  const routes = [...service.routines.keys(), PIPELINE.id];
  const keyOf = createKeyFinder(settings.apiKeys);
  reportJobs(service, app.log);

  /** Another key's job is as good as absent. */
  const find = async (request: FastifyRequest): Promise<JobRecord> => {
    const { id } = request.params as { id: string };
    const record = /^\w+$/.test(id) ? await jobs.get(id) : undefined;
    if (record?.owner !== ownerOf(id, keyOf(request))) throw noSuchJob();
    return record;
  };

  const findEnded = async (reply: FastifyReply, waitMs: number): Promise<JobRecord> => {
    const ticket = takeTicket(reply, admission, 0);
    ticket.stopWaiting();
    for (const began = performance.now(); ; ) {
      const record = await find(reply.request);
      const waited = performance.now() - began;
      if (record.ending || waited >= waitMs || !ticket.isOpen || admission.phase === 'draining') return record;
      await sleep(Math.min(Math.max(waited / 50, LEAST_PAUSE_MS), MOST_PAUSE_MS, waitMs - waited));
    }
  };

  // A batch leaves garbage that an idle heap would keep for minutes.
  const markActive = whenIdle(() => void collectGarbage());
  app.addHook('onResponse', async () => markActive());

  // What this throws goes on to the app's handler.
  app.setErrorHandler(async (error) => {
    throw error instanceof QueueUnavailable
      ? new Refused({ status: 503, cause: 'jobs', message: UNAVAILABLE[error.why] })
      : error;
  });

  app.post('/v1/jobs', {
    preParsing: admit(service, (request) => readJobCall(request, routes, settings.jobTimeoutMs)),
    async handler(request, reply) {
      const job = jobOf(request);
      const submission = await submissionOf(request, job, keyOf(request));
      const record = await jobs.submit(submission, job.body);
      if (record.idempotency?.fingerprint !== submission.idempotency?.fingerprint)
        throw new Refused({ status: 409, message: 'this Idempotency-Key belongs to a job with another request' });
      reply.code(202).header('location', `/v1/jobs/${record.id}`);
      return viewOf(record);
    },
  });

  app.get('/v1/jobs/:id', async (request, reply) => viewOf(await findEnded(reply, waitMsOf(request.query as Query))));

  app.get('/v1/jobs/:id/result', async (request, reply) => {
    const record = await findEnded(reply, waitMsOf(request.query as Query));
    const { id, ending, createdAt, startedAt = createdAt } = record;
    if (!ending)
      throw new Refused({ status: 409, message: `the job is still ${statusOf(record)}; to wait for it, add wait=30` });
    if ('failure' in ending) throw new Refused(refusalOfJob(record, ending.failure));
    takeTicket(reply, admission, Math.min(ending.bytes, admission.limits.maxPendingBytes)).stopWaiting();
    const pieces = await jobs.result(id);
    if (!pieces) throw noSuchJob();
    return payloadOf(reply, { ...ending.answer, pieces }, startedAt - createdAt, service);
  });

  app.delete('/v1/jobs/:id', async (request, reply) => {
    await jobs.delete((await find(request)).id);
    return reply.code(204).send();
  });
}
