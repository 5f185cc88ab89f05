import type { Admission } from '../workers/admission.js';
import type { Buffers } from '../workers/buffers.js';
import type { InlineRunner } from '../workers/inline.js';
import type { WorkerPool } from '../workers/pool.js';
import type { Metrics } from './metrics.js';
import type { Times } from './server-timing.js';
import type { Turns } from './turns.js';

export interface RouteSettings {
  readonly maxBodyBytes: number;
  readonly timeoutMs: number;
  readonly stallTimeoutMs: number;
  readonly apiKeys: readonly string[];
  readonly rateLimit?: number;
}

/** What the routes work with. */
export interface Service {
  readonly settings: RouteSettings;
  readonly admission: Admission;
  readonly buffers: Buffers;
  readonly inline: InlineRunner;
  readonly turns: Turns;
  readonly pool: WorkerPool;
  readonly metrics: Metrics;
  /** Whether large uploads may go through `direct-read.ts`. */
  readonly readsDirectly: boolean;
}

/** What is known of a request, for its log line and metrics, and for its end. */
export interface Trace {
  readonly id: string;
  readonly method: string;
  /** Never the URL: a query can hold data. */
  readonly route: string;
  /** For the metrics, whose labels must be few. */
  readonly label: string;
  readonly started: number;
  shapes?: Readonly<Record<string, string>>;
  times?: Times;
  refusal?: string;
  /** The reply has been sent, or can no longer be. */
  closed: boolean;
  onClosed?: () => void;
}

declare module 'fastify' {
  interface FastifyRequest {
    trace: Trace;
  }

  interface FastifyContextConfig {
    /** The routine behind a route. */
    readonly routine?: { readonly id: string; readonly name: string };
  }
}
