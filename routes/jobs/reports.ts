import type { FastifyBaseLogger } from 'fastify';
import type { QueueStats } from '../../workers/queue/queue.js';
import type { Service } from '../service.js';
import { refusalOfJob, statusOf } from './view.js';

const GAUGES: readonly (readonly [name: string, help: string, read: (stats: QueueStats) => number])[] = [
  ['numserve_jobs_queued', 'Jobs that wait for a worker.', ({ queued }) => queued],
  ['numserve_jobs_running', 'Jobs that are being computed.', ({ running }) => running],
  ['numserve_jobs_oldest_queued_seconds', 'How long the next job has waited.', ({ oldestMs }) => oldestMs / 1000],
  ['numserve_job_bytes', 'Bytes of kept bodies and results, against NUMSERVE_MAX_JOB_BYTES.', ({ bytes }) => bytes],
];

/** Gives the queue its metrics, and each job that ends here its line in the log. */
export function reportJobs({ jobs, jobRunner, metrics }: Service, log: FastifyBaseLogger): void {
  let asking: Promise<QueueStats | undefined> | undefined;
  // The gauges of one scrape share one answer. Without one they are NaN, and the other metrics are still served.
  const stats = (): Promise<QueueStats | undefined> => {
    asking ??= jobs
      .stats()
      .catch(() => undefined)
      .finally(() => {
        asking = undefined;
      });
    return asking;
  };
  for (const [name, help, read] of GAUGES)
    metrics.gauge(name, help, () => stats().then((got) => (got ? read(got) : NaN)));

  const outcomes = metrics.counter('numserve_jobs_total', 'Jobs that ended on this replica.', 'routine', 'status');
  jobRunner.on('ended', ({ record, ending, shapes, stack }) => {
    const { route: routine, requestId, trace } = record.request;
    outcomes.inc({ routine, status: statusOf({ ending }) });
    const end =
      'failure' in ending
        ? { status: refusalOfJob(record, ending.failure).status, stack }
        : { status: 200, times: ending.answer.timings };
    // The job's own id is all that guards it where there are no keys, so it stays out of the log.
    const line = { request_id: requestId, trace_id: trace?.traceparent?.split('-')[1], routine, shapes, ...end };
    log[stack ? 'error' : 'info'](line, 'job');
  });
}
