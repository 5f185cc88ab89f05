import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../helpers/environment.js';
import { createGate } from '../helpers/gate.js';
import { scratchFolder } from '../helpers/programs.js';
import { beginEndlessJob, expectProblem, forWorker, PATIENTLY, randomNpy } from '../helpers/service.js';
import { startReplica } from './client.js';
import { lacksRedis, startRedis } from './redis-server.js';

const QUEUES = [
  { queue: 'memory', missing: false, settings: async () => ({}) },
  { queue: 'Redis', missing: lacksRedis, settings: async () => ({ 'redis-url': (await startRedis()).url }) },
];
const SMALL = { x: [1, 2, 6] };

describe.each(QUEUES)('jobs in $queue', ({ missing, settings }) => {
  const start = async (more = {}) => startReplica({ ...(await settings()), ...more });
  const test = it.skipIf(missing);

  test('a result is the direct reply, as often as it is asked for', async () => {
    const service = await start();
    const steps = [{ name: 'm', routine: 'stats/mean', inputs: { x: 'd' } }];
    for (const [routine, query, body, headers] of [
      ['stats/var', 'corrected=false', '{"x": [1, 2, 6]}'],
      ['stats/mean', 'dim=1', 'name,a\nx,1\ny,2\n', { 'content-type': 'text/csv', accept: 'text/csv' }],
      ['io/convert', 'format=raw', randomNpy(1_300_000)],
      ['sorting/sort_index', 'format=npz', gzipSync(randomNpy(50_000)), { 'content-encoding': 'gzip' }],
      ['io/convert', 'format=raw&dtype=float64', ''],
      ['pipeline', '', JSON.stringify({ arrays: { d: [1, 2, 6] }, steps, outputs: ['m.result'] })],
    ]) {
      const direct = await service.send(`${routine}?${query}`, body, undefined, headers);
      const path = await service.submit(`${routine}&${query}`, Buffer.from(body), headers);
      expect(await service.ended(path)).toMatchObject({
        routine,
        status: direct.status < 400 ? 'succeeded' : 'failed',
      });
      for (const later of [await service.result(path), await service.result(path)]) {
        expect(later.status).toBe(direct.status);
        expect(direct.status >= 400 || later.bytes.equals(direct.bytes), routine).toBe(true);
        for (const name of ['content-type', 'x-shape', 'x-dtype', 'x-skipped'])
          expect(later.headers[name]).toBe(direct.headers[name]);
      }
    }
  });

  test('a failure keeps its status and its state, and what is wrong in the head is refused at once', async () => {
    const service = await start();
    const path = await service.submit('linalg/inv', { a: [[0]] });
    const error = { status: 422, state: 'LINALG_ERROR', where_at: 'inv' };
    expect(await service.ended(path)).toMatchObject({ status: 'failed', error });
    expectProblem(await service.api.get(`${path}/result`), 422, 'singular');
    expect(await service.metric('numserve_jobs_total{routine="linalg/inv",status="failed"}')).toBe(1);
    expectProblem(await service.offer('linalg/nothing', SMALL), 400, 'routine');
    expectProblem(await service.json('jobs', SMALL), 400, 'routine');
    expectProblem(await service.api.get(`${path}?wait=31`), 400, 'wait');
    for (const id of ['job_0', '..%2Fsizes', '*']) expectProblem(await service.api.get(`/v1/jobs/${id}`), 404);
  });

  test('a job goes from queued through running, with its progress, to its end', async () => {
    const service = await start();
    const gate = createGate();
    const first = await service.submit('custom/wait', gate.body);
    const second = await service.submit('stats/mean', SMALL);
    await gate.entered();
    await expect.poll(() => service.job(first), PATIENTLY).toMatchObject({ status: 'running', progress: 0.5 });
    expect(await service.job(`${second}?wait=0.05`)).toMatchObject({ status: 'queued', started_at: null, error: null });
    expectProblem(await service.api.get(`${first}/result`), 409, 'still running');
    await service.reaches('numserve_jobs_queued', 1);
    await service.reaches('numserve_jobs_running', 1);
    expect(await service.metric('numserve_jobs_oldest_queued_seconds')).toBeGreaterThan(0);
    gate.open();
    const job = await service.ended(second);
    expect(job).toMatchObject({ status: 'succeeded', progress: 1 });
    expect(Date.parse(job.expires_at) - Date.parse(job.finished_at)).toBe(3_600_000);
  });

  test('deleting stops a job, queued or running, and forgets it', async () => {
    const service = await start();
    const [running, queued] = [createGate(), createGate()];
    const paths = [await service.submit('custom/wait', running.body), await service.submit('custom/wait', queued.body)];
    await running.entered();
    for (const path of paths.reverse()) {
      await service.api.delete(path).expect(204);
      expectProblem(await service.api.get(path), 404);
      expectProblem(await service.api.delete(path), 404);
    }
    expect(await service.metric('numserve_job_bytes')).toBe(0);
    expect((await service.ended(await service.submit('stats/mean', SMALL))).status).toBe('succeeded');
    expect(queued.visitors()).toEqual([]);
  });

  test('jobs leave one of two workers to direct calls', async () => {
    const service = await start({ workers: 2 });
    const gate = createGate();
    for (let count = 0; count < 3; count++) await service.submit('custom/wait', gate.body);
    await gate.entered();
    expect((await service.send('stats/var', forWorker())).status).toBe(200);
    expect(gate.visitors()).toHaveLength(1);
  });

  test('a direct call goes before a job that was queued earlier', async () => {
    const service = await start();
    const [first, later] = [createGate(), createGate()];
    await service.submit('custom/wait', first.body);
    await service.submit('custom/wait', later.body);
    await first.entered();
    const direct = service.begin('stats/var', forWorker());
    await service.reaches('numserve_queue_depth', 1);
    first.open();
    expect((await direct.reply).status).toBe(200);
    await later.entered();
  });

  test('a job waits while direct calls hold every worker', async () => {
    const service = await start();
    const direct = beginEndlessJob(service);
    await service.reaches('numserve_busy_workers', 1);
    const path = await service.submit('stats/mean', SMALL);
    expect((await service.job(`${path}?wait=0.2`)).status).toBe('queued');
    direct.request.destroy();
    expect((await service.ended(path)).status).toBe('succeeded');
  });

  test('a job belongs to its key, as does an Idempotency-Key', async () => {
    const service = await start({ 'api-keys': 'one,two' });
    const as = (key) => ({ authorization: `Bearer ${key}`, 'idempotency-key': 'night' });
    expectProblem(await service.offer('stats/mean', SMALL), 401);
    const [path, ...again] = await Promise.all([1, 2, 3].map(() => service.submit('stats/mean', SMALL, as('one'))));
    expect(again).toEqual([path, path]);
    expect(await service.submit('stats/mean', SMALL, as('two'))).not.toBe(path);
    expectProblem(await service.offer('stats/mean', { x: [1, 2, 7] }, as('one')), 409, 'Idempotency-Key');
    expectProblem(await service.offer('stats/mean&dim=1', SMALL, as('one')), 409);
    for (const call of [service.api.get(path), service.api.get(`${path}/result`), service.api.delete(path)])
      expectProblem(await call.set(as('two')), 404);
    await service.api.get(`${path}/result?wait=30`).set(as('one')).expect(200, { result: 3 });
    await service.api.delete(path).set(as('one')).expect(204);
    expect(await service.submit('stats/mean', SMALL, as('one'))).not.toBe(path);
  });

  test('the same form is the same request, whatever its boundary', async () => {
    const service = await start();
    const send = (file) =>
      service.api
        .post('/v1/jobs?routine=stats/mean')
        .set('idempotency-key', 'k')
        .attach('x', Buffer.from(file), 'x.txt');
    const { body } = await send('1 2').expect(202);
    expect((await send('1 2').expect(202)).body.id).toBe(body.id);
    expectProblem(await send('1 3'), 409);
  });

  test('a job has limits of its own, on work and on time', async () => {
    const service = await start({ 'max-flops': 1e5, 'job-timeout-ms': 2000 });
    expectProblem(await service.send('linalg/inv', randomNpy(100, 100)), 413, '/v1/jobs');
    expect((await service.ended(await service.submit('linalg/inv', randomNpy(100, 100)))).status).toBe('succeeded');
    const vast = await service.ended(await service.submit('linalg/inv', randomNpy(400, 400)));
    expect(vast.error).toMatchObject({ status: 413, message: expect.stringContaining('NUMSERVE_MAX_JOB_FLOPS') });
    const late = await service.ended(await service.submit('custom/wait', createGate().body));
    expect(late.error).toMatchObject({ status: 504, message: expect.stringContaining('NUMSERVE_JOB_TIMEOUT_MS') });
  });

  test('a full store refuses and evicts nothing, and has room again once a job expires', async () => {
    const service = await start({ 'max-job-bytes': 1_000_000, 'job-ttl-ms': 300 });
    const gate = createGate();
    await service.submit('custom/wait', gate.body);
    const path = await service.submit('io/convert&format=npy', forWorker());
    const refused = await service.offer('io/convert&format=npy', forWorker());
    expectProblem(refused, 503, 'NUMSERVE_MAX_JOB_BYTES');
    expect(refused.headers['retry-after']).toBeDefined();
    expect((await service.job(path)).status).toBe('queued');
    gate.open();
    await service.reaches('numserve_job_bytes', 0);
    expectProblem(await service.api.get(path), 404);
    await service.submit('io/convert&format=npy', forWorker());
  });

  test('a job whose worker dies fails, and the next one runs', async () => {
    const service = await start();
    const gate = createGate();
    gate.open();
    const paths = [await service.submit('custom/end_thread', gate.body), await service.submit('stats/mean', SMALL)];
    expect((await service.ended(paths[0])).error).toMatchObject({ status: 500 });
    expect((await service.ended(paths[1])).status).toBe('succeeded');
  });

  test('job calls count against the rate limit', async () => {
    const service = await start({ 'rate-limit': 1 });
    expectProblem(await service.api.get(await service.submit('stats/mean', SMALL)), 429);
  });
});

it('the example client shows progress, prints the result and deletes the job', async () => {
  const service = await startReplica();
  const gate = createGate();
  const file = `${scratchFolder()}/request.json`;
  writeFileSync(file, JSON.stringify(gate.body));
  const env = { ...process.env, NUMSERVE_URL: service.url };
  const client = spawn(process.execPath, [`${ROOT}/examples/jobs/client.js`, 'custom/wait?format=csv', file], { env });
  const [printed, exited] = [client.stdout.toArray(), once(client, 'close')];
  for await (const shown of client.stderr) if (shown.includes('50% running')) gate.open();
  expect([`${await printed}`, (await exited)[0]]).toEqual(['7\n', 0]);
  expect(await service.metric('numserve_job_bytes')).toBe(0);
});
