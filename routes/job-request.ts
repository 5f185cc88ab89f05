import type { IncomingHttpHeaders } from 'node:http';
import Negotiator from 'negotiator';
import { check, fromText } from '../schemas/check.js';
import { deadlineOptions, REPLY_FORMATS } from '../schemas/request-options.js';
import { quote, unsupportedError } from '../src/errors.js';
import type { Job, Query } from '../workers/job/job.js';
import { JSON_TYPE, REPLY_TYPES } from '../workers/job/media-types.js';

const OFFERED_TYPES = [...new Set(Object.values(REPLY_TYPES))];

/** What a request's head says about its job. */
export interface JobRequest extends Omit<Job, 'body'> {
  readonly timeoutMs: number;
}

function acceptedFormat(accept: string | undefined): Job['accepted'] {
  if (!accept || accept === '*/*' || accept === JSON_TYPE) return undefined;
  // Parameters other than the weight, such as a charset, would have to match the offer's.
  const type = new Negotiator({ headers: { accept: accept.replace(/;\s*(?!\s*q=)[^;,]*/gi, '') } }).mediaType(
    OFFERED_TYPES,
  );
  return type === JSON_TYPE ? undefined : (REPLY_FORMATS.find((format) => REPLY_TYPES[format] === type) ?? 'none');
}

function isGzipped(encoding = 'identity'): boolean {
  if (encoding === 'identity') return false;
  if (/^(x-)?gzip$/i.test(encoding)) return true;
  throw unsupportedError(`the Content-Encoding ${quote(encoding)} is not read; use gzip, or none`);
}

export function jobOf({ route, query, contentType, gzipped, accepted }: JobRequest, body: Uint8Array): Job {
  return { route, query, contentType, gzipped, accepted, body };
}

/** Throws a `LinalgError` for what can be refused before the body is read. */
export function readJobRequest(headers: IncomingHttpHeaders, query: Query, route: string, mostMs: number): JobRequest {
  const asked =
    query.timeout_ms === undefined ? undefined : fromText('timeout_ms', String(query.timeout_ms), { type: 'integer' });
  return {
    route,
    query,
    contentType: headers['content-type'],
    gzipped: isGzipped(headers['content-encoding']),
    accepted: acceptedFormat(headers.accept),
    timeoutMs: Math.min(
      mostMs,
      (asked !== undefined && check(deadlineOptions, { timeout_ms: asked }).timeout_ms) || mostMs,
    ),
  };
}
