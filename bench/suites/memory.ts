import { chosen } from '../choice.js';
import type { Body } from '../data.js';
import { holdTo, median, short, table } from '../report.js';
import { type Reply, withService } from '../server.js';
import { WORKLOADS } from '../workloads.js';

export interface Cost {
  readonly ms: number;
  readonly computeMs: number;
  readonly addedBytes: number;
  readonly replyBytes: number;
}

/** On a new process, so that no earlier job's pages hide this one's. The memory is its first request's. */
export function costOf(route: string, body: Body, rounds: number, ...flags: string[]): Promise<Cost> {
  return withService(
    async (service) => {
      const replies: Reply[] = [];
      const addedBytes = await service.addedMemory(async () => replies.push(await service.run(route, body)));
      const replyBytes = replies[0].bytes.length;
      while (replies.length <= rounds) replies.push(await service.run(route, body, { discard: true }));
      const timed = rounds > 0 ? replies.slice(1) : replies;
      return {
        addedBytes,
        replyBytes,
        ms: median(timed.map(({ ms }) => ms)),
        computeMs: median(timed.map(({ computeMs }) => computeMs)),
      };
    },
    ...flags,
  );
}

/** `only` names the workloads to run. */
export async function memory(only: readonly string[]): Promise<void> {
  const row = table(
    'At ten times the data. Memory is what a first request adds to the peak',
    'work',
    'body MB',
    'ms',
    'growth of time',
    'added MB',
    'in bodies',
  );
  for (const { name, route, make, mostBodies = Infinity } of chosen(WORKLOADS, only)) {
    const usual = await costOf(route, make(1), 7);
    const body = make(10);
    const { ms, addedBytes } = await costOf(route, body, 3);
    const { length } = body.bytes;
    row(name, length / 1e6, ms, short(ms / usual.ms), addedBytes / 1e6, short(addedBytes / length));
    holdTo(mostBodies, addedBytes / length, `${name}'s memory, in bodies,`);
  }
}
