import { createHash, timingSafeEqual } from 'node:crypto';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import fp from 'fastify-plugin';
import { Refused } from '../problems/problem.js';

export interface KeyOptions {
  readonly apiKeys: readonly string[];
}

/** Digests have one length, so comparing them tells nothing of a key's. */
function digest(key: string): Buffer {
  return createHash('sha256').update(key).digest();
}

/** Gives the key that a request bears, if it is one of `apiKeys`. */
export function createKeyFinder(apiKeys: readonly string[]): (request: FastifyRequest) => string | undefined {
  const digests = apiKeys.map(digest);
  return ({ headers }) => {
    if (digests.length === 0) return undefined;
    const offered = digest(/^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1] ?? '');
    return apiKeys[digests.reduce((found, known, at) => (timingSafeEqual(known, offered) ? at : found), -1)];
  };
}

/** By the matched route where there is one, because the same route has many spellings as a URL. */
export function isGuarded(request: FastifyRequest): boolean {
  return (request.routeOptions.url ?? request.url).startsWith('/v1');
}

/** With keys, `/v1` needs one of them as a bearer token. */
export const keys = fp(async (app: FastifyInstance, { apiKeys }: KeyOptions): Promise<void> => {
  if (apiKeys.length === 0) return;
  const keyOf = createKeyFinder(apiKeys);
  app.addHook('onRequest', (request, reply, done) => {
    if (!isGuarded(request) || keyOf(request)) return done();
    reply.header('www-authenticate', 'Bearer');
    const message = 'the API key is missing or wrong; send it as "Authorization: Bearer KEY"';
    done(new Refused({ status: 401, cause: 'unauthorized', message }));
  });
});
