import { spawn } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { request as httpRequest } from 'node:http';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import supertest from 'supertest';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { writeNpy } from '../../src/formats/npy.js';
import { writeNpz } from '../../src/formats/npz.js';
import { randomArray } from './arrays.js';
import { ROOT } from './environment.js';
import { createRandom } from './random.js';

export const MAIN = `${ROOT}/dist/server/main.js`;
export const CLEAN_ENVIRONMENT = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(NUMSERVE_|OTEL_|HOST$|PORT$|LOG_LEVEL$)/.test(name)),
);
/** For `expect.poll`, which waits for a state that the service reports. The time only catches a hang. */
export const PATIENTLY = { timeout: 60_000, interval: 10 };

async function launch(settings: Record<string, string | number>, nodeFlags: string[], env = {}) {
  const flags = Object.entries({ port: 0, workers: 1, backend: 'embedded', 'warm-up-ms': 0, ...settings }).map(
    ([flag, value]) => `--${flag}=${value}`,
  );
  const child = spawn(process.execPath, [...nodeFlags, MAIN, ...flags], {
    env: { ...CLEAN_ENVIRONMENT, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const warnings = [];
  createInterface(child.stderr).on('line', (line) => console.error(warnings[warnings.push(line) - 1]));
  const exited = once(child, 'close').then(([code, signal]) => code ?? signal);
  const log = [];
  const events = new EventEmitter();
  createInterface(child.stdout).on('line', (line) => events.emit('line', log.push(JSON.parse(line))));
  const logged = async (matches) => {
    while (!log.some(matches)) {
      if (!Array.isArray(await Promise.race([once(events, 'line'), exited]))) throw new Error('the service has exited');
    }
    return log.find(matches);
  };
  const port = Number(/:(\d+)$/.exec((await logged(({ msg }) => msg.includes('listening at'))).msg)[1]);
  const url = `http://127.0.0.1:${port}`;
  const api = supertest(url);

  /** Starts a POST, and leaves its body to the caller. */
  const open = (route: string, headers = {}) => {
    const request = httpRequest(`${url}/v1/${route}`, { method: 'POST', headers, agent: false });
    const reply = once(request, 'response').then(async ([response]) => {
      const bytes = Buffer.concat(await response.toArray());
      const isJson = /json/.test(response.headers['content-type']);
      return {
        status: response.statusCode,
        headers: response.headers,
        bytes,
        body: isJson ? JSON.parse(bytes) : undefined,
      };
    });
    // A request that a test abandons has no reply.
    reply.catch(() => {});
    return { request: request.on('error', () => {}), reply };
  };
  const begin = (route: string, body: string | Buffer, type?: string, headers = {}) => {
    const opened = open(route, { ...(type && { 'content-type': type }), ...headers });
    opened.request.end(body);
    return opened;
  };
  const metric = async (name: string) => {
    const line = (await api.get('/metrics')).text.split('\n').find((text) => text.startsWith(`${name} `));
    return Number(line?.slice(name.length) ?? 0);
  };
  return {
    api,
    url,
    port,
    child,
    exited,
    log,
    warnings,
    logged,
    open,
    begin,
    metric,
    json: (route: string, body: object) => api.post(`/v1/${route}`).send(body),
    send: (...args: Parameters<typeof begin>) => begin(...args).reply,
    reaches: (name: string, value: number) => expect.poll(() => metric(name), PATIENTLY).toBe(value),
    /** Writes `text` to a bare socket, and gives all that comes back. */
    async exchange(text: string) {
      const socket = connect(port, '127.0.0.1');
      socket.write(text);
      return Buffer.concat(await socket.toArray()).toString();
    },
    stop() {
      child.kill('SIGKILL');
      return exited;
    },
  };
}

export type Service = Awaited<ReturnType<typeof launch>>;

/** The built command, as a process of its own, for one test. Settings are its flags. */
export async function startService(settings = {}, nodeFlags: string[] = [], env = {}) {
  const service = await launch(settings, nodeFlags, env);
  onTestFinished(service.stop);
  return service;
}

/** The same, for a whole file or suite. */
export function useService(settings = {}, nodeFlags: string[] = []) {
  const service = {} as Service;
  beforeAll(async () => void Object.assign(service, await launch(settings, nodeFlags)));
  afterAll(() => service.stop());
  return service;
}

export function expectProblem({ status, headers, body }, expected: number, text: string | RegExp = '') {
  const [state, code, title] =
    expected === 422
      ? ['LINALG_ERROR', -2, 'Algebra Error']
      : expected >= 500
        ? ['LINALG_INTERNAL_ERROR', -3, 'Internal Error']
        : ['LINALG_VALUE_ERROR', -1, 'Value Error'];
  expect(body).toMatchObject({
    status: expected,
    state,
    code,
    title,
    request_id: headers['x-request-id'],
    message: expect.any(String),
  });
  expect(body.message).toMatch(text);
  expect([status, headers['content-type'].split(';')[0]]).toEqual([expected, 'application/problem+json']);
  expect(body.detail).toBe(`[${body.where_at}] returned ${title}: ${body.message}`);
}

export const NPY = 'application/x-npy';
export const npyOf = (array) => Buffer.concat(writeNpy(array));
export const npzOf = (arrays) => Buffer.concat(writeNpz(new Map(Object.entries(arrays))));
export const randomNpy = (...shape: number[]) => npyOf(randomArray(createRandom(), 'float64', shape));

/** A body too large for the main thread to take. */
export const forWorker = () => randomNpy(100_000);

let endless: Buffer;

/** A job that keeps a worker for minutes, in many short steps: one matrix, factored again for each of a stack of vectors. */
export function beginEndlessJob(service: Service, query = '') {
  const random = createRandom();
  const b = { dtype: 'int8', shape: [12_000, 500], data: new Int8Array(6e6) };
  endless ??= npzOf({ a: randomArray(random, 'float64', [1, 500, 500]), b });
  return service.begin(`linalg/solve${query}`, endless);
}
