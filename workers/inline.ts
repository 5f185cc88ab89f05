import { embeddedBackend } from '../src/linalg/backend/embedded/embedded-backend.js';
import type { Job, JobLimits, Outcome } from './job/job.js';
import { type JobContext, runJob } from './job/run.js';

/** A job within these takes about as long as the trip to a worker, and never enough to hold up a health check. */
const TINY: JobLimits = { maxBodyBytes: 8 << 10, maxResultBytes: 32 << 10, maxFlops: 300_000 };

/** Runs tiny jobs on the main thread, so that they neither pay for the trip to a worker nor wait behind long jobs. */
export class InlineRunner {
  private readonly context: JobContext;

  constructor(limits: JobLimits) {
    const lesser = (key: keyof JobLimits): number => Math.min(limits[key], TINY[key]);
    this.context = {
      backend: embeddedBackend,
      limits: {
        maxBodyBytes: lesser('maxBodyBytes'),
        maxResultBytes: lesser('maxResultBytes'),
        maxFlops: lesser('maxFlops'),
      },
    };
  }

  /** Calls `done` with the outcome, or with nothing if the job is not tiny. That shows as a breach of the tiny limits. */
  attempt(job: Job, done: (outcome?: Outcome) => void): void {
    if (job.body.length > TINY.maxBodyBytes) {
      done();
      return;
    }
    const settle = (outcome: Outcome): void =>
      done('failure' in outcome && outcome.failure.reason === 'limit' ? undefined : outcome);
    // A copy, because decoding may change the body, and a worker may need it yet.
    const outcome = runJob({ ...job, body: Buffer.from(job.body) }, this.context);
    if (outcome instanceof Promise) void outcome.then(settle);
    else settle(outcome);
  }
}
