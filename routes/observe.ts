import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { FastifyBaseLogger, FastifyInstance, FastifyReply } from 'fastify';
import type { Metrics } from './metrics.js';
import type { Service, Trace } from './service.js';

/** nginx's code for a client that went away. It is only ever logged and counted. */
export const CLIENT_LEFT = 499;
const PROBES = new Set(['/healthz', '/readyz', '/metrics']);

/** The caller's id, if it is safe to repeat in a header and a log. */
export function requestIdOf({ headers }: Pick<IncomingMessage, 'headers'>): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && /^[\w.:=/+@-]{1,128}$/.test(given) ? given : randomUUID();
}

export function beginTrace(id: string, method: string, route: string, label: string): Trace {
  return {
    id,
    method,
    route,
    label,
    started: performance.now(),
    shapes: undefined,
    times: undefined,
    refusal: undefined,
    closed: false,
    onClosed: undefined,
  };
}

/** Calls `listener` once, when the reply has been sent or can no longer be. */
function onClosed({ raw, request }: FastifyReply, listener: () => void): void {
  if (raw.socket) {
    raw.on('close', listener);
    return;
  }
  // A pipelined reply has no socket until its turn, and is told nothing if the connection ends before then.
  const { socket } = request.raw;
  const once = (): void => {
    socket.off('close', once);
    raw.off('close', once);
    listener();
  };
  socket.setMaxListeners(0).on('close', once);
  raw.on('close', once);
}

/** Gives a request that is over its one log line, and counts it. */
export function report(trace: Trace, status: number, metrics: Metrics, log: FastifyBaseLogger): void {
  metrics.record(status, trace);
  const { id, method, route, shapes, times, refusal } = trace;
  const ms = Math.round((performance.now() - trace.started) * 1000) / 1000;
  const line = { request_id: id, method, route, status, ms, shapes, times, refusal };
  if (PROBES.has(route)) log.debug(line, 'request');
  else log.info(line, 'request');
}

/** Gives every reply its id, and reports every request. */
export function observeRequests(app: FastifyInstance, { metrics, admission }: Service): void {
  app.decorateRequest('trace');
  app.addHook('onRequest', (request, reply, done) => {
    const { url: route = 'unknown', config } = request.routeOptions;
    const label = config.routine?.id ?? (route.startsWith('/docs') ? '/docs' : route);
    const trace = beginTrace(request.id, request.method, route, label);
    request.trace = trace;
    // The command's Fastify has no logger of its own to hand on.
    if (!request.log.level) request.log = reply.log = app.log;
    reply.header('x-request-id', request.id);
    if (admission.phase !== 'serving') reply.header('connection', 'close');
    onClosed(reply, () => {
      trace.closed = true;
      trace.onClosed?.();
      report(trace, reply.raw.headersSent ? reply.raw.statusCode : CLIENT_LEFT, metrics, request.log);
    });
    done();
  });
}
