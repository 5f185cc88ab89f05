import { describe, expect, it } from 'vitest';
import { BACKENDS, lacksOpenBlas } from '../helpers/backends.js';
import { createGate, TEST_ROUTINES } from '../helpers/gate.js';
import { beginEndlessJob, expectProblem, forWorker, randomNpy, startService } from '../helpers/service.js';

const file = forWorker();

describe.each(BACKENDS)('on $name', ({ name, missing }) => {
  it.skipIf(missing)('a job past its deadline gets 504, and its worker comes free', async () => {
    const service = await startService({ backend: name });
    for (let turn = 0; turn < 3; turn++) {
      expectProblem(await beginEndlessJob(service, '?timeout_ms=300').reply, 504, 'after 300 ms');
      expect((await service.send('linalg/pinv', randomNpy(60, 60))).body.rank.data).toEqual([60]);
    }
  });
});

it("the deadline covers queueing, and the query cannot raise the service's", async () => {
  const service = await startService({ 'timeout-ms': 3000 });
  const blocker = beginEndlessJob(service, '?timeout_ms=999999');
  await service.reaches('numserve_busy_workers', 1);
  expectProblem(await service.send('stats/var?timeout_ms=20', file), 504);
  expect(await service.metric('numserve_queue_depth')).toBe(0);
  expectProblem(await blocker.reply, 504, 'after 3000 ms');
  await service.reaches('numserve_worker_restarts_total{cause="cancelled"}', 1);
});

it.skipIf(lacksOpenBlas)(
  'a native call that cannot be stopped keeps its worker busy, and the worker lives on',
  async () => {
    const service = await startService({ backend: 'native' });
    expectProblem(await service.send('linalg/eig?timeout_ms=1500', randomNpy(2300, 2300)), 504);
    expect(await service.metric('numserve_busy_workers')).toBe(1);
    const next = service.begin('stats/var', file);
    await service.reaches('numserve_queue_depth', 1);
    expect((await next.reply).status).toBe(200);
    expect(await service.metric('numserve_worker_restarts_total{cause="cancelled"}')).toBe(0);
  },
);

it('a worker that dies fails its own request with 500, and is replaced', async () => {
  const service = await startService({ routines: TEST_ROUTINES });
  const gate = createGate();
  const doomed = service.begin('custom/end_thread', JSON.stringify(gate.body));
  await gate.entered();
  const next = service.begin('stats/var', file);
  await service.reaches('numserve_queue_depth', 1);
  gate.open();
  expectProblem(await doomed.reply, 500, /^the worker died on this request, and was replaced$/);
  expect((await next.reply).status).toBe(200);
  expect(await service.metric('numserve_worker_restarts_total{cause="died"}')).toBe(1);
});
