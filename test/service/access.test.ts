import { expect, it } from 'vitest';
import { expectProblem, randomNpy, startService } from '../helpers/service.js';

const body = { x: [1, 3] };

it('with keys, /v1 needs one, and none is ever logged', async () => {
  const service = await startService({ 'api-keys': 'first-secret, second-secret', 'log-level': 'trace' });
  expectProblem(await service.json('stats/mean', body).expect('www-authenticate', 'Bearer'), 401);
  expectProblem(await service.send('stats/mean', randomNpy(1_000_000)), 401);
  for (const path of ['/v1/info', '/%761/info', '/v1/nothing']) expectProblem(await service.api.get(path), 401);
  for (const wrong of ['Bearer first-secre', 'Bearer ', 'Basic first-secret'])
    await service.json('stats/mean', body).set('authorization', wrong).expect(401);
  for (const path of ['/healthz', '/readyz', '/metrics', '/openapi.json']) await service.api.get(path).expect(200);
  await service.json('stats/mean', body).set('authorization', 'bearer second-secret').expect(200);
  await service.logged(({ route, status }) => route === '/v1/stats/mean' && status === 200);
  expect(JSON.stringify(service.log)).not.toContain('-secre');
});

it('the rate limit counts for each key, and for each address without one', async () => {
  const service = await startService({ 'api-keys': 'a,b', 'rate-limit': 2, 'trust-proxy': '127.0.0.1' });
  const call = (key: string, from = '192.0.2.1') =>
    service.json('stats/mean', body).auth(key, { type: 'bearer' }).set('x-forwarded-for', from);
  const statuses = [];
  for (const key of ['a', 'a', 'a', 'b', 'x', 'y', 'z']) statuses.push((await call(key)).status);
  expect(statuses).toEqual([200, 200, 429, 200, 401, 401, 429]);
  await call('x', '192.0.2.2').expect(401);
  expectProblem(await call('a').expect('retry-after', /^\d+$/), 429, 'NUMSERVE_RATE_LIMIT');
  await service.api.get('/healthz').expect(200);
});

it.each([
  [['192.0.2.2', '192.0.2.2:50001', '::ffff:192.0.2.2', '[::ffff:c000:202]:7'], '192.0.2.3:50001'],
  [['2001:db8:0:1::1', '2001:DB8:0:1:ffff::2', '[2001:db8:0:1::3]:443', '[2001:db8:0:1::4]'], '2001:db8:0:2::1'],
])('the rate limit takes %j for one caller', async (same, other) => {
  const service = await startService({ 'rate-limit': 1, 'trust-proxy': 'loopback' });
  const statuses = [];
  for (const from of [...same, other])
    statuses.push((await service.json('stats/mean', body).set('x-forwarded-for', from)).status);
  expect(statuses).toEqual([200, 429, 429, 429, 200]);
});

it('warns when it listens beyond loopback with no key', async () => {
  const warns = ({ msg }) => msg.includes('no API key');
  const [open, local] = await Promise.all([startService({ host: '0.0.0.0' }), startService()]);
  expect((await open.logged(warns)).level).toBe(40);
  await local.json('stats/mean', body);
  await local.logged(({ route }) => route);
  expect(local.log.some(warns)).toBe(false);
});
