import type { Info } from '../schemas/replies.js';
import type { Admission } from '../workers/admission.js';
import type { Buffers } from '../workers/buffers.js';
import type { InlineRunner } from '../workers/inline.js';
import type { WorkerPool } from '../workers/pool.js';
import type { Metrics } from './operations/metrics.js';

export interface RouteSettings {
  readonly maxBodyBytes: number;
  readonly timeoutMs: number;
  readonly stallTimeoutMs: number;
}

/** What the plugins work with, given to them as their options. */
export interface Service {
  readonly settings: RouteSettings;
  readonly info: Info;
  readonly admission: Admission;
  readonly buffers: Buffers;
  readonly inline: InlineRunner;
  readonly pool: WorkerPool;
  readonly metrics: Metrics;
}

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The routine behind a route. */
    readonly routine?: { readonly id: string; readonly name: string };
  }
}
