import type { ForeignCallGuard } from '../src/linalg/backend/foreign-call.js';

const RUNNING = 1;
const IN_NATIVE_CALL = 2;
const CANCELLED = 4;

/**
 * One shared word, through which the main thread cancels a job. A thread must not be terminated inside native code,
 * and would not stop anyway. So once cancelled, a job throws instead of entering or leaving such a call; and a job that
 * is seen outside one after that is safe to terminate.
 */
export class JobControl implements ForeignCallGuard {
  constructor(readonly word: Int32Array = new Int32Array(new SharedArrayBuffer(4))) {}

  cancel(): void {
    Atomics.or(this.word, 0, CANCELLED);
  }

  get needsTerminating(): boolean {
    return Atomics.load(this.word, 0) === (CANCELLED | RUNNING);
  }

  get isInNativeCall(): boolean {
    return (Atomics.load(this.word, 0) & IN_NATIVE_CALL) !== 0;
  }

  /** Returns false if the job was cancelled before it began. */
  begin(): boolean {
    return Atomics.compareExchange(this.word, 0, 0, RUNNING) === 0;
  }

  end(): void {
    Atomics.and(this.word, 0, CANCELLED);
  }

  enter(): void {
    if (Atomics.compareExchange(this.word, 0, RUNNING, RUNNING | IN_NATIVE_CALL) !== RUNNING)
      throw new Error('the job was cancelled');
  }

  leave(): void {
    if (Atomics.and(this.word, 0, ~IN_NATIVE_CALL) & CANCELLED) throw new Error('the job was cancelled');
  }
}
