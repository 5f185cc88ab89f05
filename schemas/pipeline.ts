import { z } from 'zod';
import { signatureOf } from './signature.js';

export const MAX_STEPS = 32;

export const stepSchema = z.strictObject(
  {
    name: z
      .string()
      .regex(/^[\w-]{1,64}$/, 'a name is 1 to 64 letters, digits, "_" and "-"')
      .describe('What later steps and `outputs` call this one.'),
    routine: z.string().describe('The family and the routine, such as `stats/cov`.'),
    inputs: z
      .record(z.string(), z.string())
      .optional()
      .describe("For each array argument: an uploaded array's name, or `step.output`."),
    options: z
      .record(z.string(), z.unknown())
      .optional()
      .describe("The routine's options, and small arrays such as `q`."),
  },
  'a step has name, routine, inputs and options',
);
export type StepRequest = z.output<typeof stepSchema>;

// Each step is checked by itself, so that a fault can name it.
const steps = z.array(z.unknown()).min(1);

export const PIPELINE = {
  id: 'pipeline',
  name: 'pipeline',
  summary: 'Run several routines on one upload',
  description: [
    'Steps run in order, in one worker, and nothing is encoded between them. Only `outputs` come back, each named `step.output`.',
    `The whole plan, of at most ${MAX_STEPS} steps, is checked before any of it runs, and the limits and the deadline cover all of it.`,
    'A failure names its step in `step`. As `multipart/form-data`, the arrays are parts, and `steps` and `outputs` are fields holding JSON.',
  ].join(' '),
  example: {
    arrays: {
      data: [
        [1, 2],
        [3, 5],
        [4, 4],
      ],
    },
    steps: [
      { name: 'c', routine: 'stats/cov', inputs: { x: 'data' }, options: { dim: 1 } },
      { name: 'p', routine: 'linalg/pinv', inputs: { a: 'c.result' } },
    ],
    outputs: ['p.result', 'p.rank'],
  },
  steps,
  ...signatureOf({ steps }),
};
