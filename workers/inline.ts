import type { Routine } from '../schemas/routine.js';
import { ROUTINES } from '../schemas/routines/index.js';
import { BufferPool } from '../src/array/buffer-pool.js';
import { limitError } from '../src/errors.js';
import type { Backend } from '../src/linalg/backend/backend.js';
import type { Job, JobLimits, Outcome } from './job/job.js';
import { JSON_TYPE } from './job/media-types.js';
import { type JobContext, runJob } from './job/run.js';
import type { Finished } from './task.js';

const TINY_BODY_BYTES = 8 << 10;
/** A job within these takes about as long as the trip to a worker, and never enough to hold up a health check. */
const TINY: JobLimits = { maxBodyBytes: TINY_BODY_BYTES, maxResultBytes: 32 << 10, maxFlops: 300_000 };

function unlessPastLimit(outcome: Outcome): Finished | undefined {
  return 'failure' in outcome && outcome.failure.reason === 'limit' ? undefined : { outcome, queueMs: 0 };
}

/** An operator's own routine may take any time, whatever its plan says, and only a worker can be stopped. */
function forWorkersOnly(routine: Routine): Routine {
  const plan = (): never => {
    throw limitError('this routine needs a worker');
  };
  return { ...routine, plan };
}

/** Runs tiny jobs on the main thread, so that they neither pay for the trip to a worker nor wait behind long jobs. */
export class InlineRunner {
  private readonly context: JobContext;

  constructor(limits: JobLimits, backend: Backend, routines: ReadonlyMap<string, Routine>) {
    const lesser = (key: 'maxBodyBytes' | 'maxResultBytes' | 'maxFlops'): number => Math.min(limits[key], TINY[key]);
    this.context = {
      backend,
      onMainThread: true,
      routines: new Map([...routines].map(([id, routine]) => [id, ROUTINES.get(id) ?? forWorkersOnly(routine)])),
      pool: new BufferPool(0),
      limits: {
        maxBodyBytes: lesser('maxBodyBytes'),
        maxResultBytes: lesser('maxResultBytes'),
        maxFlops: lesser('maxFlops'),
      },
    };
  }

  /** The outcome, or undefined if the job is not tiny. That shows as a breach of the tiny limits. */
  attempt(job: Job): Finished | undefined | Promise<Finished | undefined> {
    if (job.body.length > TINY_BODY_BYTES) return undefined;
    // Decoding may change any body but JSON, and a worker may need it yet.
    const outcome = runJob(
      job.contentType === JSON_TYPE ? job : { ...job, body: new Uint8Array(job.body) },
      this.context,
    );
    return outcome instanceof Promise ? outcome.then(unlessPastLimit) : unlessPastLimit(outcome);
  }
}
