import type { Interruption } from '../../workers/admission.js';
import { CLIENT_LEFT, Refused } from '../problems/problem.js';

const BUSY = {
  draining: 'the service is shutting down',
  queue: 'too many requests are waiting (NUMSERVE_MAX_QUEUE)',
  bytes: 'this body would take the bytes in progress past their limit (NUMSERVE_MAX_PENDING_BYTES)',
} as const;

export function bodyTooLarge(limit: number, declared?: number): Refused {
  const size = declared === undefined ? 'more than' : `${declared} bytes, more than`;
  const message = `the body is ${size} ${limit} bytes (NUMSERVE_MAX_BODY_BYTES)`;
  return new Refused({ status: 413, cause: 'limit', message });
}

export function busy(cause: keyof typeof BUSY): Refused {
  return new Refused({ status: 503, cause, message: `${BUSY[cause]}; try again, or try another replica` });
}

export function interrupted(why: Interruption): Refused {
  return why === 'evicted' ? busy('draining') : new Refused({ status: CLIENT_LEFT, message: 'the client has left' });
}
