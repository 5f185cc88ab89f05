import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { Timings } from '../../workers/job/job.js';

const SECONDS = [0.0001, 0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60];

/** Milliseconds, in whole microseconds. */
export type Times = Readonly<Timings & { queue: number }>;

interface EndedRequest {
  readonly status: number;
  readonly times?: Times;
  readonly refusal?: string;
}

/** Every label takes its values from a fixed set, so no request can grow the registry. */
export class Metrics {
  readonly registry = new Registry();
  private readonly requests = this.counter(
    'numserve_requests_total',
    'Requests, by routine or route, and status.',
    'routine',
    'status',
  );
  private readonly refusals = this.counter('numserve_refusals_total', 'Requests turned away, by reason.', 'reason');
  private readonly restarts = this.counter('numserve_worker_restarts_total', 'Workers replaced, by cause.', 'cause');
  private readonly queueTime = this.histogram('numserve_queue_seconds', 'How long answered calls waited for a worker.');
  private readonly computeTime = this.histogram(
    'numserve_compute_seconds',
    'How long answered calls computed.',
    'routine',
  );

  constructor() {
    collectDefaultMetrics({ register: this.registry });
    for (const cause of ['cancelled', 'died']) this.restarts.inc({ cause }, 0);
  }

  recordRequest(routine: string, { status, times, refusal }: EndedRequest): void {
    this.requests.inc({ routine, status });
    if (refusal) this.refusals.inc({ reason: refusal });
    if (!times) return;
    this.queueTime.observe(times.queue / 1000);
    this.computeTime.observe({ routine }, times.compute / 1000);
  }

  recordRestart(cause: 'cancelled' | 'died'): void {
    this.restarts.inc({ cause });
  }

  /** `read` is called at each scrape. */
  gauge(name: string, help: string, read: () => number | Promise<number>): void {
    const gauge: Gauge = new Gauge({
      name,
      help,
      registers: [this.registry],
      collect: async () => gauge.set(await read()),
    });
  }

  counter(name: string, help: string, ...labelNames: string[]): Counter {
    return new Counter({ name, help, labelNames, registers: [this.registry] });
  }

  private histogram(name: string, help: string, ...labelNames: string[]): Histogram {
    return new Histogram({ name, help, labelNames, buckets: SECONDS, registers: [this.registry] });
  }
}
