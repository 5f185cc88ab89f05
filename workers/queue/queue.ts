// Jobs that outlast a request: what is kept of one, and what a queue of them does.
import type { Pieces } from '../../src/formats/options.js';
import type { Answer, Failure, Job } from '../job/job.js';

/** The direct call that a job stands for, without its body. */
export interface JobRequest extends Omit<Job, 'body'> {
  /** Counted from when it has a worker. */
  readonly timeoutMs: number;
  readonly requestId: string;
  /** `traceparent` and `tracestate`, with tracing on. */
  readonly trace?: Readonly<Record<string, string>>;
}

export interface Submission {
  readonly id: string;
  /** A digest of the API key, salted with the id. */
  readonly owner: string;
  readonly request: JobRequest;
  /** With an `Idempotency-Key`: digests of it with the API key, and of the whole request. */
  readonly idempotency?: { readonly key: string; readonly fingerprint: string };
}

export interface JobFailure extends Omit<Failure, 'reason' | 'stack'> {
  readonly reason: Failure['reason'] | 'deadline';
}

/** How a job ended, without its result's bytes. */
export type Ending =
  { readonly answer: Omit<Answer, 'pieces'>; readonly bytes: number } | { readonly failure: JobFailure };

export interface Result {
  readonly ending: Ending;
  readonly pieces: Pieces;
}

/** Times are milliseconds since 1970. */
export interface JobRecord extends Submission {
  readonly createdAt: number;
  /** Absent while it is queued. */
  readonly startedAt?: number;
  readonly finishedAt?: number;
  readonly expiresAt?: number;
  readonly progress: number;
  readonly ending?: Ending;
}

export interface QueueStats {
  readonly queued: number;
  readonly running: number;
  /** How long the next job has waited. */
  readonly oldestMs: number;
  readonly bytes: number;
}

export interface QueueLimits {
  readonly jobTtlMs: number;
  readonly maxJobBytes: number;
  readonly maxResultBytes: number;
  readonly shutdownTimeoutMs: number;
}

/** Any call may reject with `QueueUnavailable`. An id that is unknown, or has expired, is no error. */
export interface JobQueue {
  /** Takes over `body`. Resolves once the job is stored, or with the earlier job that has its idempotency key. */
  submit(submission: Submission, body: Uint8Array): Promise<JobRecord>;
  get(id: string): Promise<JobRecord | undefined>;
  /** The bytes of a job that has succeeded. They must not be changed. */
  result(id: string): Promise<Pieces | undefined>;
  /** Stops it, wherever it runs, and forgets it. */
  delete(id: string): Promise<void>;
  stats(): Promise<QueueStats>;
  /** Leaves the computing to other replicas, if there can be any. Jobs are still accepted and served. */
  windDown(): void;
  close(): Promise<void>;
}

export class QueueUnavailable extends Error {
  constructor(readonly why: 'full' | 'down') {
    super(`the job queue is ${why}`);
  }
}

/** What a job counts for besides its body or result, so that the limit on bytes bounds the number of jobs too. */
export function overheadOf(submission: Submission): number {
  return 512 + JSON.stringify(submission).length;
}

/**
 * A result is kept even past the limit on bytes, since its job was accepted. Past this, queued jobs wait for results to
 * expire or be deleted.
 */
export function ceilingOf({ maxJobBytes, maxResultBytes }: QueueLimits): number {
  return maxJobBytes + maxResultBytes;
}
