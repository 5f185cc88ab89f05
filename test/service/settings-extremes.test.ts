import { expect, it } from 'vitest';
import { expectProblem, forWorker, startService } from '../helpers/service.js';

const MOST = 2 ** 31 - 1;

it('serves with every setting at its greatest', async () => {
  const service = await startService({
    'max-body-bytes': MOST,
    'max-result-bytes': MOST,
    'max-flops': Number.MAX_VALUE,
    'max-queue': 1_000_000,
    'max-pending-bytes': Number.MAX_SAFE_INTEGER,
    'worker-heap-bytes': Number.MAX_SAFE_INTEGER,
    'timeout-ms': MOST,
    'stall-timeout-ms': MOST,
    'keep-alive-ms': MOST - 1000,
    'drain-delay-ms': MOST,
    'shutdown-timeout-ms': MOST,
    'rate-limit': 1e9,
    'job-timeout-ms': MOST,
    'job-ttl-ms': MOST,
    'max-job-bytes': Number.MAX_SAFE_INTEGER,
    'trust-proxy': '10.0.0.1/32,::1/128,10.0.0.0/1',
  });
  const reply = await service.send('io/convert?format=npy', forWorker(), undefined, { connection: 'keep-alive' });
  expect(reply.bytes).toEqual(forWorker());
  const { headers } = await service.json('jobs?routine=stats/mean', { x: [1, 2] }).expect(202);
  await service.api.get(`${headers.location}/result?wait=30`).expect(200, { result: 1.5 });
  expect(service.warnings).toEqual([]);
});

it('serves with the least heap, queue and keep-alive', async () => {
  const service = await startService({ 'worker-heap-bytes': '16MiB', 'max-queue': 1, 'keep-alive-ms': 1 });
  for (let turn = 0; turn < 3; turn++) expect((await service.send('stats/var', forWorker())).status).toBe(200);
});

it.each([
  ['max-body-bytes', 1, 413],
  ['max-result-bytes', 1, 413],
  ['max-flops', Number.MIN_VALUE, 413],
  ['max-pending-bytes', 1, 503],
])('with --%s=%d it starts, and its refusal names the setting', async (flag, value, status) => {
  const service = await startService({ [flag]: value, 'shutdown-timeout-ms': 1 });
  expectProblem(await service.json('stats/var', { x: [1, 2] }), status, flag.toUpperCase().replaceAll('-', '_'));
  service.child.kill('SIGTERM');
  expect(await service.exited).toBe(0);
});

it('starts and stops with the least times', async () => {
  const service = await startService({ 'timeout-ms': 1, 'stall-timeout-ms': 1 });
  expect(await service.exchange('POST /v1/stats/var HTTP/1.1\r\nhost: a\r\ncontent-length: 9\r\n\r\n1')).toMatch(
    ' 408 ',
  );
  service.child.kill('SIGTERM');
  expect(await service.exited).toBe(0);
});
