import { ROUTINES } from '../../schemas/routines/index.js';
import { TINY_BODY_BYTES } from '../../workers/inline.js';
import type { BuiltApp } from '../app.js';
import type { Settings } from '../settings.js';
import { headOf, overLoopback } from './loopback.js';

/** By then V8 has optimised what all requests share. */
const REQUESTS = 8000;
const CONNECTIONS = 16;
/** For the last replies. */
const MARGIN_MS = 1000;

/** V8 throws compiled code away when it meets a new shape of object, unless it has met several already. */
const HEADERS = [
  '',
  'accept: */*',
  'user-agent: numserve',
  'accept-encoding: identity',
  'connection: keep-alive',
  'x-request-id: 1',
];
/** Numbers in a list that a worker takes, and that comes and goes in several pieces. */
const LONG_LIST = 8000;
const ROUNDS_TO_A_LONG_LIST = 2;

interface Line {
  readonly head: string;
  readonly body: Buffer;
}

function scriptFor(key: string | undefined): Line[] {
  const common = ['content-type: application/json', key && `authorization: Bearer ${key}`];
  const script: Line[] = [];
  const add = (path: string, args: object): void => {
    const body = Buffer.from(JSON.stringify(args));
    const headers = [HEADERS[script.length % HEADERS.length], ...common].filter(Boolean);
    script.push({ body, head: headOf(`/v1/${path}`, body, `${headers.join('\r\n')}\r\n`) });
  };
  add('sorting/sort?format=npy', { x: Array.from({ length: LONG_LIST }, (_, at) => Math.sin(at)) });
  for (let round = 0; round < ROUNDS_TO_A_LONG_LIST; round++)
    for (const { id, example } of ROUTINES.values()) add(id, example);
  return script;
}

/**
 * Sends the routines' examples through the app, and leaves no trace of them in its logs or metrics. Otherwise a new
 * replica answers at half its speed for a second, while V8 compiles. A rate limit would count them, and leaves no
 * need for that speed.
 */
export async function rehearseRequests({ app, metrics }: BuiltApp, settings: Settings): Promise<void> {
  const { warmUpMs, rateLimit, apiKeys, logLevel } = settings;
  if (warmUpMs === 0 || rateLimit > 0) return;
  const script = scriptFor(apiKeys[0]);
  await app.ready();
  const until = performance.now() + warmUpMs;
  let sent = 0;
  app.log.level = 'silent';
  try {
    await overLoopback(app.server, CONNECTIONS, warmUpMs + MARGIN_MS, async (post, connection) => {
      while (sent < REQUESTS && performance.now() < until) {
        const { head, body } = script[sent++ % script.length];
        // Half of the connections stay on the shortcut, which a long list would take them off.
        if (connection % 2 === 0 || body.length <= TINY_BODY_BYTES) await post(head, body);
      }
    });
  } finally {
    app.log.level = logLevel;
    metrics.forgetRequests();
  }
}
