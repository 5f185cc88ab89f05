// The oracle is the same command with the shortcut off, where Node's parser and Fastify see every request.
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createRandom } from '../helpers/random.js';
import { PATIENTLY, randomNpy, type Service, startService, useService } from '../helpers/service.js';
import { AMBIGUOUS, ANSWER, JSON_LINE, LEFT, list, mean, plus, TAKEN, TRIED } from '../helpers/tiny-requests.js';
import { openWire, requestText } from '../helpers/wire.js';

/** Has the service tell, in a header of `/healthz?seen`, how many other requests have reached Node's server. */
const SPY = `import { subscribe } from 'node:diagnostics_channel';
let seen = 0;
subscribe('http.server.request.start', ({ request, response }) =>
  request.url === '/healthz?seen' ? response.setHeader('x-seen', seen) : seen++);`;
const SPYING = ['--import', `data:text/javascript,${encodeURIComponent(SPY)}`];

const steady = (reply: string) =>
  reply
    .replace(/[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g, 'UUID')
    .replace(/dur=\d+(\.\d{1,3})?/g, 'dur=MS')
    .replace(/Date: \w{3}, \d\d \w{3} \d{4} [\d:]{8} GMT/, 'Date');

/** The replies to each of `texts` in turn, on one connection. */
async function converse({ port }: Service, ...texts: string[]) {
  const wire = await openWire(port);
  const replies = [];
  for (const text of texts) replies.push(steady(await wire.ask(text)));
  wire.socket.destroy();
  return replies;
}

/** How many requests reach Node's server during `work`. */
async function seenByNode({ api }: Service, work: () => Promise<unknown>) {
  const count = async () => Number((await api.get('/healthz?seen')).headers['x-seen']);
  const before = await count();
  await work();
  return (await count()) - before;
}

/** A connection that is known to be on the shortcut. On a busy machine, one can miss it by being slow to speak. */
async function onShortcut(service: Service, request = mean()) {
  for (let tries = 0; tries < 20; tries++) {
    let wire: Awaited<ReturnType<typeof openWire>>;
    const seen = await seenByNode(service, async () => {
      wire = await openWire(service.port);
      await wire.ask(request);
    });
    onTestFinished(() => void wire.socket.destroy());
    if (seen === 0) return wire;
  }
  throw new Error('no connection took the shortcut');
}

describe('against the way through Node and Fastify', () => {
  const fast = useService({ 'stall-timeout-ms': 500 }, SPYING);
  const plain = useService({ 'stall-timeout-ms': 500, shortcut: 'off' }, SPYING);

  it('answers each kind of tiny job by itself, with the same bytes', async () => {
    const wire = await onShortcut(fast);
    const [replies, expected] = [[], []];
    const ours = await seenByNode(fast, async () => {
      for (const request of TAKEN) replies.push(steady(await wire.ask(request)));
    });
    const theirs = await seenByNode(plain, async () => expected.push(...(await converse(plain, ...TAKEN))));
    expect(replies).toEqual(expected);
    expect(replies.filter((reply) => !reply.startsWith('HTTP/1.1 200'))).toEqual([]);
    expect([ours, theirs]).toEqual([0, TAKEN.length]);
  });

  it('leaves every other request to them, whether or not it is the first on its connection', async () => {
    for (const request of [...LEFT, ...AMBIGUOUS]) {
      for (const texts of [[request], [mean(), request]])
        expect(await converse(fast, ...texts), request.slice(0, 200)).toEqual(await converse(plain, ...texts));
    }
  });

  it('gives the same reply to a head with any one byte changed, added or dropped', async () => {
    const { below, pick } = createRandom();
    const request = mean([JSON_LINE, 'x-request-id: a1', 'connection: keep-alive', 'accept: */*'], '?dim=1');
    const mutate = () => {
      const at = below(request.indexOf('\r\n\r\n') + 4);
      const byte = below(2) ? pick([...'\r\n \t:;,%0\0']) : String.fromCharCode(below(256));
      return request.slice(0, at) + pick([byte, byte + request[at], '']) + request.slice(at + 1);
    };
    const statuses = new Set();
    const compare = async (text: string) => {
      const [ours, theirs] = await Promise.all([converse(fast, text), converse(plain, text)]);
      expect(ours, JSON.stringify(text)).toEqual(theirs);
      statuses.add(ours[0].slice(9, 12));
    };
    for (let round = 0; round < 20; round++) await Promise.all(Array.from({ length: 60 }, mutate).map(compare));
    expect([...statuses]).toEqual(expect.arrayContaining(['200', '400', '404', '415']));
  });

  it('keeps replies whole and in order, however requests are cut or run together', async () => {
    const { below, pick } = createRandom();
    const session = async () => {
      const requests = Array.from({ length: 6 }, () => pick(below(6) ? TAKEN : TRIED));
      const wire = await openWire(fast.port);
      for (const request of requests) {
        const cut = pick([request.length, request.indexOf('\r\n\r\n') + 4, below(request.length)]);
        for (const piece of [request.slice(0, cut), request.slice(cut)]) {
          wire.send(piece);
          if (below(5)) await sleep(2);
        }
      }
      for (const expected of await converse(plain, ...requests)) expect(steady(await wire.next())).toBe(expected);
      wire.socket.destroy();
    };
    for (let round = 0; round < 80; round++) await session();
  });

  it('answers a client that half-closes after its request', async () => {
    for (const request of [mean(), TRIED[0], plus('connection: close'), mean().slice(0, -3)]) {
      const [ours, theirs] = await Promise.all(
        [fast, plain].map(async ({ port }) => {
          const wire = await openWire(port);
          wire.socket.end(request);
          return [steady(await wire.next()), await wire.next()];
        }),
      );
      expect(ours).toEqual(theirs);
      expect(ours).toEqual([expect.stringMatching(/^HTTP/), 'closed']);
    }
  });

  it('times out a silent connection, half a head and half a body', async () => {
    const compare = async (texts: string[]) => {
      const [ours, theirs] = await Promise.all([converse(fast, ...texts), converse(plain, ...texts)]);
      expect(ours).toEqual(theirs);
      expect(ours.at(-1)).toMatch(/^HTTP\/1.1 408/);
    };
    await Promise.all([[''], [mean(), mean().slice(0, 30)], [mean(), mean().slice(0, -3)]].map(compare));
  });

  it('takes a large upload after tiny ones', async () => {
    const large = requestText('/v1/stats/var', randomNpy(1e6).toString('latin1'), ['content-type: application/x-npy']);
    expect(await converse(fast, mean(), large, mean(), large)).toEqual(
      await converse(plain, mean(), large, mean(), large),
    );
  });

  it('loses nothing to a client that reads late, and holds nothing for one that leaves', async () => {
    const [request, count] = [requestText('/v1/stats/cumsum?format=npy', list(2000)), 600];
    const [expected] = await converse(plain, request);
    const fill = async () => {
      const wire = await onShortcut(fast);
      wire.socket.pause();
      for (let sent = 0; sent < count; sent++) {
        wire.send(request);
        await sleep(1);
      }
      return wire;
    };
    const [late, leaving] = [await fill(), await fill()];
    leaving.socket.resetAndDestroy();
    late.socket.resume();
    for (let read = 0; read < count; read++) expect(steady(await late.next())).toBe(expected);
    for (const gauge of ['pending_bytes', 'waiting_requests']) await fast.reaches(`numserve_${gauge}`, 0);
  });
});

it('logs and counts each request once, as Fastify does', async () => {
  const requests = [plus('x-request-id: first'), TAKEN[3], TRIED[0], plus('x-request-id: last')];
  const records = [];
  for (const shortcut of ['on', 'off']) {
    const service = await startService({ shortcut });
    await converse(service, ...requests);
    await service.logged(({ request_id }) => request_id === 'last');
    const lines = service.log
      .filter(({ request_id }) => request_id)
      .map((line) => steady(JSON.stringify(line)).replace(/"(time|pid|ms|decode|compute|encode)":[\d.]+/g, '$1'));
    const { text } = await service.api.get('/metrics');
    records.push({ lines, counts: text.match(/^numserve_(requests_total|\w+_count|pending_bytes|waiting).*/gm) });
  }
  expect(records[0]).toEqual(records[1]);
  expect(records[0].lines).toHaveLength(requests.length);
});

it('asks each request for its key', async () => {
  const service = await startService({ 'api-keys': 'one,two' }, SPYING);
  for (const lines of [
    [],
    ['authorization: Bearer three'],
    ['authorization: Bearer no', 'authorization: Bearer one'],
  ]) {
    const wire = await onShortcut(service, plus('authorization: Bearer two'));
    expect(await wire.ask(plus(...lines))).toMatch(/^HTTP\/1.1 401/);
  }
});

it.each([
  [{ 'rate-limit': 1 }, mean(), 429],
  [{ 'max-body-bytes': 16 }, requestText('/v1/stats/mean', list(9)), 413],
  [{ 'max-pending-bytes': 16 }, requestText('/v1/stats/mean', list(9)), 503],
  [{ 'max-result-bytes': 16 }, requestText('/v1/stats/cumsum', list(9)), 413],
])('holds to %j', async (settings, request, status) => {
  const replies = await converse(await startService(settings), mean(), request);
  expect(replies).toEqual([expect.stringMatching(ANSWER), expect.stringContaining(`HTTP/1.1 ${status}`)]);
});

it('at shutdown, finishes a request that has begun, refuses a new one, and closes an idle connection', async () => {
  const service = await startService({}, SPYING);
  const [begun, late, idle] = [await onShortcut(service), await onShortcut(service), await onShortcut(service)];
  begun.send(mean().slice(0, -3));
  // The service has read those bytes by the time that it answers later ones.
  await idle.ask(mean());
  service.child.kill('SIGTERM');
  await expect.poll(async () => (await service.api.get('/readyz')).status, PATIENTLY).toBe(503);
  expect(await late.ask(mean())).toMatch(/^HTTP\/1.1 503.*connection: close/s);
  expect(await begun.ask(mean().slice(-3))).toMatch(ANSWER);
  expect([await idle.next(), await service.exited]).toEqual(['closed', 0]);
});
