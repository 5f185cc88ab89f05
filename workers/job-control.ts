import type { ForeignCallGuard } from '../src/linalg/backend/foreign-call.js';

const RUNNING = 1;
const IN_NATIVE_CALL = 2;
const CANCELLED = 4;

const [STATE, PROGRESS, WORDS] = [0, 1, 2];
const WHOLE = 1_000_000;

/**
 * Shared words, through which the main thread follows and cancels a job. A thread must not be terminated inside native
 * code, and would not stop anyway. So once cancelled, a job throws instead of entering or leaving such a call; and a job
 * that is seen outside one after that is safe to terminate.
 */
export class JobControl implements ForeignCallGuard {
  private readonly words: Int32Array;

  constructor(controls: Int32Array, slot: number) {
    this.words = controls.subarray(slot * WORDS, (slot + 1) * WORDS);
  }

  static roomFor(slots: number): Int32Array {
    return new Int32Array(new SharedArrayBuffer(4 * WORDS * slots));
  }

  /** For the slot's next job. */
  reset(): void {
    this.words.fill(0);
  }

  cancel(): void {
    Atomics.or(this.words, STATE, CANCELLED);
  }

  get needsTerminating(): boolean {
    return Atomics.load(this.words, STATE) === (CANCELLED | RUNNING);
  }

  get isInNativeCall(): boolean {
    return (Atomics.load(this.words, STATE) & IN_NATIVE_CALL) !== 0;
  }

  /** From 0 to 1. */
  get progress(): number {
    return Atomics.load(this.words, PROGRESS) / WHOLE;
  }

  report(fraction: number): void {
    Atomics.store(this.words, PROGRESS, fraction * WHOLE);
  }

  /** Returns false if the job was cancelled before it began. */
  begin(): boolean {
    return Atomics.compareExchange(this.words, STATE, 0, RUNNING) === 0;
  }

  end(): void {
    Atomics.and(this.words, STATE, CANCELLED);
  }

  enter(): void {
    if (Atomics.compareExchange(this.words, STATE, RUNNING, RUNNING | IN_NATIVE_CALL) !== RUNNING)
      throw new Error('the job was cancelled');
  }

  leave(): void {
    if (Atomics.and(this.words, STATE, ~IN_NATIVE_CALL) & CANCELLED) throw new Error('the job was cancelled');
  }
}
