import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { normals, npy, npz } from '../data.js';
import { holdTo, medianOf, table } from '../report.js';
import { type Server, withService } from '../server.js';

/** The service lets go of its buffers after three idle seconds. */
const SETTLE_MS = 6000;

/** In a thread of its own, so that receiving the SVD's reply here does not count against the checks. */
const PROBER = `
  const { parentPort, workerData: url } = require('node:worker_threads');
  let slowest;
  const probe = (started) => require('node:http').get(url, (reply) => reply.resume().on('end', () => {
    if (slowest === undefined) parentPort.postMessage('ready');
    slowest = slowest === undefined ? 0 : Math.max(slowest, performance.now() - started);
    setTimeout(() => probe(performance.now()), 5);
  }));
  parentPort.on('message', () => parentPort.postMessage(slowest));
  probe(0);`;

async function slowestHealthCheck(service: Server): Promise<number> {
  const body = npy(normals(1500, 1500));
  const prober = new Worker(PROBER, { eval: true, execArgv: [], workerData: `${service.url}/healthz` });
  await once(prober, 'message');
  await service.run('linalg/svd?format=npz', body);
  prober.postMessage('report');
  const [slowest] = await once(prober, 'message');
  await prober.terminate();
  return slowest;
}

async function pipelineShare(service: Server): Promise<number> {
  const body = npy(normals(1e6));
  const steps = ['mean', 'var', 'moment'].map((name) => ({
    name,
    routine: `stats/${name}`,
    inputs: { x: 'data' },
    options: name === 'moment' ? { order: 3 } : {},
  }));
  const query = new URLSearchParams({
    steps: JSON.stringify(steps),
    outputs: steps.map(({ name }) => `${name}.result`).join(),
  });
  return medianOf(21, async () => {
    let apart = 0;
    for (const route of ['stats/mean', 'stats/var', 'stats/moment?order=3'])
      apart += (await service.run(route, body)).ms;
    return (await service.run(`pipeline?${query}`, body)).ms / apart;
  });
}

export async function service(): Promise<void> {
  const row = table('The service', 'measure', 'value');
  await withService(async (server) => {
    const idle = server.memory();
    const [large, square] = [npy(normals(1e7)), npz({ a: normals(1500, 1500) })];
    const bodies = (await server.addedMemory(() => server.run('stats/var', large))) / large.bytes.length;
    row('memory added by the variance of an 80 MB .npy, in bodies', bodies);
    holdTo(2, bodies, "the variance's memory");
    await Promise.all(
      [0, 1, 2, 3].flatMap(() => [
        server.run('sorting/sort_index?format=npz', large),
        server.run('linalg/pinv?format=npy', square),
      ]),
    );
    await sleep(SETTLE_MS);
    row(
      'MB when idle, at the peak of a burst, and after it',
      [idle, server.memory('VmHWM'), server.memory()].map((bytes) => Math.round(bytes / 1e6)).join(', '),
    );
    holdTo(1.5, server.memory() / idle, 'memory after a burst, over idle,');
    const slowest = await slowestHealthCheck(server);
    row('slowest /healthz during the SVD of a 1500 x 1500 matrix, ms', slowest);
    holdTo(50, slowest, 'the slowest health check');
    const share = await pipelineShare(server);
    row('mean, var and moment of 8 MB as a pipeline, over three calls', share);
    holdTo(0.6, share, "the pipeline's share");
  });
}
