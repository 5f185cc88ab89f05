import { LinalgError } from '../../src/errors.js';
import { type Failure, JobError } from './job.js';

export function failureOf(error: unknown): Failure {
  if (error instanceof JobError) return error.failure;
  if (error instanceof LinalgError) return { reason: error.reason, message: error.message, issues: error.issues };
  const outOfMemory = error instanceof RangeError && /allocat|memory/i.test(error.message);
  return {
    reason: 'internal',
    message: outOfMemory
      ? 'the service ran out of memory for this request'
      : 'the service failed on this request; its log has the cause',
    stack: error instanceof Error ? error.stack : String(error),
  };
}
