import { once } from 'node:events';
import { connect } from 'node:net';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { beginEndlessJob, expectProblem, forWorker, startService, useService } from '../helpers/service.js';

const service = useService();
const SMALL = '{"x": [1, 3]}';
const head = (lines: string[], length: number, version = '1.1') =>
  [`POST /v1/stats/mean?format=plain HTTP/${version}`, ...lines, `content-length: ${length}`, '', ''].join('\r\n');

it.each([
  ['text/plain, application/json, application/*+json, */*', 'application/json'],
  ['text/csv, application/json', 'application/json'],
  ['text/*, application/*', 'application/json'],
  ['text/plain;q=0.5, application/json;charset=utf-8;q=0.5', 'application/json'],
  ['text/html, image/gif, *; q=.2, */*; q=.2', 'application/json'],
  ['application/json;q=0.9, text/csv', 'text/csv'],
  ['application/x-npy, */*', 'application/x-npy'],
  ['application/json;q=0, text/plain', 'text/plain'],
])('Accept: %s gives %s', async (accept, type) => {
  const { headers } = await service.send('linalg/svd', '{"a": [[1, 2], [3, 4]]}', 'application/json', { accept });
  expect(headers['content-type'].split(';')[0]).toBe(type);
});

it.each([
  ['Identity', SMALL],
  ['', SMALL],
  ['GZIP', gzipSync(SMALL)],
  ['identity, gzip', gzipSync(SMALL)],
])('reads the Content-Encoding %j', async (encoding, body) => {
  const reply = await service.send('stats/mean', body, 'application/json', { 'content-encoding': encoding });
  expect(reply.body).toEqual({ result: 2 });
});

it.each([
  [[], '1.1', 400],
  [['host: a', 'HOST: b'], '1.1', 400],
  [['host: a', 'host: a'], '1.0', 400],
  [[], '1.0', 200],
  [['host: a', 'expect: 100-continue'], '1.0', 200],
])('%j in HTTP/%s is first answered with %i', async (lines, version, status) => {
  const reply = await service.exchange(head([...lines, 'connection: close'], SMALL.length, version) + SMALL);
  expect(reply).toMatch(new RegExp(`^HTTP/1.1 ${status} `));
  expect(reply).toContain(status === 200 ? '{"result":2}' : 'Host headers');
});

describe('a client that half-closes after its request', () => {
  const halfClose = (port: number, body: string | Buffer, version?: string) => {
    const socket = connect(port, '127.0.0.1');
    socket.write(head(['host: a'], body.length, version));
    return socket.end(body);
  };

  it.each(['1.1', '1.0'])('gets its reply in HTTP/%s, from any thread', async (version) => {
    for (const body of [SMALL, forWorker()]) {
      const reply = Buffer.concat(await halfClose(service.port, body, version).toArray()).toString();
      expect(reply).toMatch(/HTTP\/1.1 200 .*\{"result":/s);
    }
  });

  it('gets it after a long wait too', async () => {
    const busy = await startService();
    const blocker = beginEndlessJob(busy);
    await busy.reaches('numserve_busy_workers', 1);
    const socket = halfClose(busy.port, forWorker());
    await once(socket, 'readable');
    blocker.request.destroy();
    expect(Buffer.concat(await socket.toArray()).toString()).toMatch(/^HTTP\/1.1 100 Continue\r\n\r\nHTTP\/1.1 200 /);
  });
});

it('keeps an idle connection for as long as it is told', async () => {
  const brief = await startService({ 'keep-alive-ms': 1000 });
  expect(await brief.exchange('GET /healthz HTTP/1.1\r\nhost: a\r\n\r\n')).toMatch(/^keep-alive: timeout=1\r$/im);
  const { headers } = await service.send('stats/mean', SMALL, undefined, { connection: 'keep-alive' });
  expect(headers['keep-alive']).toBe('timeout=75');
});

it('refuses an encoding that it does not read', async () => {
  expectProblem(await service.send('stats/mean', SMALL, undefined, { 'content-encoding': 'gzip, br' }), 415, 'gzip');
});
