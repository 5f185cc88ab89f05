// What passes between the main thread and a worker. All of it is plain data, because an error loses its class on the way.
import type { ReplyFormat } from '../../schemas/request-options.js';
import type { Routine } from '../../schemas/routine.js';
import type { BufferPool } from '../../src/array/buffer-pool.js';
import type { Issue, Reason } from '../../src/errors.js';
import type { Pieces } from '../../src/formats/options.js';
import type { Backend } from '../../src/linalg/backend/backend.js';

export interface JobLimits {
  readonly maxBodyBytes: number;
  readonly maxResultBytes: number;
  readonly maxFlops: number;
  /** Only on the main thread. A table can take a hundred times as long to read as an array of its size. */
  readonly maxTableBytes?: number;
  /** Only on the main thread: the most work, for ordinary data, that it takes on. */
  readonly maxUsualFlops?: number;
  /** The size of the JavaScript heap where the job runs. By default, this thread's limit. */
  readonly maxHeapBytes?: number;
  /** Of a job from a queue, whose limit on work is another setting. */
  readonly isQueued?: boolean;
}

/** What a thread runs its jobs with. It stays in that thread. */
export interface JobContext {
  readonly backend: Backend;
  readonly limits: JobLimits;
  /** Where large arrays are borrowed from. Those under the answer's pieces leave it. */
  readonly pool: BufferPool;
  /** By id. The built-in ones by default. */
  readonly routines?: ReadonlyMap<string, Routine>;
  /** A format whose code loads on first use then fails as if past a limit. */
  readonly onMainThread?: boolean;
  /** Told how much of a stack or a pipeline is done, from 0 to 1. */
  onProgress?(fraction: number): void;
}

export type Query = Readonly<Record<string, string | string[] | undefined>>;

export interface Job {
  /** `stats/var`, or `pipeline`. */
  readonly route: string;
  readonly query: Query;
  readonly contentType?: string;
  readonly gzipped: boolean;
  /** What the `Accept` header asks for, if not JSON. `none` is nothing that we write. */
  readonly accepted?: ReplyFormat | 'none';
  /** Decoding may change it. */
  readonly body: Uint8Array;
}

/** Milliseconds. */
export interface Timings {
  decode: number;
  compute: number;
  encode: number;
}

export interface Answer {
  readonly headers: Readonly<Record<string, string>>;
  readonly pieces: Pieces;
  readonly timings: Timings;
}

export interface Failure {
  readonly reason: Reason | 'unacceptable' | 'internal';
  /** For the caller. */
  readonly message: string;
  readonly issues?: readonly Issue[];
  /** For the log alone. */
  readonly stack?: string;
  /** In a pipeline: the step, and its routine's name. */
  readonly step?: string;
  readonly whereAt?: string;
}

export type Outcome = ({ readonly answer: Answer } | { readonly failure: Failure }) & {
  /** Each uploaded array's type and shape, for the log. */
  readonly shapes?: Readonly<Record<string, string>>;
};

/** A failure that says more than a `LinalgError` can. */
export class JobError extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}
