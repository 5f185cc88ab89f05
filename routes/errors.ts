// The failures that Node and Fastify would otherwise word themselves.
import { randomUUID } from 'node:crypto';
import { STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { LinalgError, quote } from '../src/errors.js';
import { didYouMean } from '../src/suggest.js';
import { failureOf } from '../workers/job/failure.js';
import { PROBLEM_TYPE, problemOf, type Refusal, refusalOf, sendProblem } from './problem.js';

const CONNECTION_FAULTS: Readonly<Record<string, Refusal>> = {
  ERR_HTTP_REQUEST_TIMEOUT: { status: 408, message: "the request's headers did not arrive in time" },
  HPE_HEADER_OVERFLOW: { status: 431, message: 'the headers and the URL are too long; put arrays in the body' },
};

/** The whole text of a reply, for where Fastify has no request to hang one on. */
function bareProblem(refusal: Refusal): { headers: Record<string, string>; body: string } {
  const id = randomUUID();
  const body = JSON.stringify(problemOf(refusal, id));
  return {
    body,
    headers: {
      'content-type': PROBLEM_TYPE,
      'content-length': `${Buffer.byteLength(body)}`,
      'x-request-id': id,
      connection: 'close',
    },
  };
}

/** For bytes that are not HTTP. */
export function handleConnectionError({ code }: NodeJS.ErrnoException, socket: Socket): void {
  // A second reply must not be written into one that has begun.
  const underWay = (socket as Socket & { _httpMessage?: { headersSent: boolean } })._httpMessage?.headersSent;
  if (!socket.writable || code === 'ECONNRESET' || underWay) {
    socket.destroy();
    return;
  }
  const refusal = CONNECTION_FAULTS[code ?? ''] ?? {
    status: 400,
    message: `the request is cut off, or is not valid HTTP (${code})`,
  };
  const { headers, body } = bareProblem(refusal);
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  socket.end(`HTTP/1.1 ${refusal.status} ${STATUS_CODES[refusal.status]}\r\n${lines.join('')}\r\n${body}`, () =>
    socket.destroy(),
  );
}

export function handleError(error: FastifyError | LinalgError, request: FastifyRequest, reply: FastifyReply): void {
  if (!(error instanceof LinalgError) && error.statusCode && error.statusCode < 500) {
    sendProblem(reply, { status: error.statusCode, message: error.message.slice(0, 200) });
    return;
  }
  const failure = failureOf(error);
  if (failure.stack) request.server.log.error({ request_id: request.id, stack: failure.stack }, 'the request failed');
  sendProblem(reply, refusalOf(failure));
}

/** Call it before adding routes, so that it can suggest them. */
export function addErrorHandlers(app: FastifyInstance): void {
  const methods = new Map<string, string[]>();
  app.addHook('onRoute', ({ url, method }) => void methods.set(url, [methods.get(url) ?? [], method].flat()));
  app.setErrorHandler(handleError);
  app.setNotFoundHandler((request, reply) => {
    const [path] = request.url.split('?');
    const allowed = methods.get(path)?.join(', ');
    if (allowed)
      sendProblem(reply.header('allow', allowed), {
        status: 405,
        message: `${path} takes ${allowed}, not ${request.method}`,
      });
    else
      sendProblem(reply, {
        status: 404,
        message: `there is no route ${quote(path)}; ${didYouMean(path, [...methods.keys()])}`,
      });
  });
  app.server.on('checkExpectation', (_, response) => {
    const { headers, body } = bareProblem({ status: 417, message: 'the only Expect that is met is 100-continue' });
    response.writeHead(417, headers).end(body);
  });
}
