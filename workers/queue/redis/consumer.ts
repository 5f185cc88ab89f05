import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Job as Ticket, WaitingError } from 'bullmq';
import type { Result } from '../queue.js';
import type { Claim, Computation, JobRunner } from '../runner.js';
import type { Begun, JobStore } from './store.js';

/** How often a running job stores its progress, and learns whether it has been deleted. */
const REPORT_MS = 250;
const RETRY_MS = 500;
const MOST_DEATHS = 2;

/** Sees each job that BullMQ gives this replica through to its stored result, or hands it back. */
export class Consumer {
  /** Aborted when no more jobs are to be begun; and when those that have been are to be given up. */
  private readonly closing = new AbortController();
  private readonly leaving = new AbortController();
  private readonly inHand = new Set<Promise<boolean>>();

  constructor(
    private readonly store: JobStore,
    private readonly runner: JobRunner,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** BullMQ's processor. */
  async process(ticket: Ticket, token?: string): Promise<void> {
    const attempt = this.attempt(ticket, token);
    this.inHand.add(attempt);
    if (await attempt.finally(() => this.inHand.delete(attempt))) return;
    // BullMQ brings the next job as soon as this ends, so it waits until that could be run.
    const { signal } = this.closing;
    await (this.runner.hasSpare ? Promise.resolve() : once(this.runner, 'spare', { signal })).catch(() => {});
    throw new WaitingError();
  }

  /** Resolves once each job in hand has been stored or handed back, which those left after `graceMs` are. */
  async close(graceMs: number): Promise<void> {
    this.closing.abort();
    const timer = setTimeout(() => this.leaving.abort(), graceMs);
    while (this.inHand.size > 0) await Promise.allSettled(this.inHand);
    clearTimeout(timer);
  }

  /** False if the job has gone back to the head of the queue. */
  private async attempt(ticket: Ticket, token?: string): Promise<boolean> {
    const claim = this.closing.signal.aborted ? undefined : this.runner.claim();
    if (claim) {
      const [id, run] = [ticket.id as string, randomUUID()];
      try {
        if (await this.see(claim, id, run)) return true;
      } finally {
        this.runner.release(claim);
      }
      await this.patiently(() => this.store.handBack(id, run));
    }
    // It fails if the job's lock was lost, and then BullMQ has put it back already.
    await ticket.moveToWait(token).catch(this.onError);
    return false;
  }

  /** Whether the job is over. */
  private async see(claim: Claim, id: string, run: string): Promise<boolean> {
    const begun = await this.patiently(() => this.store.begin(id, run));
    if (begun === 'over') return true;
    const result = begun === 'later' ? await sleep(RETRY_MS, undefined) : await this.compute(claim, begun, run);
    if (result) await this.patiently(() => this.store.finish(id, run, result));
    return result !== undefined;
  }

  private async compute(claim: Claim, { record, bodyBytes, deaths }: Begun, run: string): Promise<Result | undefined> {
    const { id } = record;
    if (deaths >= MOST_DEATHS)
      return this.runner.fail(record, 'internal', `${deaths} replicas died while computing this job; it was given up`);
    const body = await this.patiently(() => this.store.body(id, bodyBytes));
    if (!body) return this.runner.fail(record, 'internal', "Redis has lost this job's body; it must evict nothing");
    const computation = this.runner.compute(claim, record, body);
    const watch = setInterval(() => this.report(id, run, computation), REPORT_MS);
    return computation.result.finally(() => clearInterval(watch));
  }

  private report(id: string, run: string, { cancel, progress }: Computation): void {
    if (this.leaving.signal.aborted) cancel();
    else this.store.report(id, run, progress()).then((isOurs) => isOurs || cancel(), this.onError);
  }

  /** Tries until Redis answers, or this replica has to leave. */
  private async patiently<T>(call: () => Promise<T>): Promise<T> {
    for (;;) {
      try {
        return await call();
      } catch (error) {
        if (this.leaving.signal.aborted) throw error;
        this.onError(error);
        await sleep(RETRY_MS);
      }
    }
  }
}
