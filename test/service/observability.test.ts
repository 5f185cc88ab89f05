import { expect, it } from 'vitest';
import { randomNpy, startService } from '../helpers/service.js';

it('logs one line for each request, with its id, shapes and times, and no data', async () => {
  const service = await startService();
  await service.json('stats/quantile?q=0.424242', { x: [[123456, 2]] }).set('x-request-id', 'good');
  await service.json('stats/mean', { x: ['654321x'] }).set('x-request-id', 'bad');
  await service.logged(({ request_id }) => request_id === 'bad');
  const times = Object.fromEntries(['queue', 'decode', 'compute', 'encode'].map((name) => [name, expect.any(Number)]));
  expect(service.log.filter(({ request_id }) => request_id)).toMatchObject([
    {
      request_id: 'good',
      route: '/v1/stats/quantile',
      status: 200,
      shapes: { x: 'float64[1,2]', q: 'float64[]' },
      times,
    },
    { request_id: 'bad', status: 400 },
  ]);
  expect(JSON.stringify(service.log)).not.toMatch(/123456|654321|424242/);
});

it('counts requests and times, under labels that callers cannot add to', async () => {
  const service = await startService();
  await service.send('stats/var', randomNpy(10_000));
  await service.json('stats/var', {});
  for (const path of ['/stray-1', '/v1/stray-2']) await service.api.get(path);
  await service.reaches('numserve_requests_total{routine="unknown",status="404"}', 2);
  for (const name of [
    'requests_total{routine="stats/var",status="200"}',
    'requests_total{routine="stats/var",status="400"}',
    'compute_seconds_count{routine="stats/var"}',
    'queue_seconds_count',
    'workers',
  ]) {
    expect(await service.metric(`numserve_${name}`), name).toBe(1);
  }
  expect((await service.api.get('/metrics')).text).not.toContain('stray');
});
