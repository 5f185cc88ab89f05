import type { Timings } from '../workers/job/job.js';

/** Milliseconds, in whole microseconds. */
export type Times = Readonly<Timings & { queue: number }>;

function rounded(ms: number): number {
  return Math.round(ms * 1000) / 1000;
}

export function timesOf({ decode, compute, encode }: Timings, queueMs: number): Times {
  return { queue: rounded(queueMs), decode: rounded(decode), compute: rounded(compute), encode: rounded(encode) };
}

export function serverTimingOf({ queue, decode, compute, encode }: Times): string {
  return `queue;dur=${queue}, decode;dur=${decode}, compute;dur=${compute}, encode;dur=${encode}`;
}
