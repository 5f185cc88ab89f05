// The shapes of what the service sends, for the OpenAPI document and for the code that builds them.
import { z } from 'zod';
import { DTYPES } from '../src/array/dtype.js';
import { MAX_RANK } from '../src/array/nd-array.js';
import { STATES, type State } from '../src/errors.js';

/** Only described here: arrays are read straight from bytes, by `src/formats/json`. */
export const typedArraySchema = z
  .object({
    dtype: z.enum(DTYPES).optional().describe('`float64` by default, or `string` with `strings`.'),
    shape: z.array(z.int().min(0)).max(MAX_RANK).optional().describe('By default, rank 1. Empty for a scalar.'),
    layout: z.enum(['row_major', 'column_major']).optional().describe('`row_major` by default, and in all replies.'),
    data: z
      .array(z.number().nullable())
      .optional()
      .describe(
        'Flat values. Booleans are 0 and 1, and complex values are real, imaginary pairs. `null` alone is NaN.',
      ),
    special: z
      .record(z.string(), z.string())
      .optional()
      .describe(
        'From a position in `data` to exact text: for NaN, infinities and integers beyond 2^53. There `data` has `null` in a reply, and any number in a request.',
      ),
    base64: z.string().optional().describe('Instead of `data`: little-endian bytes.'),
    strings: z
      .array(z.string())
      .optional()
      .describe('Instead of `data`: for the dtype `string`, and the digits of `float128` and `complex256`.'),
  })
  .describe(
    'A dense array. A request may give nested lists or a bare value in its place; if its first array is given so, so is the reply.',
  );

export const tableNotesSchema = z.object({
  columns: z.array(z.string()).optional().describe("For a table with a header: the kept columns' names."),
  skipped_columns: z.array(z.string()).optional().describe('For a table: the columns of text that were left out.'),
  skipped_lines: z.array(z.string()).optional().describe('For a table: the title lines that were left out.'),
  skipped_blank_rows: z.int().optional().describe('For a table: how many empty rows stood between rows of data.'),
  labels: z
    .record(z.string(), z.array(z.string()))
    .optional()
    .describe("Names that the routine gives its results, by what they are: a regression's are under `term`."),
});

export const issueSchema = z.object({
  path: z.string().describe('The place, such as `x[2][0]`.'),
  message: z.string(),
});

export const problemSchema = z
  .object({
    status: z.int(),
    title: z.string(),
    state: z.enum(Object.keys(STATES) as State[]),
    code: z.int().describe('-1, -2 or -3, as `state` is.'),
    where_at: z.string().describe("The routine's name, or `request`."),
    message: z.string().describe('What was found, and what would be right.'),
    detail: z.string(),
    request_id: z.string(),
    issues: z.array(issueSchema).readonly().optional(),
    step: z.string().optional().describe('In a pipeline, the step that failed.'),
  })
  .describe("An RFC 9457 problem, with the fields of the Fortran library's `linalg_state`.");
export type Problem = z.output<typeof problemSchema>;

export const infoSchema = z.object({
  version: z.string(),
  backend: z.enum(['native', 'embedded']),
  library: z.string(),
  workers: z.int(),
  limits: z.record(z.string(), z.number()),
  routines: z.array(z.string()),
});
export type Info = z.output<typeof infoSchema>;

export const healthSchema = z.object({ status: z.string() });
