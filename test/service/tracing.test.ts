import { expect, it } from 'vitest';
import { listen } from '../helpers/listener.js';
import { beginEndlessJob, forWorker, PATIENTLY, startService } from '../helpers/service.js';
import { lacksRedis, startRedis } from '../jobs/redis-server.js';

const [TRACE, CALLER] = ['4bf92f3577b34da6a3ce929d0e0e4736', '00f067aa0ba902b7'];
const HEADERS = { traceparent: `00-${TRACE}-${CALLER}-01` };
const STAGES = ['queue', 'decode', 'compute', 'encode'];

async function startCollector(protocol = 'http/json') {
  const [posts, spans] = [[], []];
  const endpoint = await listen(async (request, reply) => {
    const bytes = Buffer.concat(await request.toArray());
    posts.push({ path: request.url, type: request.headers['content-type'], bytes });
    const resources = protocol === 'http/json' ? JSON.parse(bytes).resourceSpans : [];
    spans.push(...resources.flatMap(({ scopeSpans }) => scopeSpans.flatMap((scope) => scope.spans)));
    reply.end();
  });
  return {
    posts,
    spans,
    env: {
      OTEL_EXPORTER_OTLP_ENDPOINT: endpoint,
      OTEL_EXPORTER_OTLP_PROTOCOL: protocol,
      OTEL_BSP_SCHEDULE_DELAY: '20',
    },
    async span(name) {
      await expect.poll(() => spans.map((span) => span.name), PATIENTLY).toContain(name);
      return spans.find((span) => span.name === name);
    },
    childrenOf: (parent) => spans.filter((span) => span.parentSpanId === parent.spanId).map((span) => span.name),
  };
}

async function stop(service) {
  service.child.kill('SIGTERM');
  expect(await service.exited).toBe(0);
}

it("continues the caller's trace, with a span for each stage, and names it in the log", async () => {
  const collector = await startCollector();
  const service = await startService({}, [], collector.env);
  await service.api.get('/healthz');
  await service.send('stats/var', forWorker(), undefined, HEADERS);
  const span = await collector.span('POST /v1/stats/var');
  expect(span).toMatchObject({ traceId: TRACE, parentSpanId: CALLER });
  expect(span.attributes).toContainEqual({ key: 'numserve.shape.x', value: { stringValue: 'float64[100000]' } });
  expect(collector.childrenOf(span)).toEqual(STAGES);
  expect(collector.spans).toHaveLength(5);
  expect(await service.logged(({ route }) => route === '/v1/stats/var')).toMatchObject({ trace_id: TRACE });
});

it('sends no data, from a query, a body or an error, and sends what is left when it stops', async () => {
  const { env, posts } = await startCollector('');
  const service = await startService({}, [], { ...env, OTEL_BSP_SCHEDULE_DELAY: '600000', OTEL_SERVICE_NAME: 'sums' });
  await service.send('stats/mean?missing=private', 'private,b\n1,2\n', 'text/csv');
  await service.send('stats/mean', '{"x": ["private"]}');
  await service.send('private', '');
  const { headers } = await service.send('jobs?routine=stats/mean', '{"x": ["private"]}');
  await service.api.get(`${headers.location}?wait=30`);
  await stop(service);
  expect(posts).toMatchObject([{ path: '/v1/traces', type: 'application/x-protobuf' }]);
  const sent = posts[0].bytes.toString('latin1');
  expect(sent).toMatch(/sums.*job stats\/mean/s);
  expect(sent).not.toMatch(/private|job_/);
});

it.skipIf(lacksRedis)('carries the trace across the queue, to the replica that computes the job', async () => {
  const [collector, redis] = [await startCollector(), await startRedis()];
  const busy = await startService({ 'redis-url': redis.url }, [], collector.env);
  beginEndlessJob(busy);
  await busy.reaches('numserve_busy_workers', 1);
  await busy.send('jobs?routine=stats/mean', '[1, 2]', undefined, HEADERS);
  const free = await startService({ 'redis-url': redis.url }, [], collector.env);
  const [submission, job] = [await collector.span('POST /v1/jobs'), await collector.span('job stats/mean')];
  expect(job).toMatchObject({ traceId: TRACE, parentSpanId: submission.spanId });
  expect(collector.childrenOf(job)).toEqual(STAGES);
  expect(await free.logged(({ msg }) => msg === 'job')).toMatchObject({ trace_id: TRACE });
});

it('serves, and stops, while the collector refuses', async () => {
  const endpoint = await listen((request) => request.socket.destroy());
  const service = await startService({}, [], {
    OTEL_EXPORTER_OTLP_ENDPOINT: endpoint,
    OTEL_EXPORTER_OTLP_TIMEOUT: '500',
  });
  await service
    .json('stats/mean', { x: [1, 3] })
    .set('traceparent', 'nonsense')
    .expect(200, { result: 2 });
  await stop(service);
});
