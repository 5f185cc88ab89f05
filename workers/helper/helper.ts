import { Worker } from 'node:worker_threads';
import type { Call } from '../../src/linalg/backend/native/library.js';
import type { SecondCore } from '../../src/linalg/backend/native/split-backend.js';
import { DONE, FAILED, type HelperSetup, NO_OFFER, type Offer, TAKEN } from './offer.js';

/** Only for a thread that never comes to life. */
const MOST_START_MS = 10_000;

/**
 * A worker's second thread, started on first need, which takes part of a large operation while cores are to spare. An
 * offer that it has not taken when the worker's own part is done is withdrawn, so a late or dead helper holds up nothing.
 */
export class Helper implements SecondCore {
  private readonly word = new Int32Array(new SharedArrayBuffer(4));
  private readonly started = new Int32Array(new SharedArrayBuffer(4));
  private thread?: Worker;
  private isBroken = false;
  private offers = 0;

  constructor(
    private readonly libraryPath: string,
    private readonly coresToSpare: Int32Array,
  ) {}

  isFree(): boolean {
    return !this.isBroken && Atomics.load(this.coresToSpare, 0) === 1;
  }

  share(calls: readonly Call[], own: () => void): boolean {
    this.offers = (this.offers % 2 ** 30) + 1;
    this.thread ??= this.start();
    Atomics.store(this.word, 0, this.offers);
    let outcome: number;
    try {
      this.thread?.postMessage({ number: this.offers, calls } satisfies Offer);
      own();
    } finally {
      // This worker may be terminated once it has left its native call, and its helper with it. If that were still
      // loading the library, the process would abort.
      if (this.thread && Atomics.wait(this.started, 0, 0, MOST_START_MS) === 'timed-out') this.isBroken = true;
      outcome = this.withdrawOrAwait();
    }
    if (outcome === FAILED) throw new Error('a native call failed on the second core');
    return outcome === DONE;
  }

  private withdrawOrAwait(): number {
    const { word } = this;
    Atomics.compareExchange(word, 0, this.offers, NO_OFFER);
    while (Atomics.load(word, 0) === TAKEN) Atomics.wait(word, 0, TAKEN);
    return Atomics.load(word, 0);
  }

  /** Undefined if the system has no thread to give. */
  private start(): Worker | undefined {
    const workerData: HelperSetup = { libraryPath: this.libraryPath, word: this.word, started: this.started };
    try {
      const thread = new Worker(new URL('./thread.js', import.meta.url), { workerData });
      thread.on('error', () => {
        this.isBroken = true;
      });
      thread.unref();
      return thread;
    } catch {
      this.isBroken = true;
      return undefined;
    }
  }
}
