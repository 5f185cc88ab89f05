import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { FastifyInstance, FastifyReply } from 'fastify';
import type { Service, Trace } from './service.js';

/** nginx's code for a client that went away. It is only ever logged and counted. */
const CLIENT_LEFT = 499;
const PROBES = new Set(['/healthz', '/readyz', '/metrics']);

/** The caller's id, if it is safe to repeat in a header and a log. */
export function requestIdOf({ headers }: IncomingMessage): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && /^[\w.:=/+@-]{1,128}$/.test(given) ? given : randomUUID();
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

/** Gives every reply its id, and every request one log line and its metrics. */
export function observeRequests(app: FastifyInstance, { metrics, admission }: Service): void {
  app.decorateRequest('trace');
  app.addHook('onRequest', (request, reply, done) => {
    const started = performance.now();
    const trace: Trace = {
      shapes: undefined,
      times: undefined,
      refusal: undefined,
      closed: false,
      onClosed: undefined,
    };
    request.trace = trace;
    // The command's Fastify has no logger of its own to hand on.
    if (!request.log.level) request.log = reply.log = app.log;
    reply.header('x-request-id', request.id);
    if (admission.phase !== 'serving') reply.header('connection', 'close');
    onClosed(reply, () => {
      trace.closed = true;
      trace.onClosed?.();
      // The route, never the URL: a query can hold data, and labels must be few.
      const { url: route = 'unknown', config } = request.routeOptions;
      const status = reply.raw.headersSent ? reply.raw.statusCode : CLIENT_LEFT;
      metrics.record(config.routine?.id ?? (route.startsWith('/docs') ? '/docs' : route), status, trace);
      const { shapes, times, refusal } = trace;
      const ms = Math.round((performance.now() - started) * 1000) / 1000;
      const line = { request_id: request.id, method: request.method, route, status, ms, shapes, times, refusal };
      if (PROBES.has(route)) request.log.debug(line, 'request');
      else request.log.info(line, 'request');
    });
    done();
  });
}
