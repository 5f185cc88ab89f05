import type { FastifyReply } from 'fastify';
import type { Problem } from '../schemas/replies.js';
import { type Issue, STATES } from '../src/errors.js';
import type { Failure } from '../workers/job/job.js';
import { discardUpload, isStillUploading } from './discard.js';

export const PROBLEM_TYPE = 'application/problem+json';

const STATUSES: Readonly<Record<Failure['reason'], number>> = {
  value: 400,
  unacceptable: 406,
  limit: 413,
  unsupported: 415,
  algebra: 422,
  internal: 500,
};
/** Past this, a connection costs less to make again than its upload does to read. */
const KEEP_ALIVE_UPLOAD_BYTES = 1 << 20;

/** Why a request gets no answer. */
export interface Refusal {
  readonly status: number;
  readonly message: string;
  /** For the metrics, where the service turned the request away. */
  readonly cause?: 'queue' | 'bytes' | 'draining' | 'limit' | 'stalled' | 'deadline' | 'unauthorized' | 'rate';
  readonly issues?: readonly Issue[];
  readonly step?: string;
  readonly whereAt?: string;
}

export function refusalOf({ reason, message, issues, step, whereAt }: Failure): Refusal {
  return { status: STATUSES[reason], message, issues, step, whereAt, cause: reason === 'limit' ? 'limit' : undefined };
}

export function problemOf({ status, message, issues, step, whereAt = 'request' }: Refusal, requestId: string): Problem {
  const state = status === 422 ? 'LINALG_ERROR' : status >= 500 ? 'LINALG_INTERNAL_ERROR' : 'LINALG_VALUE_ERROR';
  const { title, code } = STATES[state];
  const detail = `[${whereAt}] returned ${title}: ${message}`;
  return {
    status,
    title,
    state,
    code,
    where_at: whereAt,
    message,
    detail,
    request_id: requestId,
    issues: issues?.length ? issues : undefined,
    step,
  };
}

/** Every failure leaves through here. */
export function sendProblem(reply: FastifyReply, refusal: Refusal): void {
  const { request, raw } = reply;
  const whereAt = refusal.whereAt ?? request.routeOptions.config?.routine?.name;
  const body = Buffer.from(JSON.stringify(problemOf({ ...refusal, whereAt }, request.id)));
  if (request.trace) request.trace.refusal = refusal.cause;
  reply.code(refusal.status).type(PROBLEM_TYPE).header('x-request-id', request.id);
  if (refusal.status === 503) reply.header('retry-after', '1');
  if (!isStillUploading(request.raw)) {
    reply.send(body);
    return;
  }
  // Closing a socket with unread bytes resets it, and the reset can overtake the reply. So the whole reply goes out
  // now, but the exchange ends only once the upload has.
  const isShort = Number(request.headers['content-length']) <= KEEP_ALIVE_UPLOAD_BYTES && !request.headers.expect;
  if (!isShort || refusal.cause === 'stalled') reply.header('connection', 'close');
  reply.header('content-length', body.length).hijack();
  for (const [name, value] of Object.entries(reply.getHeaders())) if (value !== undefined) raw.setHeader(name, value);
  raw.writeHead(refusal.status).write(body);
  if (refusal.cause === 'stalled') raw.end();
  else discardUpload(request.raw, () => raw.end());
}
