import { setTimeout as sleep } from 'node:timers/promises';
import { Piscina } from 'piscina';
import type { Buffers } from './buffers.js';
import type { Job, Outcome } from './job/job.js';
import { JobControl } from './job-control.js';
import { MOVED_BYTES, type Task, type TaskResult, type WorkerSetup } from './task.js';

/** A cancelled job may finish within this time, because starting another worker costs about as much. */
const GRACE_MS = 150;
const READY_POLL_MS = 10;

export interface PoolOptions extends Pick<WorkerSetup, 'limits' | 'libraryPath'> {
  readonly workers: number;
  readonly workerHeapBytes: number;
  readonly buffers: Buffers;
  onRestart(cause: 'cancelled' | 'died', error?: unknown): void;
}

export interface JobListener {
  /** The job has a worker. */
  onStart(): void;
  /** Not called once the job is cancelled. The buffers under `outcome` and `body` are the listener's to give back. */
  onDone(outcome: Outcome, body?: ArrayBuffer): void;
}

interface Entry {
  readonly job: Job;
  listener?: JobListener;
  running?: { readonly control: JobControl; readonly abort: AbortController };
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
  private readonly coresToSpare = new Int32Array(new SharedArrayBuffer(4));
  /** The threads that have finished starting. */
  private readonly ready = new WeakSet<object>();

  constructor(private readonly options: PoolOptions) {
    const { workers, limits, libraryPath, workerHeapBytes } = options;
    this.piscina = new Piscina({
      filename: new URL('./worker.js', import.meta.url).href,
      workerData: {
        limits,
        libraryPath,
        coresToSpare: this.coresToSpare,
      } satisfies WorkerSetup,
      minThreads: workers,
      maxThreads: workers,
      stricterFIFO: true,
      recordTiming: false,
      // Waiting on atomics would stop the timer with which an idle worker gives its memory back.
      atomics: 'disabled',
      resourceLimits: { maxOldGenerationSizeMb: Math.ceil(workerHeapBytes / 2 ** 20) },
    });
    // A worker that dies between jobs is reported here, and replaced.
    this.piscina.on('error', (error) => options.onRestart('died', error));
    this.piscina.on('workerCreate', ({ id }) => {
      for (const thread of this.piscina.threads) if (thread.threadId === id) this.ready.add(thread);
    });
  }

  get queued(): number {
    return this.queue.size;
  }

  get busy(): number {
    return this.running.size;
  }

  /** Resolves once the workers can take jobs. */
  async start(): Promise<void> {
    await Promise.all(Array.from({ length: this.options.workers }, () => this.piscina.run(undefined)));
  }

  /** Takes over the job's body. Returns a function that cancels it. */
  submit(job: Job, listener: JobListener): () => void {
    const entry: Entry = { job, listener };
    this.queue.add(entry);
    this.dispatch();
    return () => this.cancel(entry);
  }

  /** Cancels what is left. Returns false, leaving the workers be, if one is in a native call and so cannot be stopped. */
  async close(): Promise<boolean> {
    for (const entry of [...this.queue, ...this.running]) this.cancel(entry);
    // Terminating a thread that is still loading its modules aborts the process, and a replacement may be doing so.
    while (this.piscina.threads.some((thread) => !this.ready.has(thread))) await sleep(READY_POLL_MS);
    if ([...this.running].some(({ running }) => running?.control.isInNativeCall)) {
      for (const thread of this.piscina.threads) thread.unref();
      return false;
    }
    await this.piscina.destroy();
    return true;
  }

  private cancel(entry: Entry): void {
    if (!entry.listener) return;
    entry.listener = undefined;
    if (this.queue.delete(entry)) this.options.buffers.returnBody(entry.job.body.buffer);
    if (!entry.running) return;
    const { control, abort } = entry.running;
    control.cancel();
    setTimeout(() => control.needsTerminating && this.running.has(entry) && abort.abort(), GRACE_MS).unref();
  }

  private dispatch(): void {
    for (const entry of this.queue) {
      if (this.running.size >= this.options.workers) break;
      this.queue.delete(entry);
      this.running.add(entry);
      void this.run(entry);
    }
    Atomics.store(this.coresToSpare, 0, Number(2 * this.running.size <= this.options.workers));
  }

  private async run(entry: Entry): Promise<void> {
    const { buffers, onRestart } = this.options;
    const { job } = entry;
    const [control, abort] = [new JobControl(), new AbortController()];
    const spare = buffers.takeForWorker();
    const transferList = job.body.buffer.byteLength >= MOVED_BYTES ? [job.body.buffer as ArrayBuffer, ...spare] : spare;
    entry.running = { control, abort };
    entry.listener?.onStart();
    let result: Partial<TaskResult>;
    try {
      result = await this.piscina.run({ job, spare, control: control.word }, { transferList, signal: abort.signal });
    } catch (error) {
      onRestart(abort.signal.aborted ? 'cancelled' : 'died', error);
      const ranOut = (error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY';
      result = {
        outcome: {
          failure: {
            reason: 'internal',
            message: `the worker ${ranOut ? 'ran out of memory' : 'died'} on this request, and was replaced`,
          },
        },
      };
    }
    const { outcome, body } = result;
    const { listener } = entry;
    entry.listener = undefined;
    this.running.delete(entry);
    this.dispatch();
    if (listener && outcome) listener.onDone(outcome, body);
    else buffers.returnReply(outcome && 'answer' in outcome ? outcome.answer.pieces : [], body);
  }
}
