// From a request to what a queue stores of it.
import { createHash, randomBytes } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { FastifyRequest } from 'fastify';
import { unknownName } from '../../schemas/check.js';
import { valueError } from '../../src/errors.js';
import type { Job, Query } from '../../workers/job/job.js';
import type { Submission } from '../../workers/queue/queue.js';
import { type Call, readCall } from '../routines/read-call.js';

/** Other requests get a turn after this much has been hashed. */
const HASHED_BYTES = 2 << 20;

function digest(...parts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex');
}

export function ownerOf(id: string, apiKey = ''): string {
  return digest('owner', id, apiKey);
}

/** The direct call that a submission stands for. `routes` are those that it may name. */
export function readJobCall({ headers, query }: FastifyRequest, routes: readonly string[], mostMs: number): Call {
  const { routine, ...rest } = query as Query;
  if (typeof routine !== 'string') throw valueError('give it once in the query, such as routine=linalg/svd', 'routine');
  if (!routes.includes(routine)) throw unknownName('routine', routine, routes, 'routine');
  return readCall(headers, rest, routine, mostMs);
}

/** A form's boundary is left out, because a client makes a new one each time that it sends the same form. */
async function fingerprintOf({ route, query, contentType = '', gzipped, accepted, body }: Job): Promise<string> {
  const boundary = /^multipart\/.*boundary="?([^";]+)/i.exec(contentType)?.[1];
  const options = Object.entries(query).sort(([one], [other]) => (one < other ? -1 : 1));
  const hash = createHash('sha256').update(digest(route, options, boundary ? 'form' : contentType, gzipped, accepted));
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
  for (let at = 0, hashed = 0; at < bytes.length; ) {
    const slice = bytes.subarray(at, at + HASHED_BYTES + (boundary?.length ?? 0));
    const found = boundary ? slice.indexOf(boundary) : -1;
    const taken = found < 0 ? Math.min(slice.length, HASHED_BYTES) : found;
    hash.update(slice.subarray(0, taken)).update(found < 0 ? '' : '\0');
    at += taken + (found < 0 ? 0 : (boundary?.length ?? 0));
    // A short slice costs its call, whatever its length.
    hashed += taken + 1024;
    if (hashed < HASHED_BYTES) continue;
    hashed = 0;
    await nextTurn();
  }
  return hash.digest('hex');
}

export async function submissionOf(request: FastifyRequest, job: Job, apiKey?: string): Promise<Submission> {
  // BullMQ takes no id that could be a number.
  const id = `job_${randomBytes(16).toString('hex')}`;
  const key = request.headers['idempotency-key'];
  return {
    id,
    owner: ownerOf(id, apiKey),
    request: { ...request.admitted.call, requestId: request.id, trace: request.traceHeaders },
    idempotency: key
      ? { key: digest('idempotency', key, apiKey ?? ''), fingerprint: await fingerprintOf(job) }
      : undefined,
  };
}
