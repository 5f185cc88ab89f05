import { Counter, collectDefaultMetrics, Gauge, Registry } from 'prom-client';
import { Durations, registerHistogram } from './durations.js';
import type { Trace } from './service.js';

export interface Load {
  queued(): number;
  waiting(): number;
  pendingBytes(): number;
  busyWorkers(): number;
  workers(): number;
}

const GAUGES: Readonly<Record<keyof Load, readonly [name: string, help: string]>> = {
  queued: ['numserve_queue_depth', 'Jobs that wait for a worker.'],
  waiting: ['numserve_waiting_requests', 'Requests that are uploading or queued, against NUMSERVE_MAX_QUEUE.'],
  pendingBytes: [
    'numserve_pending_bytes',
    'Bytes of bodies and replies in progress, against NUMSERVE_MAX_PENDING_BYTES.',
  ],
  busyWorkers: ['numserve_busy_workers', 'Workers with a job, even one that was cancelled inside a native call.'],
  workers: ['numserve_workers', 'Workers in the pool.'],
};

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
  private readonly queueTime = new Durations({});
  private readonly computeTimes = new Map<string, Durations>();

  /** Requests since the last scrape, by routine and status: prom-client would hash their labels for each. */
  private readonly tallies = new Map<string, Map<number, number>>();

  constructor(load: Load) {
    const { registry, queueTime, computeTimes } = this;
    registerHistogram(registry, 'numserve_queue_seconds', 'How long answered jobs waited for a worker.', () => [
      queueTime,
    ]);
    registerHistogram(registry, 'numserve_compute_seconds', 'How long answered jobs computed.', () =>
      computeTimes.values(),
    );
    collectDefaultMetrics({ register: this.registry });
    for (const cause of ['cancelled', 'died']) this.restarts.inc({ cause }, 0);
    for (const [key, [name, help]] of Object.entries(GAUGES)) {
      const gauge: Gauge = new Gauge({
        name,
        help,
        registers: [this.registry],
        collect: () => gauge.set(load[key as keyof Load]()),
      });
    }
  }

  record(status: number, { label: routine, times, refusal }: Trace): void {
    const tally = this.tallies.get(routine) ?? new Map<number, number>();
    this.tallies.set(routine, tally.set(status, (tally.get(status) ?? 0) + 1));
    if (refusal) this.refusals.inc({ reason: refusal });
    if (!times) return;
    this.queueTime.observe(times.queue / 1000);
    if (!this.computeTimes.has(routine)) this.computeTimes.set(routine, new Durations({ routine }));
    this.computeTimes.get(routine)?.observe(times.compute / 1000);
  }

  forgetRequests(): void {
    this.tallies.clear();
    this.requests.reset();
    this.refusals.reset();
    this.queueTime.clear();
    this.computeTimes.clear();
  }

  scrape(): Promise<string> {
    for (const [routine, tally] of this.tallies)
      for (const [status, count] of tally) this.requests.inc({ routine, status }, count);
    this.tallies.clear();
    return this.registry.metrics();
  }

  recordRestart(cause: 'cancelled' | 'died'): void {
    this.restarts.inc({ cause });
  }

  private counter(name: string, help: string, ...labelNames: string[]): Counter {
    return new Counter({ name, help, labelNames, registers: [this.registry] });
  }
}
