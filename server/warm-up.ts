import { once } from 'node:events';
import { Agent, type IncomingMessage, request } from 'node:http';
import Fastify from 'fastify';
import { requestLog } from '../routes/operations/request-log.js';
import { problems } from '../routes/problems/index.js';
import { routineRoutes } from '../routes/routines/index.js';
import { uploads } from '../routes/routines/uploads.js';
import type { Service } from '../routes/service.js';
import { ndArray } from '../src/array/nd-array.js';
import { writeNpz } from '../src/formats/npz.js';
import { Admission } from '../workers/admission.js';
import { resolveSettings } from './settings.js';

/** V8 has compiled the path of an upload after about this much has taken it. */
const [UPLOADS, VALUES] = [40, 500_000];
const ROUTE = '/v1/stats/var?format=npz';

async function post(url: string, body: Uint8Array, agent: Agent, signal: AbortSignal): Promise<void> {
  const sent = request(url, { method: 'POST', agent, signal }).on('error', () => {});
  const [reply]: IncomingMessage[] = await once(sent.end(body), 'response');
  await reply.toArray();
}

/**
 * Sends uploads to the routines for at most `mostMs`, since a new process's first few dozen would take half as long
 * again. They go to a listener of their own on loopback, so that no log, metric or rate limit counts them.
 */
export async function warmUp(service: Service, mostMs: number): Promise<void> {
  const settings = resolveSettings({});
  const quiet = { ...service, settings, admission: new Admission(settings) };
  const app = Fastify({ forceCloseConnections: true });
  const x = ndArray(
    'float64',
    [VALUES],
    new Float64Array(VALUES).map((_, at) => at),
  );
  const [body, agent] = [Buffer.concat(writeNpz(new Map([['x', x]]))), new Agent({ keepAlive: true })];
  const signal = AbortSignal.timeout(mostMs);
  try {
    await app.register(requestLog, {}).register(problems).register(uploads, quiet).register(routineRoutes, quiet);
    const origin = await app.listen({ host: '127.0.0.1', port: 0 });
    for (let sent = 0; sent < UPLOADS; sent++) await post(origin + ROUTE, body, agent, signal);
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    agent.destroy();
    await app.close();
  }
}
