import { EventEmitter } from 'node:events';
import { lengthOf } from '../buffers.js';
import type { Outcome } from '../job/job.js';
import type { Run, WorkerPool } from '../pool.js';
import type { JobRecord, Result } from './queue.js';

/** The promise of a worker, while a job's body is fetched. */
export type Claim = symbol;

export interface Computation extends Pick<Run, 'progress'> {
  /** Undefined if it was cancelled. */
  readonly result: Promise<Result | undefined>;
  cancel(): void;
}

/** For the log, the metrics and the trace. */
export interface JobReport extends Pick<Outcome, 'shapes'> {
  readonly record: JobRecord;
  readonly ending: Result['ending'];
  /** Of an internal error. It is never stored. */
  readonly stack?: string;
}

const CANCELLED = new Error('the job was cancelled');
const OUT_OF_TIME = new Error('the job ran out of time');

/** Lends the pool's spare workers to a queue. Direct calls go first, and of two or more workers one is left to them. */
export class JobRunner extends EventEmitter<{ spare: []; ended: [JobReport] }> {
  /** The most jobs at a time. */
  readonly lanes: number;
  private readonly claims = new Set<Claim>();
  /** A job that was cancelled inside a native call counts until its worker is free. */
  private computing = 0;

  constructor(
    private readonly pool: WorkerPool,
    workers: number,
    private readonly maxFlops: number,
  ) {
    super();
    this.lanes = Math.max(workers - 1, 1);
    this.setMaxListeners(0);
    pool.onFree = () => this.offer();
  }

  get hasSpare(): boolean {
    return this.claims.size + this.computing < this.lanes && this.claims.size < this.pool.free;
  }

  claim(): Claim | undefined {
    if (!this.hasSpare) return undefined;
    const claim = Symbol();
    this.claims.add(claim);
    return claim;
  }

  /** For a claim that may not have been used. */
  release(claim: Claim): void {
    if (this.claims.delete(claim)) this.offer();
  }

  /** Takes over `body`. */
  compute(claim: Claim, record: JobRecord, body: Uint8Array): Computation {
    const { route, query, contentType, gzipped, accepted, timeoutMs } = record.request;
    let deadline: NodeJS.Timeout | undefined;
    this.claims.delete(claim);
    this.computing++;
    const run: Run = this.pool.submit(
      { route, query, contentType, gzipped, accepted, body },
      {
        maxFlops: this.maxFlops,
        onStart: () => {
          deadline = setTimeout(() => run.cancel(OUT_OF_TIME), timeoutMs);
        },
        onEnd: () => {
          clearTimeout(deadline);
          this.computing--;
        },
      },
    );
    const message = `out of time after ${timeoutMs} ms of computing (timeout_ms, NUMSERVE_JOB_TIMEOUT_MS)`;
    const result = run.finished.then(
      ({ outcome }) => this.resultOf(record, outcome),
      (reason) => (reason === OUT_OF_TIME ? this.fail(record, 'deadline', message) : undefined),
    );
    return { result, progress: run.progress, cancel: () => run.cancel(CANCELLED) };
  }

  /** Ends a job for a reason that is not its routine's. */
  fail(record: JobRecord, reason: 'deadline' | 'internal', message: string): Result {
    const ending = { failure: { reason, message } };
    this.emit('ended', { record, ending });
    return { ending, pieces: [] };
  }

  private resultOf(record: JobRecord, outcome: Outcome): Result {
    const { shapes } = outcome;
    if ('failure' in outcome) {
      const { stack, ...failure } = outcome.failure;
      this.emit('ended', { record, ending: { failure }, shapes, stack });
      return { ending: { failure }, pieces: [] };
    }
    const { pieces, ...answer } = outcome.answer;
    const ending = { answer, bytes: lengthOf(pieces) };
    this.emit('ended', { record, ending, shapes });
    return { ending, pieces };
  }

  private offer(): void {
    if (this.hasSpare) this.emit('spare');
  }
}
