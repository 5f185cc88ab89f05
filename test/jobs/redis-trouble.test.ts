import { describe, expect, it } from 'vitest';
import { createGate } from '../helpers/gate.js';
import { expectProblem, forWorker, PATIENTLY } from '../helpers/service.js';
import { startReplica } from './client.js';
import { lacksRedis, PASSWORD, startRedis } from './redis-server.js';

const SMALL = { x: [1, 2, 6] };

async function expectOnlyJobsRefused(service) {
  const refused = await service.offer('stats/mean', SMALL);
  expectProblem(refused, 503, 'NUMSERVE_REDIS_URL');
  expect(refused.headers['retry-after']).toBeDefined();
  expect((await service.send('stats/var', forWorker())).status).toBe(200);
  await service.api.get('/readyz').expect(200);
  await service.api.get('/metrics').expect(200);
}

async function expectRecovery(service) {
  await expect.poll(async () => (await service.offer('stats/mean', SMALL)).status, PATIENTLY).toBe(202);
  expect((await service.ended(await service.submit('stats/mean', SMALL))).status).toBe('succeeded');
}

describe.skipIf(lacksRedis)('Redis', () => {
  it('restarts, and the ended, the running and the queued job all come through', async () => {
    const redis = await startRedis();
    const service = await startReplica({ 'redis-url': redis.url });
    const gate = createGate();
    const paths = [await service.submit('stats/mean', { x: [7] }), await service.submit('custom/wait', gate.body)];
    await gate.entered();
    paths.push(await service.submit('stats/mean', { x: [7] }));
    await redis.kill();
    gate.open();
    await expectOnlyJobsRefused(service);
    expectProblem(await service.api.get(paths[0]), 503);
    await redis.start();
    await expectRecovery(service);
    for (const path of paths) await service.api.get(`${path}/result?wait=30`).expect(200, { result: 7 });
    expect([gate.visitors().length, service.warnings]).toEqual([1, []]);
  });

  it('is down at the start, and at the end', async () => {
    const redis = await startRedis();
    await redis.kill();
    const service = await startReplica({ 'redis-url': redis.url });
    await expectOnlyJobsRefused(service);
    await redis.start();
    await expectRecovery(service);
    await redis.kill();
    await expectOnlyJobsRefused(service);
    service.child.kill('SIGTERM');
    expect([await service.exited, service.warnings]).toEqual([0, []]);
  });

  it('stops answering', async () => {
    const redis = await startRedis();
    const service = await startReplica({ 'redis-url': redis.url });
    redis.signal('SIGSTOP');
    await expectOnlyJobsRefused(service);
    redis.signal('SIGCONT');
    await expectRecovery(service);
  });

  it('is full, and what it holds can still be fetched and deleted', async () => {
    const redis = await startRedis();
    const service = await startReplica({ 'redis-url': redis.url });
    const gate = createGate();
    const [ended, running] = [
      await service.submit('stats/mean', SMALL),
      await service.submit('custom/wait', gate.body),
    ];
    await gate.entered();
    await redis.use((client) => client.config('SET', 'maxmemory', 1));
    gate.open();
    await expectOnlyJobsRefused(service);
    await service.api.get(`${ended}/result`).expect(200, { result: 3 });
    await service.api.delete(ended).expect(204);
    await redis.use((client) => client.config('SET', 'maxmemory', 0));
    await expectRecovery(service);
    await service.api.get(`${running}/result?wait=30`).expect(200, { result: 7 });
  });

  it('holds no API key, and its password reaches no log or reply, even when it is wrong', async () => {
    const redis = await startRedis();
    const secrets = new RegExp(`${PASSWORD}|secret-key`);
    const headers = { authorization: 'Bearer secret-key', 'idempotency-key': 'k' };
    for (const url of [redis.url, redis.url.replace(PASSWORD, `${PASSWORD}x`)]) {
      const service = await startReplica({ 'redis-url': url, 'api-keys': 'secret-key', 'log-level': 'trace' });
      const reply = await service.offer('stats/mean', SMALL, headers);
      expect(reply.status).toBe(url === redis.url ? 202 : 503);
      await service.logged(({ msg }) => (url === redis.url ? msg === 'job' : msg.includes('WRONGPASS')));
      const pages = await Promise.all(['/v1/info', '/metrics'].map((page) => service.api.get(page).set(headers)));
      const shown = [reply.body, pages.map(({ text }) => text), service.log, service.warnings];
      expect(JSON.stringify(shown)).not.toMatch(secrets);
    }
    const stored = await redis.use(async (client) => {
      await client.config('SET', 'rdbcompression', 'no');
      return Promise.all((await client.keys('*')).map(async (key) => `${key} ${await client.dumpBuffer(key)}`));
    });
    expect(stored.join()).toContain('stats/mean');
    expect(stored.join()).not.toMatch(secrets);
  });

  it('keeps nothing of a job that has expired', async () => {
    const redis = await startRedis();
    const service = await startReplica({ 'redis-url': redis.url, 'job-ttl-ms': 50 });
    await service.submit('io/convert&format=npy', forWorker(), { 'idempotency-key': 'k' });
    await expect.poll(redis.jobKeys, PATIENTLY).toEqual([]);
  });
});
