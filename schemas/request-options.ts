// The options that every routine takes.
import { z } from 'zod';
import { NUMERIC_DTYPES } from '../src/array/dtype.js';
import { MAX_RANK } from '../src/array/nd-array.js';
import { integerList, stringList } from './arguments.js';
import { signatureOf } from './signature.js';

export const REPLY_FORMATS = ['plain', 'typed', 'base64', 'npy', 'npz', 'raw', 'fortran', 'csv', 'text'] as const;
export type ReplyFormat = (typeof REPLY_FORMATS)[number];

export const replyOptions = z.object({
  outputs: stringList().optional().describe('The outputs to give, in order. What is not asked for is not computed.'),
  format: z
    .enum(REPLY_FORMATS)
    .optional()
    .describe("The reply's format. Without it, the `Accept` header decides, or else JSON."),
});

/** For bodies that do not describe themselves. In a form, `mask.dtype` sets one for one part. */
export const readOptions = z.object({
  dtype: z.enum(NUMERIC_DTYPES).optional().describe('For a raw, Fortran or table body: the element type.'),
  shape: integerList(z.int().min(0), MAX_RANK).optional().describe('For a raw, Fortran or table body: the shape.'),
  layout: z
    .enum(['row_major', 'column_major'])
    .optional()
    .describe('For a raw body, `row_major` by default; for Fortran records, `column_major`.'),
  endian: z
    .enum(['little', 'big'])
    .optional()
    .describe('For a raw body, `little` by default. Fortran records show their own.'),
  record: z.int().min(1).optional().describe('For Fortran records: the one to read, from 1.'),
  delimiter: z
    .string()
    .optional()
    .describe('For a table: `comma`, `semicolon`, `tab`, `bar`, `blanks`, or the character.'),
  decimal: z.enum(['.', ',']).optional().describe('For a table: the decimal mark.'),
  thousands: z.enum([',', '.', ' ', "'"]).optional().describe('For a table: the mark that groups digits.'),
  header: z.boolean().optional().describe('For a table: whether a line names the columns.'),
  skiprows: z.int().min(0).optional().describe('For a table: lines to pass over first.'),
  max_rows: z.int().min(1).optional().describe('For a table: the most rows of data to read.'),
  comments: z.string().max(8).optional().describe('For a table: what starts a comment, `#` by default.'),
  encoding: z.string().optional().describe('For a table: the text encoding, such as `utf-8` or `windows-1252`.'),
  columns: stringList().optional().describe('For a table: the columns to keep, by name or by number from 1.'),
});
export type ReadOptions = z.output<typeof readOptions>;

export const deadlineOptions = z.object({
  timeout_ms: z
    .int()
    .min(1)
    .optional()
    .describe("Lowers the service's time limit for this request, queueing included."),
});

export const REPLY_OPTIONS = signatureOf(replyOptions.shape).options;
export const READ_OPTIONS = signatureOf(readOptions.shape).options;
export const DEADLINE_OPTIONS = signatureOf(deadlineOptions.shape).options;
