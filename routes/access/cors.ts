import type { FastifyInstance } from 'fastify';
import fp from 'fastify-plugin';

/** A page can read no other header of ours. */
const EXPOSED = [
  'X-Request-Id',
  'Server-Timing',
  'X-Skipped',
  'X-Dtype',
  'X-Shape',
  'Location',
  'Retry-After',
  'WWW-Authenticate',
  'Allow',
];

export interface CorsOptions {
  readonly corsOrigins: readonly string[];
}

/** Lets pages of these origins call. Register it before any hook that refuses, so that they can read refusals too. */
export const cors = fp(async (app: FastifyInstance, { corsOrigins }: CorsOptions): Promise<void> => {
  if (corsOrigins.length === 0) return;
  await app.register(import('@fastify/cors'), {
    origin: corsOrigins.includes('*') ? '*' : [...corsOrigins],
    methods: ['GET', 'POST', 'DELETE'],
    exposedHeaders: EXPOSED,
    maxAge: 600,
    // Otherwise a bare OPTIONS would get a 400 that is no problem object.
    strictPreflight: false,
  });
});
