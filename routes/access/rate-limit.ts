import fastifyRateLimit, { normalizeIP } from '@fastify/rate-limit';
import type { FastifyInstance } from 'fastify';
import fp from 'fastify-plugin';
import { Refused } from '../problems/problem.js';
import { createKeyFinder, isGuarded, type KeyOptions } from './keys.js';

export interface RateOptions extends KeyOptions {
  /** Requests a minute; 0 is no limit. */
  readonly rateLimit: number;
}

/** One name for a caller: some proxies forward its port too, and it may use any address of its IPv6 /64. */
function networkOf(forwarded = ''): string {
  const [, bracketed, withPort] = /^(?:\[(.*)\](?::[^:]*)?|([^:]*):[^:]*)$/.exec(forwarded) ?? [];
  return normalizeIP((bracketed ?? withPort ?? forwarded).replace(/%.*/, ''));
}

/** Counts `/v1` requests for each key, or each address without one. Before the keys, it also slows their guessing. */
export const rateLimit = fp(async (app: FastifyInstance, { apiKeys, rateLimit: max }: RateOptions): Promise<void> => {
  if (max === 0) return;
  const keyOf = createKeyFinder(apiKeys);
  await app.register(fastifyRateLimit, { global: false });
  const count = app.createRateLimit({
    max,
    timeWindow: 60_000,
    // No key has a blank in it.
    keyGenerator: (request) => keyOf(request) ?? `at ${networkOf(request.ip)}`,
  });
  app.addHook('onRequest', async (request, reply) => {
    if (!isGuarded(request)) return;
    const use = await count(request);
    if (use.isAllowed || !use.isExceeded) return;
    reply.header('retry-after', Math.max(use.ttlInSeconds, 1));
    const message = `more than ${max} requests in a minute (NUMSERVE_RATE_LIMIT); wait as Retry-After says`;
    throw new Refused({ status: 429, cause: 'rate', message });
  });
});
