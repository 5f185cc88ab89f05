// What the operations have in common: parameters, bodies and errors.
import { DEADLINE_OPTIONS, READ_OPTIONS, REPLY_OPTIONS } from '../../schemas/request-options.js';
import type { JsonSchema, Option } from '../../schemas/signature.js';
import { valueError } from '../../src/errors.js';
import { BODY_FORMATS, JSON_TYPE } from '../../workers/job/media-types.js';
import { PROBLEM_TYPE, problemOf } from '../problems/problem.js';
import { optionSchema, reference } from './components.js';
import type { Content, Operation, Parameter, Reference, Response } from './document.js';

export const SHARED_OPTIONS: ReadonlyMap<string, Option> = new Map([
  ...REPLY_OPTIONS,
  ...DEADLINE_OPTIONS,
  ...READ_OPTIONS,
]);
/** The empty requirement says that a key may not be needed: that is the operator's choice. */
export const SECURITY = [{ bearer: [] }, {}];
export const FILE: JsonSchema = { type: 'string', format: 'binary' };
/** Every format but JSON, as a whole body. */
export const FILE_BODIES: Content = Object.fromEntries(
  [...BODY_FORMATS.keys()].filter((type) => type !== JSON_TYPE).map((type) => [type, { schema: FILE }]),
);

const ERRORS: Readonly<Record<number, readonly [name: string, description: string]>> = {
  400: ['BadValue', 'A bad value, shape or syntax.'],
  401: ['Unauthorized', 'The API key is missing or wrong.'],
  404: ['NoSuchJob', "The job has expired, was deleted, or is another API key's."],
  406: ['NotAcceptable', 'The `Accept` header allows no format that is written.'],
  408: ['UploadStalled', 'The upload stalled.'],
  409: ['Conflict', 'The job has not ended, or the `Idempotency-Key` belongs to another request.'],
  413: ['PastLimit', 'The body, the result or the work is past a limit.'],
  415: ['UnsupportedFormat', 'The body is in a format that is not read.'],
  422: ['AlgebraError', 'Singular, not positive definite, or no convergence.'],
  429: ['RateLimited', 'Past the rate limit. See `Retry-After`.'],
  500: ['InternalError', 'The service failed.'],
  503: ['Unavailable', 'Busy or shutting down. See `Retry-After`.'],
  504: ['OutOfTime', 'The deadline passed.'],
};
/** What a call of a routine may fail with. */
export const CALL_ERRORS = [400, 401, 406, 408, 413, 415, 422, 429, 500, 503, 504];

export function parameter(name: string, option: Option): Parameter {
  const { description, ...schema } = optionSchema(option);
  return { name, in: 'query', description, schema, ...(schema.type === 'array' && { style: 'form', explode: false }) };
}

export function sharedParameter(name: string): Reference {
  return { $ref: `#/components/parameters/${name}` };
}

export function errorReplies(...statuses: number[]): Operation['responses'] {
  return Object.fromEntries(
    statuses.map((status) => [status, { $ref: `#/components/responses/${ERRORS[status][0]}` }]),
  );
}

export function jsonReply(description: string, schema: string, example?: unknown): Response {
  return { description, content: { [JSON_TYPE]: { schema: reference(schema), example } } };
}

export function componentParameters(): Record<string, Parameter> {
  return Object.fromEntries([...SHARED_OPTIONS].map(([name, option]) => [name, parameter(name, option)]));
}

export function componentResponses(): Record<string, Response> {
  const { message, issues } = valueError('this array is required', 'x');
  const example = problemOf({ status: 400, message, issues, whereAt: 'var' }, '0b9c6f0e-52d1-4c57-9a53-1f6d2f4c8e7a');
  return Object.fromEntries(
    Object.entries(ERRORS).map(([status, [name, description]]) => [
      name,
      {
        description,
        content: { [PROBLEM_TYPE]: { schema: reference('Problem'), ...(status === '400' && { example }) } },
      },
    ]),
  );
}
