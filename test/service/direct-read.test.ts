import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { BodyReceiver } from '../../routes/receive.js';
import { rehearseUploads } from '../../server/rehearsal/uploads.js';
import { resolveSettings } from '../../server/settings.js';
import { Admission, Ticket } from '../../workers/admission.js';
import { Buffers } from '../../workers/buffers.js';
import { createRandom } from '../helpers/random.js';
import { useService } from '../helpers/service.js';

const isSupported = process.platform !== 'win32' && Number.parseInt(process.versions.node, 10) <= 24;
const digest = (bytes) => createHash('sha1').update(bytes).digest('hex');
const head = (path: string, length: number, more = '') =>
  `POST ${path} HTTP/1.1\r\nhost: x\r\ncontent-length: ${length}\r\n${more}\r\n`;

/** A server that replies with each body's digest, and counts the bytes that came to it as events. */
async function startDigester(readsDirectly: boolean) {
  const settings = resolveSettings({});
  const service = { settings, buffers: new Buffers(), readsDirectly };
  const seen = { asEvents: 0, port: 0 };
  const server = createServer((request, reply) => {
    request.on('data', (chunk) => (seen.asEvents += chunk.length));
    new BodyReceiver(request, Number(request.headers['content-length']), new Ticket(new Admission(settings)), service, {
      onBody: (body) => reply.end(`<${digest(body)}>`),
      onRefusal: () => reply.destroy(),
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  seen.port = server.address().port;
  return seen;
}

describe.skipIf(!isSupported)('direct reads', () => {
  it.each([true, false])('bring pipelined bodies whole, however they are cut (on: %s)', async (readsDirectly) => {
    const random = createRandom();
    const noise = Buffer.from(Uint32Array.from({ length: 3 << 20 }, random.bits).buffer);
    const lengths = [9 << 20, 0, 1, 65_536, 196_608, 196_609, 262_145, (4 << 20) + 131_073];
    for (let more = 0; more < 20; more++) lengths.push(random.below(2 << 20));
    const bodies = lengths.map((length, at) => noise.subarray(at, at + length));
    const stream = Buffer.concat(bodies.flatMap((body) => [Buffer.from(head('/', body.length)), body]));
    const server = await startDigester(readsDirectly);
    const socket = connect(server.port, '127.0.0.1');
    const replies = socket.toArray();
    for (let at = 0, size = 0; at < stream.length; at += size) {
      size = 1 + random.below(random.pick([100, 100_000, 5_000_000]));
      await new Promise((written) => socket.write(stream.subarray(at, at + size), written));
    }
    socket.write(head('/', 0, 'connection: close\r\n'));
    const digests = [...`${Buffer.concat(await replies)}`.matchAll(/<(\w+)>/g)].map(([, found]) => found);
    expect(digests).toEqual([...bodies, Buffer.alloc(0)].map(digest));
    expect(server.asEvents < lengths.reduce((sum, length) => sum + length)).toBe(readsDirectly);
  });

  it('pass the rehearsal that the command holds as it starts', () =>
    expect(rehearseUploads()).resolves.toBeUndefined());
});

describe('a large upload', () => {
  const service = useService({ 'stall-timeout-ms': 1000 });
  const route = '/v1/stats/mean?dtype=uint8&format=plain';
  const raw = 'content-type: application/octet-stream\r\n';
  const ones = Buffer.alloc(6 << 20, 1);

  it('keeps text that looks like a request as data', async () => {
    const inner = head('/v1/nowhere', 0).repeat(100_000);
    const text = await service.exchange(
      `${head(route, inner.length, raw)}${inner}${head(route, 1, `${raw}connection: close\r\n`)}A`,
    );
    const mean = Buffer.from(inner).reduce((sum, byte) => sum + byte) / inner.length;
    expect(text.match(/HTTP\/1.1 \d+/g)).toEqual(['HTTP/1.1 200', 'HTTP/1.1 200']);
    expect([...text.matchAll(/"result":([\d.]+)/g)].map(([, value]) => Number(value))).toEqual([mean, 65]);
  });

  it.each([
    ['stalls', 408, () => {}],
    ['ends', 400, (socket) => socket.end()],
  ])('that %s a byte short is refused', async (_, status, finish) => {
    const socket = connect(service.port, '127.0.0.1');
    socket.write(head(route, ones.length + 1, raw));
    socket.write(ones);
    finish(socket);
    expect(`${Buffer.concat(await socket.toArray())}`).toMatch(`HTTP/1.1 ${status}`);
    await service.reaches('numserve_pending_bytes', 0);
  });

  it('that is reset on the way holds nothing, and spoils no other', async () => {
    for (let turn = 0; turn < 20; turn++) {
      const socket = connect(service.port, '127.0.0.1');
      socket.write(head(route, 2 * ones.length, raw));
      await new Promise((written) => socket.write(ones.subarray(turn << 18), written));
      socket.resetAndDestroy();
    }
    expect((await service.send(route.slice(4), ones, 'application/octet-stream')).body).toEqual({ result: 1 });
    await service.reaches('numserve_pending_bytes', 0);
  });
});
