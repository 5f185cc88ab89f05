import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { FastifyInstance } from 'fastify';
import fp from 'fastify-plugin';
import { whenClosed } from '../connection.js';
import { CLIENT_LEFT } from '../problems/problem.js';
import type { Metrics, Times } from './metrics.js';

/** A request's one line in the log, filled in on its way. */
export interface LogEntry {
  readonly request_id: string;
  readonly method: string;
  /** Never the URL: a query can hold data. */
  readonly route: string;
  status: number;
  ms: number;
  shapes?: Readonly<Record<string, string>>;
  times?: Times;
  refusal?: string;
}

export interface LogOptions {
  readonly metrics?: Metrics;
}

declare module 'fastify' {
  interface FastifyRequest {
    logEntry: LogEntry;
  }
}

export function isProbe(route: string): boolean {
  return route === '/healthz' || route === '/readyz' || route === '/metrics';
}

/** The caller's id, if it is safe to repeat in a header and a log. */
export function requestIdOf({ headers }: IncomingMessage): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && /^[\w.:=/+@-]{1,128}$/.test(given) ? given : randomUUID();
}

/** Gives every reply its id, and logs and counts every request, those whose client left included. */
export const requestLog = fp(async (app: FastifyInstance, { metrics }: LogOptions): Promise<void> => {
  app.decorateRequest('logEntry');
  app.addHook('onRequest', (request, reply, done) => {
    const started = performance.now();
    const { url: route = 'unknown', config } = request.routeOptions;
    const entry: LogEntry = { request_id: request.id, method: request.method, route, status: CLIENT_LEFT, ms: 0 };
    request.logEntry = entry;
    reply.header('x-request-id', request.id);
    whenClosed(reply, () => {
      if (reply.raw.headersSent) entry.status = reply.statusCode;
      entry.ms = Math.round((performance.now() - started) * 1000) / 1000;
      metrics?.recordRequest(config.routine?.id ?? (route.startsWith('/docs') ? '/docs' : route), entry);
      request.log[isProbe(route) ? 'debug' : 'info'](entry, 'request');
    });
    done();
  });
});
