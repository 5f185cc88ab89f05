import { PIPELINE } from '../../schemas/pipeline.js';
import { DEADLINE_OPTIONS, READ_OPTIONS, REPLY_OPTIONS } from '../../schemas/request-options.js';
import type { Routine } from '../../schemas/routine.js';
import type { JsonSchema, Option } from '../../schemas/signature.js';
import { BODY_FORMATS, JSON_TYPE, REPLY_TYPES } from '../../workers/job/media-types.js';
import { PROBLEM_TYPE } from '../problems/problem.js';
import { operationId, optionSchema, reference, typeName } from './components.js';
import { typedExample, typedForm } from './examples.js';

const SHARED_OPTIONS = new Map([...REPLY_OPTIONS, ...DEADLINE_OPTIONS, ...READ_OPTIONS]);
/** The empty requirement says that a key may not be needed: that is the operator's choice. */
const SECURITY = [{ bearer: [] }, {}];

const ERRORS: Readonly<Record<number, readonly [name: string, description: string]>> = {
  400: ['BadValue', 'A bad value, shape or syntax.'],
  401: ['Unauthorized', 'The API key is missing or wrong.'],
  406: ['NotAcceptable', 'The `Accept` header allows no format that is written.'],
  408: ['UploadStalled', 'The upload stalled.'],
  413: ['PastLimit', 'The body, the result or the work is past a limit.'],
  415: ['UnsupportedFormat', 'The body is in a format that is not read.'],
  422: ['AlgebraError', 'Singular, not positive definite, or no convergence.'],
  429: ['RateLimited', 'Past the rate limit. See `Retry-After`.'],
  500: ['InternalError', 'The service failed.'],
  503: ['Unavailable', 'Busy or shutting down. See `Retry-After`.'],
  504: ['OutOfTime', 'The deadline passed.'],
};

function parameter(name: string, option: Option): object {
  const { description, ...schema } = optionSchema(option);
  return { name, in: 'query', description, schema, ...(schema.type === 'array' && { style: 'form', explode: false }) };
}

function errorReplies(...statuses: number[]): object {
  return Object.fromEntries(
    statuses.map((status) => [status, { $ref: `#/components/responses/${ERRORS[status][0]}` }]),
  );
}

/** JSON first, because generators take the first type that they see. */
function content(json: object, otherTypes: Iterable<string>): object {
  const others = [...otherTypes]
    .filter((type) => type !== JSON_TYPE)
    .map((type) => [type, { schema: { type: 'string', format: 'binary' } }]);
  return { [JSON_TYPE]: json, ...Object.fromEntries(others) };
}

export function componentParameters(): object {
  return Object.fromEntries([...SHARED_OPTIONS].map(([name, option]) => [name, parameter(name, option)]));
}

export function componentResponses(): object {
  const problem = { [PROBLEM_TYPE]: { schema: reference('Problem') } };
  return Object.fromEntries(
    Object.values(ERRORS).map(([name, description]) => [name, { description, content: problem }]),
  );
}

/** With no routine, the pipeline's. */
function routineOperation(routine?: Routine): object {
  const { summary, description } = routine ?? PIPELINE;
  const name = routine ? operationId(routine) : PIPELINE.name;
  const example = routine
    ? typedExample(routine)
    : { ...PIPELINE.example, arrays: { data: typedForm(PIPELINE.example.arrays.data) } };
  // With a file for a body, options have to travel in the query.
  const own = [...(routine?.options ?? [])].map(([key, option]) => parameter(key, option));
  const shared = routine
    ? [...SHARED_OPTIONS.keys()].filter((key) => !routine.options.has(key))
    : ['format', 'timeout_ms', 'precision'];
  return {
    operationId: name,
    tags: [routine?.family ?? PIPELINE.id],
    summary,
    description,
    security: SECURITY,
    parameters: [...own, ...shared.map((key) => ({ $ref: `#/components/parameters/${key}` }))],
    requestBody: {
      required: true,
      content: content({ schema: reference(`${typeName(name)}Request`), example }, routine ? BODY_FORMATS.keys() : []),
    },
    responses: {
      // Listing the file formats too would make each generated result type a union with string.
      200: {
        description: 'The outputs: as JSON, unless `format` or the `Accept` header asks for a file.',
        content: { [JSON_TYPE]: { schema: reference(`${typeName(name)}Reply`) } },
      },
      ...errorReplies(...Object.keys(ERRORS).map(Number)),
    },
  };
}

function statusOperation(id: string, summary: string, type: string, schema: JsonSchema, ...errors: number[]): object {
  const responses = {
    200: { description: `${summary}.`, content: { [type]: { schema } } },
    ...errorReplies(...errors),
  };
  return { operationId: id, summary, tags: ['service'], security: errors.includes(401) ? SECURITY : [], responses };
}

/** The operation for a route, or undefined for one that the document leaves out. */
export function operationFor(url: string, routines: ReadonlyMap<string, Routine>): object | undefined {
  if (url === '/healthz') return statusOperation('health', 'The process is alive', JSON_TYPE, reference('Health'));
  if (url === '/readyz')
    return statusOperation('ready', 'The service is ready for work', JSON_TYPE, reference('Health'), 503);
  if (url === '/metrics')
    return statusOperation('metrics', 'Metrics for Prometheus', REPLY_TYPES.text, { type: 'string' });
  if (url === '/v1/info')
    return statusOperation('info', 'The version, backend, limits and routines', JSON_TYPE, reference('Info'), 401, 429);
  const routine = routines.get(url.slice('/v1/'.length));
  return routine || url === `/v1/${PIPELINE.id}` ? routineOperation(routine) : undefined;
}
