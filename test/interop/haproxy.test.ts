import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it, onTestFinished } from 'vitest';
import { lacksCommand, ROOT } from '../helpers/environment.js';
import { PATIENTLY, randomNpy, startService } from '../helpers/service.js';
import { openWire, requestText } from '../helpers/wire.js';

/** Bounds the load, whatever else happens. */
const MOST_REQUESTS_EACH = 20_000;

async function freePorts(count: number) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

async function startCluster(settings: object) {
  const [front, stats, ...ports] = await freePorts(4);
  const start = (port: number) => startService({ port, ...settings });
  const replicas = await Promise.all(ports.map(start));
  const addresses = { FRONT: front, STATS: stats, REPLICA_1: ports[0], REPLICA_2: ports[1] };
  const env = {
    ...process.env,
    ...Object.fromEntries(Object.entries(addresses).map(([name, port]) => [name, `127.0.0.1:${port}`])),
  };
  const proxy = spawn('haproxy', ['-db', '-f', `${ROOT}/deploy/haproxy.cfg`], { env, stdio: 'ignore' });
  onTestFinished(() => void proxy.kill('SIGKILL'));
  const upCount = async () =>
    (await (await fetch(`http://127.0.0.1:${stats}/;csv`)).text())
      .split('\n')
      .filter((line) => /^replicas,replica.*,UP,.*,L7OK,/.test(line)).length;
  await expect.poll(upCount, PATIENTLY).toBe(2);
  return { front, replicas, start };
}

const lacksHaproxy = lacksCommand('haproxy', '-v');

it.skipIf(lacksHaproxy)("a client's own X-Forwarded-For does not free it from the rate limit", async () => {
  const { front } = await startCluster({ 'rate-limit': 1, 'trust-proxy': 'loopback' });
  const statuses = [];
  for (const from of ['192.0.2.1', '192.0.2.2', '192.0.2.3', '192.0.2.4'])
    statuses.push((await fetch(`http://127.0.0.1:${front}/v1/info`, { headers: { 'x-forwarded-for': from } })).status);
  // Each of the two replicas counts for itself.
  expect(statuses.filter((status) => status === 429).length).toBeGreaterThanOrEqual(2);
});

it.skipIf(lacksHaproxy)('an idle connection outlasts the time for a request, as its reply said', async () => {
  const { front } = await startCluster({ 'keep-alive-ms': 600_000 });
  const { ask } = await openWire(front);
  const request = requestText('/v1/stats/mean', '{"x": [1, 3]}');
  expect(await ask(request)).toMatch(/^keep-alive: timeout=75\r$/im);
  await sleep(11_000);
  expect(await ask(request)).toMatch('{"result":2}');
});

it.skipIf(lacksHaproxy)('a rolling restart behind the committed configuration loses no request', async () => {
  const { front, replicas, start } = await startCluster({ 'drain-delay-ms': 3000, 'log-level': 'warn' });
  const statuses = new Map();
  let loading = true;
  // The proxy can send a small body again, but not a large one.
  const clients = ['{"a": [[1, 2], [3, 4]]}', randomNpy(40, 40), randomNpy(200, 200), randomNpy(300, 300)].map(
    async (body) => {
      for (let sent = 0; loading && sent < MOST_REQUESTS_EACH; sent++) {
        const reply = fetch(`http://127.0.0.1:${front}/v1/linalg/pinv?outputs=rank`, { method: 'POST', body });
        const outcome = await reply
          .then(async (answer) => ((await answer.json()).rank ? 'answered' : answer.status))
          .catch(String);
        statuses.set(outcome, (statuses.get(outcome) ?? 0) + 1);
      }
    },
  );
  const answeredBy = (replica) =>
    expect
      .poll(() => replica.metric('numserve_requests_total{routine="linalg/pinv",status="200"}'), PATIENTLY)
      .toBeGreaterThan(20);
  try {
    for (const replica of replicas) {
      await answeredBy(replica);
      replica.child.kill('SIGTERM');
      expect(await replica.exited).toBe(0);
      await answeredBy(await start(replica.port));
    }
  } finally {
    loading = false;
    await Promise.all(clients);
  }
  expect([...statuses.keys()]).toEqual(['answered']);
});
