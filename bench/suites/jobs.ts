// Jobs through Redis: what the queue adds to a second's work, and a batch across two replicas of which one is killed.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Body } from '../data.js';
import { holdTo, median, table } from '../report.js';
import { freePort, type Server, withService } from '../server.js';

const BATCH = 1000;
const AT_A_TIME = 20;
/** Workers give their spare memory back after three idle seconds. */
const SETTLE_MS = 5000;

/** A square matrix of bare doubles, which differs with `seed`. */
function matrix(order: number, seed: number): Body {
  const values = Float64Array.from({ length: order ** 2 }, (_, at) => Math.sin((at + 1) ** 1.5 + seed));
  return { type: 'application/octet-stream', bytes: Buffer.from(values.buffer) };
}

function routeFor(routine: string, order: number): string {
  return `linalg/${routine}?dtype=float64&shape=${order},${order}&format=npz`;
}

async function submit(service: Server, route: string, body: Body): Promise<string> {
  const { status, bytes } = await service.call(`/v1/jobs?routine=${route.replace('?', '&')}`, body);
  if (status !== 202) throw new Error(`a submission gave ${status}: ${bytes}`);
  return `/v1/jobs/${JSON.parse(`${bytes}`).id}`;
}

async function forget(service: Server, path: string): Promise<void> {
  await fetch(service.url + path, { method: 'DELETE' });
}

/** At an order that takes about a second here: the MB sent and received, the direct call's ms, and the job's over those. */
async function timeLongJob(service: Server, routine: string): Promise<number[]> {
  const direct = async (order: number, body: Body): Promise<number> =>
    (await service.run(routeFor(routine, order), body)).ms;
  await direct(800, matrix(800, 0));
  const order = Math.round(800 * Math.cbrt(1000 / (await direct(800, matrix(800, 0)))));
  const body = matrix(order, 0);
  const route = routeFor(routine, order);
  const bytes = body.bytes.length + (await service.run(route, body)).bytes.length;
  const [directMs, jobMs]: number[][] = [[], []];
  for (let round = 0; round < 7; round++) {
    directMs.push(await direct(order, body));
    const started = performance.now();
    const path = await submit(service, route, body);
    if ((await service.call(`${path}/result?wait=30`)).status !== 200) throw new Error('the job failed');
    jobMs.push(performance.now() - started);
    await forget(service, path);
  }
  return [bytes / 1e6, median(directMs), median(jobMs) / median(directMs)];
}

/** How many of a batch do not end as their direct calls do. `midway` runs when half are submitted. */
async function runBatch(service: Server, midway?: () => void): Promise<number> {
  const [order, paths]: [number, string[]] = [30, []];
  const route = routeFor('svd', order);
  for (let first = 0; first < BATCH; first += AT_A_TIME) {
    if (first === BATCH / 2) midway?.();
    const some = Array.from({ length: AT_A_TIME }, (_, at) => submit(service, route, matrix(order, first + at)));
    paths.push(...(await Promise.all(some)));
  }
  let wrong = 0;
  for (const [seed, path] of paths.entries()) {
    const later = await service.call(`${path}/result?wait=30`);
    if (!later.bytes.equals((await service.run(route, matrix(order, seed))).bytes)) wrong++;
    await forget(service, path);
  }
  return wrong;
}

async function measure(first: Server, second: Server): Promise<void> {
  const long = table('A job through Redis, from submission to the last byte', 'routine', 'MB', 'direct ms', 'ratio');
  for (const routine of ['svdvals', 'eig', 'svd']) {
    const [megabytes, directMs, ratio] = await timeLongJob(first, routine);
    long(routine, megabytes, directMs, ratio);
    holdTo(1.2, ratio, `for ${routine}, a job's time over the direct call's`);
  }

  const row = table('Small jobs on two replicas', 'measure', 'value');
  let wrong = await runBatch(first, () => second.child.kill('SIGKILL'));
  row(`of ${BATCH} small jobs, with one replica killed, those that differ from the direct call`, wrong);
  const resident: number[] = [];
  while (resident.length < 4) {
    wrong += await runBatch(first);
    await sleep(SETTLE_MS);
    resident.push(first.memory());
  }
  row(`MB after each ${BATCH} more`, resident.map((bytes) => Math.round(bytes / 1e6)).join(', '));
  holdTo(0, wrong, 'the number of wrong or lost jobs');
  holdTo(1.1, resident[3] / resident[0], "the memory's growth");
}

export async function jobs(): Promise<void> {
  if (spawnSync('redis-server', ['--version']).status !== 0) throw new Error('this suite needs redis-server');
  const port = await freePort();
  const settings = ['--bind', '127.0.0.1', '--port', `${port}`, '--save', '', '--dir', tmpdir()];
  const redis = spawn('redis-server', settings, { stdio: 'ignore' });
  const flag = `--redis-url=redis://127.0.0.1:${port}`;
  try {
    await withService((first) => withService((second) => measure(first, second), flag), flag);
  } finally {
    if (redis.kill()) await once(redis, 'exit');
  }
}
