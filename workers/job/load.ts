import { limitError } from '../../src/errors.js';
import type { Lazy } from '../../src/formats/format.js';
import type { JobContext } from './job.js';

/** To a caller that runs tiny jobs on its own thread, a limit means that the job is for a worker. */
export function refuseOnMainThread({ onMainThread }: JobContext): void {
  if (onMainThread) throw limitError('this needs a worker');
}

export function isLazy<Code extends (...args: never[]) => unknown>(code: Code | Lazy<Code>): code is Lazy<Code> {
  return typeof code !== 'function';
}

/** Goes on at once if `value` is there already, so that a job which never waits costs no promise. */
export function andThen<T, U>(value: T | Promise<T>, next: (value: T) => U | Promise<U>): U | Promise<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}
