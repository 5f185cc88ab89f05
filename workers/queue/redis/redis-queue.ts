import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Queue, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import type { Pieces } from '../../../src/formats/options.js';
import type { Buffers } from '../../buffers.js';
import {
  type JobQueue,
  type JobRecord,
  type QueueLimits,
  type QueueStats,
  QueueUnavailable,
  type Submission,
} from '../queue.js';
import type { JobRunner } from '../runner.js';
import { Consumer } from './consumer.js';
import { FORMAT_VERSION, PREFIX } from './scripts.js';
import { JobStore } from './store.js';

const QUEUE_NAME = 'queue';
/** A Redis that says nothing for this long counts as down. */
const ANSWER_MS = 2000;
const RECONNECT_MS = 500;
/** A dead replica's jobs go back to the queue after the first, and within two of the second. */
const [LOCK_MS, STALL_CHECK_MS] = [10_000, 2500];
/** At shutdown, a job that needs longer than this is handed back. */
const FINISHING_MS = 10_000;
/** Whether a job has failed is judged from its record, so BullMQ never gives up on one. */
const ENDLESSLY = 2 ** 30;

export interface RedisOptions extends QueueLimits {
  readonly redisUrl: string;
  readonly buffers: Buffers;
  /** Given only the message, because an error from ioredis may carry the password among a command's arguments. */
  onTrouble(message: string): void;
}

/** BullMQ's connections wait for Redis to come back, and a caller should not. */
async function promptly<T>(call: Promise<T>, ms = ANSWER_MS): Promise<T> {
  const timer = new AbortController();
  const late = sleep(ms, undefined, timer).then(() => Promise.reject(new Error('Redis did not answer in time')));
  return Promise.race([call, late]).finally(() => timer.abort());
}

/** Jobs in Redis, which every replica with the same URL shares. */
export class RedisQueue implements JobQueue {
  private readonly redis: Redis;
  private readonly store: JobStore;
  private readonly queue: Queue;
  private readonly worker: Worker;
  private readonly consumer: Consumer;
  private woundDown?: Promise<unknown>;

  private constructor(
    runner: JobRunner,
    private readonly options: RedisOptions,
  ) {
    const { redisUrl: url, buffers } = options;
    const retryStrategy = (): number => RECONNECT_MS;
    this.redis = new Redis(url, {
      retryStrategy,
      commandTimeout: ANSWER_MS,
      // A call fails at once while there is no connection, and is never sent again behind its caller's back.
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
    });
    this.store = new JobStore(this.redis, options, buffers);
    this.consumer = new Consumer(this.store, runner, this.onError);
    const shared = { prefix: PREFIX, connection: { url, retryStrategy, maxRetriesPerRequest: null } };
    this.queue = new Queue(QUEUE_NAME, {
      ...shared,
      streams: { events: { maxLen: 100 } },
      defaultJobOptions: { removeOnComplete: true, attempts: ENDLESSLY, backoff: RECONNECT_MS, stackTraceLimit: 0 },
    });
    this.worker = new Worker(QUEUE_NAME, (ticket, token) => this.consumer.process(ticket, token), {
      ...shared,
      concurrency: runner.lanes,
      lockDuration: LOCK_MS,
      stalledInterval: STALL_CHECK_MS,
      maxStalledCount: ENDLESSLY,
      runRetryDelay: RECONNECT_MS,
    });
    this.redis.on('error', this.onError);
    this.queue.on('error', this.onError);
    this.worker.on('error', this.onError);
  }

  /** Waits a moment for the connection, but starts without it too. */
  static async open(runner: JobRunner, options: RedisOptions): Promise<RedisQueue> {
    const opened = new RedisQueue(runner, options);
    await promptly(once(opened.redis, 'ready')).catch(() => {});
    return opened;
  }

  async submit(submission: Submission, body: Uint8Array): Promise<JobRecord> {
    const id = await this.reach(this.store.create(submission, body));
    this.options.buffers.giveBack(body.buffer);
    if (id === null) throw new QueueUnavailable('full');
    // For an earlier job too, in case its replica died just here. BullMQ takes an id once.
    await this.reach(promptly(this.queue.add('job', { version: FORMAT_VERSION }, { jobId: id })));
    const record = await this.reach(this.store.keep(id));
    if (!record) throw new QueueUnavailable('down');
    return record;
  }

  get(id: string): Promise<JobRecord | undefined> {
    return this.reach(this.store.get(id));
  }

  result(id: string): Promise<Pieces | undefined> {
    return this.reach(this.store.result(id));
  }

  async delete(id: string): Promise<void> {
    await this.reach(this.store.forget(id));
    // Only for the counts: an id without its job is passed over.
    await promptly(this.queue.remove(id)).catch(this.onError);
  }

  async stats(): Promise<QueueStats> {
    const bytes = await this.reach(this.store.bytesUsed());
    const [counts, [next]] = await this.reach(
      promptly(
        Promise.all([this.queue.getJobCounts('wait', 'delayed', 'active'), this.queue.getJobs('wait', 0, 0, true)]),
      ),
    );
    const oldestMs = next ? Math.max(Date.now() - next.timestamp, 0) : 0;
    return { queued: counts.wait + counts.delayed, running: counts.active, oldestMs, bytes };
  }

  windDown(): void {
    const graceMs = Math.min(this.options.shutdownTimeoutMs, FINISHING_MS);
    this.woundDown ??= promptly(
      Promise.all([this.worker.pause(true), this.consumer.close(graceMs)]),
      graceMs + ANSWER_MS,
    ).catch(this.onError);
  }

  async close(): Promise<void> {
    this.windDown();
    await this.woundDown;
    await promptly(Promise.all([this.worker.close(this.redis.status !== 'ready'), this.queue.close()])).catch(
      this.onError,
    );
    this.redis.disconnect();
  }

  private readonly onError = (error: unknown): void => {
    const { message, code } = error as NodeJS.ErrnoException;
    this.options.onTrouble(message || `${code}`);
  };

  private reach<T>(call: Promise<T>): Promise<T> {
    return call.catch((error) => {
      this.onError(error);
      throw new QueueUnavailable('down');
    });
  }
}
