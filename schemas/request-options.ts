// The options that every routine takes.
import { z } from 'zod';
import { BINARY_DTYPES } from '../src/array/dtype.js';
import { MAX_RANK } from '../src/array/nd-array.js';
import { REPLIES } from '../src/formats/formats.js';
import { integerList, stringList } from './arguments.js';
import { signatureOf } from './signature.js';

export const REPLY_FORMATS = [...REPLIES.keys()];
/** One of `REPLY_FORMATS`. */
export type ReplyFormat = string;

const layout = z.enum(['row_major', 'column_major']);

/** A name or a number, either of which is taken as text. */
function nameOrNumber(): z.ZodType<string> {
  return z.preprocess((value) => (typeof value === 'number' ? String(value) : value), z.string());
}

export const replyOptions = z.object({
  outputs: stringList().optional().describe('The outputs to give, in order. What is not asked for is not computed.'),
  format: z
    .enum(REPLY_FORMATS)
    .optional()
    .describe("The reply's format. Without it, the `Accept` header decides, or else JSON."),
  precision: z
    .enum(['double', 'quad'])
    .optional()
    .describe(
      'With `quad`, real and complex arrays are taken as `float128` and `complex256`, and text is rounded once to those.',
    ),
  reply_fmt: z
    .string()
    .optional()
    .describe('For a text reply: a Fortran edit descriptor for each number, such as `es24.16e3`.'),
  reply_delimiter: z.string().optional().describe('For a text reply: as `delimiter`.'),
  reply_layout: layout.optional().describe('For a `raw`, `npy` or `npz` reply: `row_major` by default.'),
});

/** For bodies that do not describe themselves. In a form, `mask.dtype` sets one for one part. */
export const readOptions = z.object({
  dtype: z.enum(BINARY_DTYPES).optional().describe('For a raw, Fortran or table body: the element type.'),
  shape: integerList(z.int().min(0), MAX_RANK).optional().describe('For a raw, Fortran or table body: the shape.'),
  layout: layout.optional().describe('For a raw body, `row_major` by default; for Fortran records, `column_major`.'),
  endian: z
    .enum(['little', 'big'])
    .optional()
    .describe('For a raw body, `little` by default. Fortran records show their own.'),
  record: z.int().min(1).optional().describe('For Fortran records, or with `recl`: the one to read, from 1.'),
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
  recl: z.int().min(1).optional().describe('For a raw body: the bytes in each record of a direct-access file.'),
  offset: z
    .int()
    .min(0)
    .optional()
    .describe(
      'For a raw or Fortran body: bytes to pass over in the stream or record. `shape` may then cover less than the rest.',
    ),
  missing: stringList().optional().describe('For a table: texts, and numbers compared by value, that mean NaN.'),
  widths: integerList(z.int().min(1)).optional().describe('For a fixed-width table: the characters in each field.'),
  blank_rows: z
    .enum(['skip', 'nan'])
    .optional()
    .describe('For a table: an empty row is passed over (the default), or is a row of NaN.'),
  long_double: z
    .enum(['binary128', 'x87'])
    .optional()
    .describe("For a NumPy body or reply: what its 16-byte reals are. `x87` is NumPy's on x86-64."),
  sheet: nameOrNumber()
    .optional()
    .describe('For a workbook: the sheet, by name or from 1. By default, the first that has numbers.'),
  variable: z.string().optional().describe('For a file of several arrays: the name or path of the first array.'),
});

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
