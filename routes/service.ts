import type { Info } from '../schemas/replies.js';
import type { Routine } from '../schemas/routine.js';
import type { Admission } from '../workers/admission.js';
import type { Buffers } from '../workers/buffers.js';
import type { InlineRunner } from '../workers/inline.js';
import type { WorkerPool } from '../workers/pool.js';
import type { JobQueue } from '../workers/queue/queue.js';
import type { JobRunner } from '../workers/queue/runner.js';
import type { Metrics } from './operations/metrics.js';

export interface RouteSettings {
  readonly maxBodyBytes: number;
  readonly timeoutMs: number;
  readonly stallTimeoutMs: number;
  readonly jobTimeoutMs: number;
  readonly apiKeys: readonly string[];
}

/** What the plugins work with, given to them as their options. */
export interface Service {
  readonly settings: RouteSettings;
  readonly info: Info;
  /** By id, an operator's own included. */
  readonly routines: ReadonlyMap<string, Routine>;
  readonly admission: Admission;
  readonly buffers: Buffers;
  readonly inline: InlineRunner;
  readonly pool: WorkerPool;
  readonly jobs: JobQueue;
  readonly jobRunner: JobRunner;
  readonly metrics: Metrics;
}

declare module 'fastify' {
  interface FastifyRequest {
    /** With tracing on: the headers that continue this request's trace. */
    traceHeaders?: Record<string, string>;
  }

  interface FastifyContextConfig {
    /** The routine behind a route. */
    readonly routine?: { readonly id: string; readonly name: string };
  }
}
