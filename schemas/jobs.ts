// What the job routes take and give.
import { z } from 'zod';
import { problemSchema } from './replies.js';
import { signatureOf } from './signature.js';

export const MOST_WAIT_SECONDS = 30;

export const waitOptions = z.object({
  wait: z
    .number()
    .min(0)
    .max(MOST_WAIT_SECONDS)
    .optional()
    .describe(`Holds the reply until the job ends, for at most this many seconds, up to ${MOST_WAIT_SECONDS}.`),
});
export const WAIT_OPTIONS = signatureOf(waitOptions.shape).options;

const time = z.string().meta({ format: 'date-time' });

export const jobSchema = z
  .object({
    id: z.string(),
    routine: z.string().describe('Such as `linalg/svd`, or `pipeline`.'),
    status: z.enum(['queued', 'running', 'succeeded', 'failed']),
    created_at: time,
    started_at: time.nullable(),
    finished_at: time.nullable(),
    expires_at: time.nullable().describe('When an ended job will be forgotten.'),
    progress: z.number().describe('From 0 to 1. Only stacks and pipelines have steps between.'),
    error: problemSchema.nullable().describe('For a job that failed: what the direct call would have answered.'),
  })
  .describe('A call that goes on after its request has been answered.');
export type JobView = z.output<typeof jobSchema>;
