import { setImmediate as endOfTurn } from 'node:timers/promises';
import type { Routine } from '../schemas/routine.js';
import { ROUTINES } from '../schemas/routines/index.js';
import { limitError } from '../src/errors.js';
import type { Backend } from '../src/linalg/backend/backend.js';
import type { Buffers } from './buffers.js';
import type { Job, JobLimits } from './job/job.js';
import { JSON_TYPE, REPLY_TYPES } from './job/media-types.js';
import { runJob } from './job/run.js';
import { type Finished, MOVED_BYTES } from './task.js';

/** What the trip to a worker costs, in a plan's operations. All the costs below are in these. */
const TRIP = 2_500_000;
/** For each byte of a body or of a result. Text is parsed and printed, where binary values are used as they lie. */
const [BINARY_BYTE, TEXT_BYTE, PRINTED_BYTE, TABLE_BYTE] = [4, 20, 75, 300];
const BINARY_TYPES = new Set<unknown>([REPLY_TYPES.npy, REPLY_TYPES.npz, REPLY_TYPES.raw]);
/** After this much computing in one turn of the event loop, only jobs of a small share of a trip stay. */
const [TURN_MS, LATE_SHARE] = [8, 0.1];

/** An operator's own routine may take any time, whatever its plan says, and only a worker can be stopped. */
function forWorkersOnly(routine: Routine): Routine {
  const plan = (): never => {
    throw limitError('this routine needs a worker');
  };
  return { ...routine, plan };
}

/** Large calls that have this in common nearly always cost the same. Small ones are cheap to try. */
function likenessOf({ body, contentType, query, accepted }: Job): string | undefined {
  return body.length < MOVED_BYTES ? undefined : JSON.stringify([body.length, contentType, accepted, query]);
}

/** Runs on the main thread the jobs that cost less than the trip to a worker. They never wait behind long jobs. */
export class InlineRunner {
  private readonly routines: ReadonlyMap<string, Routine>;
  /** For each route, the likeness of its last call that proved too costly. Callers repeat their shapes. */
  private readonly tooCostly = new Map<string, string>();
  private turn?: Promise<number>;

  constructor(
    private readonly limits: JobLimits,
    private readonly backend: Backend,
    routines: ReadonlyMap<string, Routine>,
    private readonly buffers: Buffers,
  ) {
    this.routines = new Map([...routines].map(([id, routine]) => [id, ROUTINES.get(id) ?? forWorkersOnly(routine)]));
  }

  /** Undefined if the job is for a worker. That shows as a breach of the limits that its share of a trip leaves it. */
  async attempt(job: Job): Promise<Finished | undefined> {
    if (!this.limitsFor(job, TRIP)) return undefined;
    if (this.tooCostly.has(job.route) && this.tooCostly.get(job.route) === likenessOf(job)) return undefined;
    const turnBegan = await this.joinTurn();
    const isEarly = performance.now() - turnBegan < TURN_MS;
    const limits = this.limitsFor(job, isEarly ? TRIP : LATE_SHARE * TRIP);
    if (!limits) return undefined;
    const { backend, routines, buffers } = this;
    const pool = buffers.own;
    // Decoding may change any body but JSON, and a worker may need it yet.
    const body = job.contentType === JSON_TYPE ? job.body : buffers.copyOf(job.body);
    const outcome = await runJob({ ...job, body }, { backend, routines, pool, limits, onMainThread: true });
    const isForWorker = 'failure' in outcome && outcome.failure.reason === 'limit';
    if (body !== job.body) buffers.giveBack(isForWorker ? body.buffer : job.body.buffer);
    const likeness = isForWorker && isEarly && likenessOf(job);
    if (likeness) this.tooCostly.set(job.route, likeness);
    if (isForWorker) return undefined;
    const giveBack = (): void => buffers.giveBackJob(body.buffer, outcome, pool);
    return { outcome, queueMs: 0, giveBack, heldBytes: body.length };
  }

  /** Requests that arrive together are all read, then all computed, then all sent, each step from warm caches. */
  private joinTurn(): Promise<number> {
    this.turn ??= endOfTurn().then(() => {
      this.turn = undefined;
      return performance.now();
    });
    return this.turn;
  }

  private limitsFor({ body, contentType, query, accepted }: Job, allowance: number): JobLimits | undefined {
    const bodyByte = BINARY_TYPES.has(contentType) ? BINARY_BYTE : TEXT_BYTE;
    const resultByte = BINARY_TYPES.has(REPLY_TYPES[`${query.format ?? accepted}`]) ? BINARY_BYTE : PRINTED_BYTE;
    const left = allowance - bodyByte * body.length;
    if (left <= 0) return undefined;
    const { maxBodyBytes, maxResultBytes, maxFlops } = this.limits;
    return {
      maxBodyBytes: Math.min(maxBodyBytes, Math.floor(allowance / TEXT_BYTE + body.length)),
      maxResultBytes: Math.min(maxResultBytes, left / resultByte),
      maxTableBytes: allowance / TABLE_BYTE,
      maxUsualFlops: left,
      maxFlops,
    };
  }
}
