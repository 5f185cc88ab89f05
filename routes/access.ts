import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import rateLimit from '@fastify/rate-limit';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { sendProblem } from './problem.js';
import type { RouteSettings } from './service.js';

/** Digests have one length, so comparing them tells nothing of a key's. */
function digest(key: string): Buffer {
  return createHash('sha256').update(key).digest();
}

/** Gives the place of a request's key in `apiKeys`, from 1, or 0 if it has none of them. */
export function createKeyFinder(apiKeys: readonly string[]): (request: Pick<IncomingMessage, 'headers'>) => number {
  const digests = apiKeys.map(digest);
  return ({ headers }) => {
    const offered = digest(/^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? '');
    return digests.reduce((found, known, at) => (timingSafeEqual(known, offered) ? at + 1 : found), 0);
  };
}

/** By the matched route where there is one, because the same route has many spellings as a URL. */
function isGuarded(request: FastifyRequest): boolean {
  return (request.routeOptions.url ?? request.url).startsWith('/v1');
}

/** The optional rate limit and API keys, for `/v1`. The limit comes first, so that it also slows the guessing of keys. */
export async function guardAccess(
  app: FastifyInstance,
  { apiKeys, rateLimit: perMinute }: RouteSettings,
): Promise<void> {
  const keyNumberOf = createKeyFinder(apiKeys);

  if (perMinute) {
    await app.register(rateLimit, { global: false });
    const count = app.createRateLimit({
      max: perMinute,
      timeWindow: 60_000,
      keyGenerator: (request) => keyNumberOf(request) || `at ${request.ip}`,
    });
    app.addHook('onRequest', (request, reply, done) => {
      if (!isGuarded(request)) return done();
      count(request).then((use) => {
        if (use.isAllowed || !use.isExceeded) return done();
        reply.header('retry-after', Math.max(use.ttlInSeconds, 1));
        sendProblem(reply, {
          status: 429,
          cause: 'rate',
          message: `more than ${perMinute} requests in a minute (NUMSERVE_RATE_LIMIT); wait as Retry-After says`,
        });
      }, done);
    });
  }

  if (apiKeys.length > 0) {
    app.addHook('onRequest', (request, reply, done) => {
      if (!isGuarded(request) || keyNumberOf(request) > 0) return done();
      reply.header('www-authenticate', 'Bearer');
      sendProblem(reply, {
        status: 401,
        cause: 'unauthorized',
        message: 'the API key is missing or wrong; send it as "Authorization: Bearer KEY"',
      });
    });
  }
}
