// stored-v1.json is what release 0.2.0 left in Redis. Never regenerate it: every later release must serve and finish it.
import { expect, it } from 'vitest';
import { expectProblem } from '../helpers/service.js';
import { startReplica } from './client.js';
import { lacksRedis, startRedis } from './redis-server.js';
import sample from './stored-v1.json' with { type: 'json' };

const KEY = { authorization: 'Bearer sample-key' };

async function restore(client, keys) {
  for (const [key, { hash, list, zset, string }] of Object.entries(keys)) {
    if (hash) await client.hset(key, hash);
    if (list) await client.rpush(key, ...list);
    if (zset) await client.zadd(key, ...zset.toReversed());
    if (string) await client.set(key, string);
  }
}

it.skipIf(lacksRedis)('serves and finishes the jobs of format version 1', async () => {
  const redis = await startRedis();
  await redis.use((client) => restore(client, sample.keys));
  const service = await startReplica({ 'redis-url': redis.url, 'api-keys': 'sample-key,other' });
  const { succeeded, failed, queued } = sample.jobs;
  const get = (path) => service.api.get(`/v1/jobs/${path}`).set(KEY);

  expect((await get(succeeded)).body).toMatchObject({ routine: 'stats/mean', created_at: '2026-12-24T09:01:23.147Z' });
  await get(`${succeeded}/result`).expect(200, { result: 3 });
  expectProblem(await get(`${failed}/result`), 422, 'singular matrix');
  await get(`${queued}/result?wait=30`).expect('content-type', /csv/).expect(200, '2\n20\n');
  expectProblem(await get(succeeded).set('authorization', 'Bearer other'), 404);
  const headers = { ...KEY, 'content-type': 'application/json', 'idempotency-key': 'night' };
  expect(await service.submit('stats/mean', Buffer.from('{"x": [1, 2, 6]}'), headers)).toBe(`/v1/jobs/${succeeded}`);
});
