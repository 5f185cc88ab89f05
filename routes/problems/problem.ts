import type { Problem } from '../../schemas/replies.js';
import { type Issue, STATES } from '../../src/errors.js';
import type { JobFailure } from '../../workers/queue/queue.js';

export const PROBLEM_TYPE = 'application/problem+json';

const STATUSES: Readonly<Record<JobFailure['reason'], number>> = {
  value: 400,
  unacceptable: 406,
  limit: 413,
  unsupported: 415,
  algebra: 422,
  internal: 500,
  deadline: 504,
};
/** nginx's code for a client that went away. It is only ever logged and counted. */
export const CLIENT_LEFT = 499;

/** Why a request gets no answer. */
export interface Refusal {
  readonly status: number;
  readonly message: string;
  /** For the metrics, where the service turned the request away. */
  readonly cause?: 'queue' | 'bytes' | 'draining' | 'limit' | 'stalled' | 'deadline' | 'unauthorized' | 'rate' | 'jobs';
  readonly issues?: readonly Issue[];
  readonly step?: string;
  readonly whereAt?: string;
}

/** Thrown by a hook, a parser or a handler, it becomes the reply. */
export class Refused extends Error {
  constructor(readonly refusal: Refusal) {
    super(refusal.message);
  }
}

export function refusalOf({ reason, message, issues, step, whereAt }: JobFailure): Refusal {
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
