import { setTimeout as sleep } from 'node:timers/promises';
import { writeNpy } from '../../src/formats/npy.js';
import { linalg, sorting, stats } from '../../src/index.js';
import { type Body, json, normals, npy, uniform } from '../data.js';
import { holdTo, table } from '../report.js';
import { type Reply, type Server, withService } from '../server.js';

const SECONDS = 60;
const MOST_REQUESTS = 500_000;
const [WORKERS, QUEUE] = [2, 6];
/** Ten times as many as can be running or waiting. */
const CLIENTS = 10 * (WORKERS + QUEUE);
/** A refused client waits this long, so that the load is not all refusals. */
const BACK_OFF_MS = 100;

interface Kind {
  readonly name: string;
  readonly route: string;
  readonly body: Body;
  /** The exact reply, or the status of the right refusal. */
  readonly expected: Buffer | number;
  readonly abandoned?: boolean;
}

function kinds(): Kind[] {
  const [x, tiny, a] = [normals(200_000), normals(20), normals(300, 300)];
  const sorted = { route: 'sorting/sort?format=npy', body: npy(x), expected: Buffer.concat(writeNpy(sorting.sort(x))) };
  const rank = {
    route: 'linalg/pinv?outputs=rank&format=plain',
    body: npy(a),
    expected: Buffer.from(`{"rank":${linalg.pinv(a).rank?.data[0]}}`),
  };
  return [
    { name: 'good', ...sorted },
    { name: 'good', ...rank },
    { name: 'good', route: 'stats/var?format=npy', body: json(tiny), expected: npy(stats.variance(tiny)).bytes },
    { name: 'bad', route: 'stats/var', body: { ...npy(x), bytes: npy(x).bytes.subarray(0, -1) }, expected: 400 },
    { name: 'oversized', route: 'stats/var', body: npy(normals(600_000)), expected: 413 },
    { name: 'oversized', route: 'linalg/svd', body: npy(normals(100_000, 1)), expected: 413 },
    { name: 'abandoned', ...sorted, abandoned: true },
    { name: 'abandoned', ...rank, abandoned: true },
  ];
}

function isRight({ expected }: Kind, { status, bytes }: Reply): boolean {
  if (status === 200) return typeof expected !== 'number' && bytes.equals(expected);
  return (status === expected || status === 503) && JSON.parse(bytes.toString()).status === status;
}

async function load(service: Server): Promise<void> {
  const mix = kinds();
  const counts = new Map<string, number>();
  const end = performance.now() + 1000 * SECONDS;
  let [sent, wrong] = [0, 0];
  const client = async (): Promise<void> => {
    while (performance.now() < end && sent++ < MOST_REQUESTS) {
      const kind = mix[Math.floor(uniform() * mix.length)];
      const signal = kind.abandoned ? AbortSignal.timeout(Math.floor(40 * uniform())) : undefined;
      const reply = await service.call(`/v1/${kind.route}`, kind.body, { signal }).catch(() => undefined);
      if (reply ? !isRight(kind, reply) : !signal?.aborted) wrong++;
      const key = `${kind.name}, ${reply?.status ?? 'no reply'}`;
      counts.set(key, (counts.get(key) ?? 0) + 1);
      if (reply?.status === 503) await sleep(BACK_OFF_MS);
    }
  };
  const memory: number[] = [];
  const sampler = setInterval(() => memory.push(Math.round(service.memory() / 1e6)), (1000 * SECONDS) / 6 - 100);
  await Promise.all(Array.from({ length: CLIENTS }, client));
  clearInterval(sampler);
  await sleep(1000);

  const row = table(
    `${SECONDS} s of mixed requests from ${CLIENTS} clients, on ${WORKERS} workers and a queue of ${QUEUE}`,
    'measure',
    'value',
  );
  for (const [key, count] of [...counts].sort()) row(key, `${count}`);
  row('wrong replies, or lost ones', `${wrong}`);
  row('MB at each sixth of the run', memory.join(', '));
  const metrics = (await service.call('/metrics')).bytes.toString();
  for (const [, name, value] of metrics.matchAll(
    /^numserve_(worker_restarts\S*|pending_bytes|waiting_requests) (\S+)/gm,
  ))
    row(`${name} at the end`, value);
  holdTo(0, wrong, 'the number of wrong replies');
  holdTo(
    1.25,
    Math.max(...memory.slice(3)) / Math.max(...memory.slice(0, 3)),
    "the second half's memory, over the first's,",
  );
}

export function soak(): Promise<void> {
  return withService(load, `--workers=${WORKERS}`, `--max-queue=${QUEUE}`, '--max-body-bytes=4MiB');
}
