import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { npyFile } from '../helpers/files.js';
import { expectProblem, NPY, randomNpy, startService, useService } from '../helpers/service.js';

describe('size and work', () => {
  const service = useService({ 'max-body-bytes': '2MiB', 'max-flops': 1e9 });

  it('a body is held to the limit, whether declared, chunked or compressed', async () => {
    const large = Buffer.alloc(3 << 20, ' ');
    expectProblem(await service.send('stats/var', large), 413, 'NUMSERVE_MAX_BODY_BYTES');
    expectProblem(
      await service.send('stats/var', large, 'text/csv', { 'transfer-encoding': 'chunked' }),
      413,
      'NUMSERVE_MAX_BODY_BYTES',
    );
    expectProblem(
      await service.send('stats/var', gzipSync(large), 'text/csv', { 'content-encoding': 'gzip' }),
      413,
      'decompressed',
    );
    await service.reaches('numserve_pending_bytes', 0);
  });

  it('a small compressed body that is large within the limit goes on to a worker', async () => {
    expect((await service.send('stats/mean?format=plain', gzipSync('2\n'.repeat(100_000)))).body).toEqual({
      result: 2,
    });
  });

  it('a client that reads only after sending all still gets its refusal', async () => {
    const socket = connect(service.port, '127.0.0.1').pause();
    socket.write(`POST /v1/stats/var HTTP/1.1\r\nhost: a\r\nconnection: close\r\ncontent-length: ${64 << 20}\r\n\r\n`);
    await new Promise((resolve, reject) =>
      socket.write(Buffer.alloc(64 << 20), (error) => (error ? reject(error) : resolve())),
    );
    expect(Buffer.concat(await socket.toArray()).toString()).toMatch(/^HTTP\/1.1 413 .*NUMSERVE_MAX_BODY_BYTES/s);
  });

  it('a client that asks first is invited only if there is room', async () => {
    const file = randomNpy(10_000);
    const invited = service.open('stats/var', { expect: '100-continue', 'content-length': file.length });
    await once(invited.request, 'continue');
    invited.request.end(file);
    expect((await invited.reply).status).toBe(200);
    const refused = service.open('stats/var', { expect: '100-continue', 'content-length': 3 << 20 });
    refused.request.on('continue', () => refused.request.destroy());
    expectProblem(await refused.reply, 413);
  });

  it.each([
    ['linalg/svd', randomNpy(200_000, 1), 'NUMSERVE_MAX_RESULT_BYTES'],
    ['stats/var?dim=1', JSON.stringify({ x: { shape: [0, 2e9], data: [] } }), 'NUMSERVE_MAX_RESULT_BYTES'],
    ['io/convert?format=plain', npyFile('|u1', '(500000000, 0)', Buffer.alloc(0)), 'NUMSERVE_MAX_RESULT_BYTES'],
    ['stats/cov', randomNpy(1, 100_000), 'NUMSERVE_MAX_RESULT_BYTES'],
    ['linalg/eig', randomNpy(400, 400), 'NUMSERVE_MAX_FLOPS'],
  ])('%s is refused from shapes alone', async (route, body, setting) => {
    expectProblem(await service.send(route, body), 413, setting);
  });

  it('deep nesting is refused, not followed', async () => {
    for (const key of ['x', 'dim'])
      expectProblem(await service.send('stats/var', `{"${key}": ${'['.repeat(1e6)}`), 400, 'deep');
    expectProblem(await service.send(`stats/var?axis=${'['.repeat(5000)}`, '1 2'), 400, 'deep');
  });
});

describe('stalls', () => {
  it('an upload or a head that stops gets 408', async () => {
    const service = await startService({ 'stall-timeout-ms': 200 });
    const { request, reply } = service.open('stats/var', { 'content-length': 100_000 });
    request.write('{"x": [');
    expectProblem(await reply, 408, 'stalled after 7 bytes');
    expect(await service.exchange('POST /v1/stats/var HTTP/1.1\r\nhost:')).toMatch(/^HTTP\/1.1 408 /);
    await service.reaches('numserve_pending_bytes', 0);
  });

  it.skipIf(process.platform !== 'linux')('a reply that is read slowly but steadily arrives whole', async () => {
    const service = await startService({ 'stall-timeout-ms': 1000 });
    const file = randomNpy(1_500_000);
    const socket = connect(service.port, '127.0.0.1').pause();
    socket.write(`POST /v1/io/convert?format=npy HTTP/1.1\r\nhost: a\r\nconnection: close\r\n`);
    socket.write(Buffer.concat([Buffer.from(`content-length: ${file.length}\r\n\r\n`), file]));
    const chunks = [];
    // At this pace the system would not ask the service for more in three times the limit.
    for await (const chunk of socket) if (chunks.push(chunk) < 24) await sleep(chunk.length / 400);
    expect(Buffer.concat(chunks).subarray(-file.length).equals(file)).toBe(true);
  });

  it('a reply that is not read is given up, with its bytes', async () => {
    const service = await startService({ 'stall-timeout-ms': 1000 });
    const file = randomNpy(4_000_000);
    const socket = connect(service.port, '127.0.0.1').pause();
    socket.write(
      `POST /v1/io/convert?format=npy HTTP/1.1\r\nhost: a\r\ncontent-type: ${NPY}\r\ncontent-length: ${file.length}\r\n\r\n`,
    );
    socket.write(file);
    await service.logged(({ route }) => route === '/v1/io/convert');
    expect(await service.metric('numserve_pending_bytes')).toBe(0);
    socket.destroy();
  });
});
