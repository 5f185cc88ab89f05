import type { Job, JobLimits, Outcome } from './job/job.js';

/** From this size a buffer has one owner, and is moved or reused. A smaller one may be a slab, such as Node's own pool. */
export const MOVED_BYTES = Buffer.poolSize + (24 << 10);

export interface WorkerSetup {
  readonly limits: JobLimits;
  /** The native library, already checked; absent for the embedded backend. */
  readonly libraryPath?: string;
  /** The modules that hold an operator's own routines. */
  readonly routinePaths?: readonly string[];
  /** One shared word, which is 1 while each running job could have a second core. */
  readonly coresToSpare: Int32Array;
  /** The shared words of a `JobControl` for each job that may be running. */
  readonly controls: Int32Array;
}

export interface Task {
  readonly job: Job;
  /** Which of the controls is this job's. */
  readonly slot: number;
  /** In place of the worker's own limit. */
  readonly maxFlops?: number;
  /** Buffers of earlier replies, going back to a worker now that they have been sent. */
  readonly spare: ArrayBuffer[];
}

export interface TaskResult {
  /** Absent if the job was cancelled before it began. */
  readonly outcome?: Outcome;
  /** The body's buffer, coming back to hold another, if it was moved. */
  readonly body?: ArrayBuffer;
}

/** A job that has run, on any thread. */
export interface Finished {
  readonly outcome: Outcome;
  /** How long it waited for a worker. */
  readonly queueMs: number;
  /** Of the body, which the answer may be a view of. */
  readonly heldBytes: number;
  /** Lets the buffers of the body and the answer be reused. */
  giveBack(): void;
}
