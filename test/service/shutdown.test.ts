import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, it } from 'vitest';
import { lacksOpenBlas } from '../helpers/backends.js';
import {
  beginEndlessJob,
  CLEAN_ENVIRONMENT,
  expectProblem,
  MAIN,
  PATIENTLY,
  randomNpy,
  type Service,
  startService,
} from '../helpers/service.js';

const file = randomNpy(300, 300);

async function terminate(service: Service) {
  service.child.kill('SIGTERM');
  await expect.poll(async () => (await service.api.get('/readyz')).status, PATIENTLY).toBe(503);
}

it('finishes accepted work, refuses new work, closes its connections and exits with 0', async () => {
  const service = await startService();
  const idle = connect(service.port, '127.0.0.1');
  idle.write('GET /healthz HTTP/1.1\r\nhost: a\r\n\r\n');
  await once(idle, 'data');
  const idleClosed = once(idle, 'close');
  const accepted = service.open('linalg/pinv?outputs=rank', {
    'content-length': file.length,
    connection: 'keep-alive',
  });
  accepted.request.write(file.subarray(0, 100));
  await service.reaches('numserve_waiting_requests', 1);

  await terminate(service);
  await service.api.get('/healthz').expect(200);
  expectProblem(await service.send('stats/var', file), 503, 'shutting down');
  accepted.request.end(file.subarray(100));
  const { body, headers } = await accepted.reply;
  expect([body.rank.data, headers.connection]).toEqual([[300], 'close']);
  await idleClosed;
  expect(await service.exited).toBe(0);
});

it("waits for accepted work longer than Fastify's own ten seconds", async () => {
  const service = await startService();
  const endless = beginEndlessJob(service, '?timeout_ms=12000');
  await service.reaches('numserve_busy_workers', 1);
  service.child.kill('SIGTERM');
  expectProblem(await endless.reply, 504);
  expect(await service.exited).toBe(0);
});

it('exits with 0 on a signal that comes while it is starting', async () => {
  const flags = ['--port=0', '--workers=1', '--backend=embedded'];
  const child = spawn(process.execPath, [MAIN, ...flags], { env: CLEAN_ENVIRONMENT });
  const exited = once(child, 'close');
  // The first line names the backend, before the workers start.
  await once(child.stdout, 'data');
  child.kill('SIGTERM');
  expect(await exited).toEqual([0, null]);
});

it('goes on taking work during the drain delay', async () => {
  const service = await startService({ 'drain-delay-ms': 600_000 });
  await terminate(service);
  expect((await service.send('stats/var', file)).status).toBe(200);
});

it('answers what is left at its deadline with 503, and exits with 0', async () => {
  const service = await startService({ 'shutdown-timeout-ms': 200 });
  const endless = beginEndlessJob(service);
  await service.reaches('numserve_busy_workers', 1);
  service.child.kill('SIGTERM');
  expectProblem(await endless.reply, 503, 'shutting down');
  expect(await service.exited).toBe(0);
});

it.skipIf(lacksOpenBlas)('exits with 0 while a worker is inside a native call', async () => {
  const service = await startService({ backend: 'native', 'max-flops': 1e13 });
  expectProblem(await service.send('linalg/eig?timeout_ms=4000', randomNpy(3600, 3600)), 504);
  service.child.kill('SIGTERM');
  expect(await service.exited).toBe(0);
  expect(service.log.at(-1).msg).toContain('native call');
});
