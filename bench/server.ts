import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { Agent, type IncomingMessage, request } from 'node:http';
import { type AddressInfo, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { freeChunk } from '../routes/problems/discard.js';
import type { Body } from './data.js';

const START_ATTEMPTS = 600;

/** Both sides let OpenBLAS pick its own kernel, and give it one thread. */
export const ENVIRONMENT: NodeJS.ProcessEnv = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('OPENBLAS_'))),
  OPENBLAS_NUM_THREADS: '1',
};

export interface Reply {
  readonly status: number;
  readonly bytes: Buffer;
  /** From the first byte sent to the last received. */
  readonly ms: number;
  /** From `Server-Timing`. */
  readonly computeMs: number;
}

interface CallOptions {
  readonly signal?: AbortSignal;
  /** Keeping a large answer costs this client more time than sending it costs the server. */
  readonly discard?: boolean;
}

/** A process that serves on loopback. */
export class Server {
  private readonly agent = new Agent({ keepAlive: true });

  constructor(
    readonly url: string,
    readonly child: ChildProcess,
  ) {}

  async call(path: string, body?: Body, { signal, discard }: CallOptions = {}): Promise<Reply> {
    const started = performance.now();
    const sent = request(this.url + path, {
      method: body ? 'POST' : 'GET',
      headers: body && { 'content-type': body.type },
      agent: this.agent,
      signal,
    });
    const [reply]: IncomingMessage[] = await once(sent.on('error', () => {}).end(body?.bytes), 'response');
    const chunks: Buffer[] = [];
    await once(
      reply.on('data', (chunk) => (discard && reply.statusCode === 200 ? freeChunk(reply, chunk) : chunks.push(chunk))),
      'end',
    );
    const ms = performance.now() - started;
    const computeMs = Number(/compute;dur=([\d.]+)/.exec(`${reply.headers['server-timing']}`)?.[1]);
    // Joined only on demand, because joining a large reply would hold up the requests that are being timed meanwhile.
    return {
      ms,
      computeMs,
      status: reply.statusCode ?? 0,
      get bytes(): Buffer {
        return Buffer.concat(chunks);
      },
    };
  }

  async run(route: string, body: Body, options?: CallOptions): Promise<Reply> {
    const reply = await this.call(`/v1/${route}`, body, options);
    if (reply.status !== 200) throw new Error(`${route} gave ${reply.status}: ${reply.bytes}`);
    return reply;
  }

  /** Resident bytes, now or at their peak. NaN where there is no /proc. */
  memory(field: 'VmRSS' | 'VmHWM' = 'VmRSS'): number {
    const file = `/proc/${this.child.pid}/status`;
    return existsSync(file)
      ? 1024 * Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(file, 'utf8'))?.[1])
      : NaN;
  }

  /** How far `work` raises the peak of resident memory. */
  async addedMemory(work: () => Promise<unknown>): Promise<number> {
    const before = this.memory();
    if (!Number.isNaN(before)) writeFileSync(`/proc/${this.child.pid}/clear_refs`, '5');
    await work();
    return this.memory('VmHWM') - before;
  }

  async stop(): Promise<void> {
    this.agent.destroy();
    if (this.child.kill()) await once(this.child, 'exit');
  }
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

/** Runs `use` on a new process, which is given a free port in PORT. */
export async function withServer<T>(
  command: string[],
  env: NodeJS.ProcessEnv,
  use: (server: Server) => Promise<T>,
): Promise<T> {
  const port = await freePort();
  const child = spawn(command[0], command.slice(1), {
    env: { ...ENVIRONMENT, ...env, PORT: `${port}` },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const server = new Server(`http://127.0.0.1:${port}`, child);
  try {
    for (let attempt = 0; !(await server.call('/readyz').catch(() => undefined)); attempt++) {
      if (attempt === START_ATTEMPTS || child.exitCode !== null) throw new Error(`${command.join(' ')} did not start`);
      await sleep(50);
    }
    return await use(server);
  } finally {
    await server.stop();
  }
}

/** What `npm start` gives to Node. */
const START_ARGUMENTS: string[] = JSON.parse(readFileSync('package.json', 'utf8')).scripts.start.split(' ').slice(1);

export function withService<T>(use: (service: Server) => Promise<T>, ...flags: string[]): Promise<T> {
  return withServer([process.execPath, ...START_ARGUMENTS, '--host=127.0.0.1', '--log-level=warn', ...flags], {}, use);
}

/** What a Python script prints as JSON, or undefined if it cannot run. */
export function python<T>(script: string, ...args: string[]): T | undefined {
  const { status, stdout } = spawnSync('python3', ['-B', script, ...args], { env: ENVIRONMENT, encoding: 'utf8' });
  return status === 0 ? JSON.parse(stdout) : undefined;
}
