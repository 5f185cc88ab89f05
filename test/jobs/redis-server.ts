import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { Redis } from 'ioredis';
import { onTestFinished } from 'vitest';
import { lacksCommand } from '../helpers/environment.js';
import { scratchFolder } from '../helpers/programs.js';

export const lacksRedis = lacksCommand('redis-server', '--version');
export const PASSWORD = 'password-of-redis';

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

/** A Redis for one test, with persistence and no eviction, as deploy/compose.yaml has it. */
export async function startRedis() {
  const [port, dir] = [await freePort(), scratchFolder()];
  const settings = { port, dir, bind: '127.0.0.1', requirepass: PASSWORD, appendonly: 'yes', save: '' };
  let child: ChildProcess;
  let exited: Promise<unknown>;
  const redis = {
    url: `redis://:${PASSWORD}@127.0.0.1:${port}`,
    async start() {
      child = spawn(
        'redis-server',
        Object.entries(settings).flatMap(([name, value]) => [`--${name}`, `${value}`]),
      );
      exited = once(child, 'close');
      for await (const line of createInterface(child.stdout)) if (line.includes('Ready to accept')) break;
      child.stdout.resume();
    },
    signal: (name) => child.kill(name),
    kill: () => child.kill('SIGKILL') && exited,
    /** Lends a connection. */
    async use(work) {
      const client = new Redis(redis.url);
      return Promise.resolve(work(client)).finally(() => client.disconnect());
    },
    /** Every key that is not BullMQ's. */
    jobKeys: () => redis.use(async (client) => (await client.keys('*')).filter((key) => /:(job|once):/.test(key))),
  };
  await redis.start();
  onTestFinished(redis.kill);
  return redis;
}
