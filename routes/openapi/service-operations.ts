// The routes that are not a routine's, by method and URL.
import { type JobView, WAIT_OPTIONS } from '../../schemas/jobs.js';
import { JSON_TYPE, REPLY_TYPES } from '../../workers/job/media-types.js';
import type { Operation, Parameter, Response } from './document.js';
import { replyTo } from './examples.js';
import {
  CALL_ERRORS,
  errorReplies,
  FILE_BODIES,
  jsonReply,
  parameter,
  SECURITY,
  SHARED_OPTIONS,
  sharedParameter,
} from './shared.js';

const CALL = { routine: 'linalg/inv', body: { a: { shape: [2, 2], data: [2, 0, 0, 4] } } };
const QUEUED: JobView = {
  id: 'job_5f0c9a7e41b84d2a9c3e6b1d8f7a2c40',
  routine: CALL.routine,
  status: 'queued',
  created_at: '2026-01-15T09:30:00.000Z',
  started_at: null,
  finished_at: null,
  expires_at: null,
  progress: 0,
  error: null,
};
const ENDED: JobView = {
  ...QUEUED,
  status: 'succeeded',
  started_at: '2026-01-15T09:30:00.002Z',
  finished_at: '2026-01-15T09:30:00.005Z',
  expires_at: '2026-01-15T10:30:00.005Z',
  progress: 1,
};

const TEXT = { type: 'string' } as const;
const ID: Parameter = { name: 'id', in: 'path', required: true, schema: TEXT, description: "The job's `id`." };

function status(
  operationId: string,
  summary: string,
  reply: Omit<Response, 'description'>,
  ...errors: number[]
): Operation {
  const responses = { 200: { ...reply, description: `${summary}.` }, ...errorReplies(...errors) };
  return { operationId, summary, tags: ['service'], security: errors.includes(401) ? SECURITY : [], responses };
}

export function jobOperations(): Record<string, Operation> {
  const common = { tags: ['jobs'], security: SECURITY };
  const waiting = [ID, ...Array.from(WAIT_OPTIONS, ([name, option]) => parameter(name, option))];
  const location = { Location: { description: "The job's address.", schema: TEXT } };
  return {
    'post /v1/jobs': {
      ...common,
      operationId: 'submit_job',
      summary: 'Start a call that may outlast its request',
      description: "It takes the body, query and headers of the direct call, the routine's own options included.",
      'x-group-parameters': true,
      parameters: [
        {
          name: 'routine',
          in: 'query',
          required: true,
          schema: TEXT,
          example: CALL.routine,
          description: 'The family and the routine, or `pipeline`.',
        },
        {
          name: 'Idempotency-Key',
          in: 'header',
          schema: TEXT,
          description: 'The same key with the same request gives the same job, so that it is safe to send again.',
        },
        ...Array.from(SHARED_OPTIONS.keys(), sharedParameter),
      ],
      requestBody: {
        required: true,
        content: { [JSON_TYPE]: { schema: { type: 'object' }, example: CALL.body }, ...FILE_BODIES },
      },
      responses: {
        202: { ...jsonReply('The job is stored.', 'Job', QUEUED), headers: location },
        ...errorReplies(400, 401, 408, 409, 413, 415, 429, 500, 503),
      },
    },
    'get /v1/jobs/{id}': {
      ...common,
      operationId: 'get_job',
      summary: "A job's status and progress",
      parameters: waiting,
      responses: { 200: jsonReply('The job.', 'Job', ENDED), ...errorReplies(400, 401, 404, 429, 503) },
    },
    'get /v1/jobs/{id}/result': {
      ...common,
      operationId: 'get_job_result',
      summary: 'What the direct call would have answered',
      description: 'That may be a failure. It can be fetched again until the job expires or is deleted.',
      parameters: waiting,
      responses: {
        200: jsonReply(
          'The outputs, in the format that the job asked for.',
          'JobResult',
          replyTo(CALL.routine, CALL.body),
        ),
        ...errorReplies(404, 409, ...CALL_ERRORS),
      },
    },
    'delete /v1/jobs/{id}': {
      ...common,
      operationId: 'delete_job',
      summary: 'Cancel a job if need be, and forget it',
      parameters: [ID],
      responses: { 204: { description: 'It is gone.' }, ...errorReplies(401, 404, 429, 503) },
    },
  };
}

export function statusOperations(): Record<string, Operation> {
  const health = jsonReply('', 'Health');
  const metrics = { content: { [REPLY_TYPES.text]: { schema: TEXT } } };
  return {
    'get /healthz': status('health', 'The process is alive', health),
    'get /readyz': status('ready', 'The service is ready for work', health, 503),
    'get /metrics': status('metrics', 'Metrics for Prometheus', metrics),
    'get /v1/info': status('info', 'The version, backend, limits and routines', jsonReply('', 'Info'), 401, 429),
  };
}
