import type { FastifyReply } from 'fastify';
import type { Job } from '../../workers/job/job.js';
import type { Finished } from '../../workers/task.js';
import { watchForLeaving } from '../connection.js';
import { Refused } from '../problems/problem.js';
import type { Service } from '../service.js';
import { interrupted } from './refusals.js';

/** Waits for a worker's outcome. The job is cancelled if its deadline passes, its client leaves or the service stops. */
export async function computeInPool(reply: FastifyReply, job: Job, { pool }: Service): Promise<Finished> {
  const { ticket, call } = reply.request.admitted;
  if (!ticket.isOpen) throw interrupted('closed');
  const run = pool.submit(job, { onStart: () => ticket.stopWaiting() });
  const deadline = setTimeout(() => {
    const message = `out of time after ${call.timeoutMs} ms, queueing included (timeout_ms, NUMSERVE_TIMEOUT_MS)`;
    run.cancel(new Refused({ status: 504, cause: 'deadline', message }));
  }, call.timeoutMs);
  const stopWatching = watchForLeaving(reply);
  ticket.onInterrupt = (why) => run.cancel(interrupted(why));
  try {
    return await run.finished;
  } finally {
    clearTimeout(deadline);
    stopWatching();
    ticket.onInterrupt = undefined;
  }
}
