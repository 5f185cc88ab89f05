// Requests that break HTTP's own rules, which Node would let through or refuse in its own words.
import { randomUUID } from 'node:crypto';
import { type IncomingMessage, type ServerResponse, STATUS_CODES } from 'node:http';
import type { Socket } from 'node:net';
import { isInMidReply } from '../connection.js';
import { PROBLEM_TYPE, problemOf, type Refusal, Refused } from './problem.js';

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
  if (!socket.writable || code === 'ECONNRESET' || isInMidReply(socket)) {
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

export function refuseExpectation(_: IncomingMessage, response: ServerResponse): void {
  const { headers, body } = bareProblem({ status: 417, message: 'the only Expect that is met is 100-continue' });
  response.writeHead(417, headers).end(body);
}

/** A proxy and this service could disagree on which of two hosts is meant. Node keeps only the first. */
export function hostFault({ rawHeaders, httpVersion }: IncomingMessage): Refused | undefined {
  let hosts = 0;
  for (let at = 0; at < rawHeaders.length; at += 2)
    if (rawHeaders[at].length === 4 && rawHeaders[at].toLowerCase() === 'host') hosts++;
  if (hosts === 1 || (hosts === 0 && httpVersion === '1.0')) return undefined;
  return new Refused({ status: 400, message: `the request has ${hosts} Host headers; it must have one` });
}
