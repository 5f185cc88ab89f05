import { connect } from 'node:net';
import { expect, it } from 'vitest';
import { beginEndlessJob, expectProblem, forWorker, startService } from '../helpers/service.js';

const file = forWorker();

it('counts queued jobs, refuses past the limit, and frees the place of a client that leaves', async () => {
  const service = await startService({ 'max-queue': 2 });
  const blocker = beginEndlessJob(service);
  await service.reaches('numserve_busy_workers', 1);
  const [leaver, stayer] = [service.begin('stats/var', file), service.begin('stats/var', file)];
  await service.reaches('numserve_queue_depth', 2);
  const refused = await service.send('stats/var', file);
  expectProblem(refused, 503, 'NUMSERVE_MAX_QUEUE');
  expect(refused.headers['retry-after']).toBe('1');

  leaver.request.destroy();
  await service.reaches('numserve_queue_depth', 1);
  // Neither health checks nor tiny jobs wait behind the long one.
  await service.api.get('/healthz').expect(200);
  await service.json('stats/mean', { x: [1, 3] }).expect(200, { result: 2 });
  blocker.request.destroy();
  expect((await stayer.reply).status).toBe(200);
  expect(await service.metric('numserve_refusals_total{reason="queue"}')).toBe(1);
});

it('counts the bytes of uploads in progress, and refuses before the body is kept', async () => {
  const service = await startService({ 'max-pending-bytes': 1.5 * file.length });
  const slow = service.open('stats/var', { 'content-length': file.length });
  slow.request.write(file.subarray(0, 10));
  await service.reaches('numserve_pending_bytes', file.length);
  const unsent = service.open('stats/var', { 'content-length': file.length });
  unsent.request.flushHeaders();
  expectProblem(await unsent.reply, 503, 'NUMSERVE_MAX_PENDING_BYTES');
  expectProblem(
    await service.send('stats/var', file, undefined, { 'transfer-encoding': 'chunked' }),
    503,
    'NUMSERVE_MAX_PENDING_BYTES',
  );
  slow.request.end(file.subarray(10));
  expect((await slow.reply).status).toBe(200);
  await service.reaches('numserve_pending_bytes', 0);
});

it('answers pipelined requests in order, and forgets them if their connection drops', async () => {
  const service = await startService();
  const post = (values: number[], last = false) => {
    const body = JSON.stringify({ x: values });
    return `POST /v1/stats/mean HTTP/1.1\r\nhost: a\r\n${last ? 'connection: close\r\n' : ''}content-length: ${body.length}\r\n\r\n${body}`;
  };
  const many = Array(300_000).fill(1);
  expect((await service.exchange(post(many) + post([2]) + post([3], true))).match(/\{.*?\}/g)).toEqual(
    [1, 2, 3].map((value) => `{"result":${value}}`),
  );

  beginEndlessJob(service);
  await service.reaches('numserve_busy_workers', 1);
  const socket = connect(service.port, '127.0.0.1');
  socket.write(post(many).repeat(3));
  await service.reaches('numserve_queue_depth', 3);
  socket.destroy();
  await service.reaches('numserve_waiting_requests', 0);
});
