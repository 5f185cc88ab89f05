import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, it, onTestFinished } from 'vitest';
import { lacksCommand, ROOT } from '../helpers/environment.js';
import { PATIENTLY, randomNpy, startService } from '../helpers/service.js';

/** Bounds the load, whatever else happens. */
const MOST_REQUESTS_EACH = 20_000;

async function freePorts(count: number) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

it.skipIf(lacksCommand('haproxy', '-v'))(
  'a rolling restart behind the committed configuration loses no request',
  async () => {
    const [front, stats, ...ports] = await freePorts(4);
    const start = (port: number) => startService({ port, 'drain-delay-ms': 3000, 'log-level': 'warn' });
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
  },
);
