import type { IncomingHttpHeaders } from 'node:http';
import Negotiator from 'negotiator';
import { check, fromText } from '../../schemas/check.js';
import { deadlineOptions, REPLY_FORMATS } from '../../schemas/request-options.js';
import { quote, unsupportedError } from '../../src/errors.js';
import type { Job, Query } from '../../workers/job/job.js';
import { JSON_TYPE, REPLY_TYPES } from '../../workers/job/media-types.js';

const OFFERED_TYPES = [...new Set(Object.values(REPLY_TYPES))];

/** What a request's head says about its job. */
export interface Call extends Omit<Job, 'body'> {
  readonly timeoutMs: number;
}

function acceptedFormat(accept: string | undefined): Job['accepted'] {
  if (!accept || accept === '*/*' || accept === JSON_TYPE) return undefined;
  // Parameters other than the weight, such as a charset, would have to match the offer's.
  const ranges = accept.replace(/;\s*(?!\s*q=)[^;,]*/gi, '').split(',');
  // Of ranges with the same weight and precision the first wins, and that should be JSON's.
  const coversJson = (range: string): number => Number(/^\s*application\/(json|\*)\s*(;|$)/i.test(range));
  const headers = { accept: ranges.sort((one, other) => coversJson(other) - coversJson(one)).join() };
  const type = new Negotiator({ headers }).mediaType(OFFERED_TYPES);
  return type === JSON_TYPE ? undefined : (REPLY_FORMATS.find((format) => REPLY_TYPES[format] === type) ?? 'none');
}

function isGzipped(header: string | undefined): boolean {
  if (header === undefined) return false;
  const codings = header.split(',').filter((coding) => !/^\s*(identity)?\s*$/i.test(coding));
  if (codings.length === 0) return false;
  if (/^\s*(x-)?gzip\s*$/i.test(codings.join())) return true;
  throw unsupportedError(`the Content-Encoding ${quote(header)} is not read; use gzip, or none`);
}

function timeoutOf({ timeout_ms: text }: Query, mostMs: number): number {
  if (text === undefined) return mostMs;
  const asked = check(deadlineOptions, { timeout_ms: fromText('timeout_ms', String(text), { type: 'integer' }) });
  return Math.min(mostMs, asked.timeout_ms ?? mostMs);
}

/** Throws a `LinalgError` for what can be refused before the body is read. */
export function readCall(headers: IncomingHttpHeaders, query: Query, route: string, mostMs: number): Call {
  return {
    route,
    query,
    contentType: headers['content-type'],
    gzipped: isGzipped(headers['content-encoding']),
    accepted: acceptedFormat(headers.accept),
    timeoutMs: timeoutOf(query, mostMs),
  };
}
