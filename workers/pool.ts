import { setTimeout as sleep } from 'node:timers/promises';
import { Piscina } from 'piscina';
import type { Buffers } from './buffers.js';
import type { Job, Outcome } from './job/job.js';
import { JobControl } from './job-control.js';
import { type Finished, MOVED_BYTES, type Task, type TaskResult, type WorkerSetup } from './task.js';

/** A cancelled job may finish within this time, because starting another worker costs about as much. */
const GRACE_MS = 150;
const READY_POLL_MS = 10;

export interface PoolOptions extends Omit<WorkerSetup, 'coresToSpare' | 'controls'> {
  readonly workers: number;
  readonly workerHeapBytes: number;
  readonly buffers: Buffers;
  onRestart(cause: 'cancelled' | 'died', error?: unknown): void;
}

export interface RunOptions {
  /** In place of the pool's own limit. */
  readonly maxFlops?: number;
  /** The job has a worker. */
  onStart?(): void;
  /** It has left the queue or its worker for good, which may be long after it was cancelled. */
  onEnd?(): void;
}

export interface Run {
  /** Rejects only with what `cancel` is given. */
  readonly finished: Promise<Finished>;
  cancel(reason: Error): void;
  /** From 0 to 1, where the routine reports it. */
  progress(): number;
}

/** The right to one worker. Making its control and its signal anew would be much of a short job's trip. */
interface Slot {
  readonly index: number;
  readonly control: JobControl;
  abort: AbortController;
}

interface Entry {
  readonly job: Job;
  readonly options: RunOptions;
  readonly queuedAt: number;
  /** Absent once the job has ended or been cancelled. */
  settle?: { resolve(finished: Finished): void; reject(reason: Error): void };
  slot?: Slot;
}

function deathOf(error: unknown): Outcome {
  const how = (error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY' ? 'ran out of memory' : 'died';
  return { failure: { reason: 'internal', message: `the worker ${how} on this request, and was replaced` } };
}

/**
 * The workers, behind a queue of our own. piscina gets a job only when a worker is free, so order is kept, a cancelled
 * job leaves at once, and a worker that is stuck in a native call counts as busy until that returns.
 */
export class WorkerPool {
  private readonly piscina: Piscina<Task | undefined, TaskResult>;
  /** A set keeps the order of insertion, and lets any entry leave. */
  private readonly queue = new Set<Entry>();
  private readonly running = new Set<Entry>();
  private readonly freeSlots: Slot[];
  private readonly coresToSpare = new Int32Array(new SharedArrayBuffer(4));
  /** The threads that have finished starting. */
  private readonly ready = new WeakSet<object>();

  /** Called when a worker is free and no job waits for it. */
  onFree?: () => void;

  constructor(private readonly options: PoolOptions) {
    const { workers, workerHeapBytes, buffers: _, onRestart, ...setup } = options;
    const controls = JobControl.roomFor(workers);
    this.freeSlots = Array.from({ length: workers }, (_, index) => ({
      index,
      control: new JobControl(controls, index),
      abort: new AbortController(),
    }));
    this.piscina = new Piscina({
      filename: new URL('./worker.js', import.meta.url).href,
      workerData: { ...setup, controls, coresToSpare: this.coresToSpare } satisfies WorkerSetup,
      minThreads: workers,
      maxThreads: workers,
      stricterFIFO: true,
      recordTiming: false,
      // Waiting on atomics would stop the timer with which an idle worker gives its memory back.
      atomics: 'disabled',
      resourceLimits: { maxOldGenerationSizeMb: Math.ceil(workerHeapBytes / 2 ** 20) },
    });
    // A worker that dies between jobs is reported here, and replaced.
    this.piscina.on('error', (error) => onRestart('died', error));
    this.piscina.on('workerCreate', ({ id }) => {
      for (const thread of this.piscina.threads) if (thread.threadId === id) this.ready.add(thread);
    });
  }

  get queued(): number {
    return this.queue.size;
  }

  get free(): number {
    return this.freeSlots.length;
  }

  get busy(): number {
    return this.running.size;
  }

  /** Resolves once the workers can take jobs. */
  async start(): Promise<void> {
    await Promise.all(Array.from({ length: this.options.workers }, () => this.piscina.run(undefined)));
  }

  /** Takes over the job's body. */
  submit(job: Job, options: RunOptions = {}): Run {
    const entry: Entry = { job, options, queuedAt: performance.now(), settle: undefined, slot: undefined };
    const finished = new Promise<Finished>((resolve, reject) => {
      entry.settle = { resolve, reject };
    });
    this.queue.add(entry);
    this.dispatch();
    return {
      finished,
      cancel: (reason) => this.cancel(entry, reason),
      progress: () => entry.slot?.control.progress ?? 0,
    };
  }

  /** Cancels what is left. Returns false, leaving the workers be, if one is in a native call and so cannot be stopped. */
  async close(): Promise<boolean> {
    for (const entry of [...this.queue, ...this.running]) this.cancel(entry, new Error('the pool has closed'));
    // Terminating a thread that is still loading its modules aborts the process, and a replacement may be doing so.
    while (this.piscina.threads.some((thread) => !this.ready.has(thread))) await sleep(READY_POLL_MS);
    if ([...this.running].some(({ slot }) => slot?.control.isInNativeCall)) {
      for (const thread of this.piscina.threads) thread.unref();
      return false;
    }
    await this.piscina.destroy();
    return true;
  }

  private cancel(entry: Entry, reason: Error): void {
    if (!entry.settle) return;
    entry.settle.reject(reason);
    entry.settle = undefined;
    if (this.queue.delete(entry)) {
      this.options.buffers.giveBack(entry.job.body.buffer);
      entry.options.onEnd?.();
    }
    if (!entry.slot) return;
    entry.slot.control.cancel();
    setTimeout(() => entry.slot?.control.needsTerminating && entry.slot.abort.abort(), GRACE_MS).unref();
  }

  private dispatch(): void {
    for (const entry of this.queue) {
      const slot = this.freeSlots.pop();
      if (!slot) break;
      this.queue.delete(entry);
      this.running.add(entry);
      void this.run(entry, slot);
    }
    Atomics.store(this.coresToSpare, 0, Number(2 * this.running.size <= this.options.workers));
  }

  private async run(entry: Entry, slot: Slot): Promise<void> {
    const { buffers, onRestart } = this.options;
    const { job } = entry;
    const { maxFlops, onStart, onEnd } = entry.options;
    const queueMs = performance.now() - entry.queuedAt;
    const spare = buffers.workers.takeAll();
    const transferList = job.body.buffer.byteLength >= MOVED_BYTES ? [job.body.buffer as ArrayBuffer, ...spare] : spare;
    const { signal } = slot.abort;
    slot.control.reset();
    entry.slot = slot;
    onStart?.();
    let result: TaskResult;
    try {
      result = await this.piscina.run({ job, spare, maxFlops, slot: slot.index }, { transferList, signal });
    } catch (error) {
      onRestart(signal.aborted ? 'cancelled' : 'died', error);
      slot.abort = new AbortController();
      result = { outcome: deathOf(error) };
    }
    const { outcome, body } = result;
    const { settle } = entry;
    entry.settle = entry.slot = undefined;
    this.running.delete(entry);
    this.freeSlots.push(slot);
    onEnd?.();
    this.dispatch();
    if (this.free > 0) this.onFree?.();
    const giveBack = (): void => buffers.giveBackJob(body, outcome, buffers.workers);
    if (settle && outcome) settle.resolve({ outcome, queueMs, giveBack, heldBytes: body?.byteLength ?? 0 });
    else giveBack();
  }
}
