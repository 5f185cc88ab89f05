import { Histogram, Registry } from 'prom-client';
import { expect, it } from 'vitest';
import { Durations, registerHistogram } from '../../routes/durations.js';
import { createRandom } from '../helpers/random.js';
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

it("histograms read exactly as prom-client's own would", async () => {
  const [ours, theirs] = [new Registry(), new Registry()];
  const buckets = [0.0001, 0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10, 60];
  const oracle = new Histogram({
    name: 'seconds',
    help: 'Time.',
    labelNames: ['routine'],
    buckets,
    registers: [theirs],
  });
  const series = ['a', 'b'].map((routine) => {
    const [durations, random] = [new Durations({ routine }), createRandom(routine.charCodeAt(0))];
    for (const seconds of [0, ...buckets, ...Array.from({ length: 200 }, () => 10 ** (8 * random.uniform() - 5))]) {
      durations.observe(seconds);
      oracle.observe({ routine }, seconds);
    }
    return durations;
  });
  registerHistogram(ours, 'seconds', 'Time.', () => series);
  expect(await ours.metrics()).toBe(await theirs.metrics());
});

it.each([{}, { 'api-keys': 'secret' }, { 'max-body-bytes': 40, 'max-queue': 1 }, { 'rate-limit': 1 }])(
  'the warm-up leaves no trace, with %j',
  async (settings) => {
    const service = await startService({ 'warm-up-ms': 300, ...settings });
    const { text } = await service.api.get('/metrics');
    expect(text).not.toMatch(/^numserve_(requests_total|refusals_total|compute_seconds)/m);
    for (const name of ['queue_seconds_count', 'pending_bytes', 'waiting_requests'])
      expect(text).toContain(`numserve_${name} 0\n`);
    const reply = await service.json('stats/mean', { x: [1, 3] }).set('authorization', 'Bearer secret');
    expect(reply.body).toEqual({ result: 2 });
    await service.logged(({ request_id }) => request_id === reply.headers['x-request-id']);
    expect(service.log.filter(({ request_id }) => request_id)).toHaveLength(1);
  },
);
