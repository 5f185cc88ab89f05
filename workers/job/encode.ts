import type { ReplyFormat } from '../../schemas/request-options.js';
import { type ArrayInfo, bytesOf, type NdArray, type NumericArray, sizeOf } from '../../src/array/nd-array.js';
import { valueError } from '../../src/errors.js';
import { writeFortranRecord } from '../../src/formats/fortran-records.js';
import { writeJson } from '../../src/formats/json/write.js';
import { writeNpy } from '../../src/formats/npy.js';
import { writeNpz } from '../../src/formats/npz.js';
import type { TableNotes } from '../../src/formats/options.js';
import { checkTableShape, writeTable } from '../../src/formats/table/write.js';
import type { Budget } from './budget.js';
import type { Answer } from './job.js';
import { JSON_TYPE, REPLY_TYPES } from './media-types.js';

const JSON_HEADERS = { 'content-type': `${JSON_TYPE}; charset=utf-8` };

export function holdsOneArray(format: ReplyFormat): boolean {
  return format !== 'npz' && REPLY_TYPES[format] !== JSON_TYPE;
}

/** Refuses, before computing, an output that `format` cannot hold. */
export function checkEncodable({ dtype, shape }: ArrayInfo, format: ReplyFormat, budget: Budget): void {
  if (format === 'csv' || format === 'text') checkTableShape(shape);
  if ((format === 'raw' || format === 'fortran') && dtype === 'string') {
    throw valueError(`${format} holds no strings; ask for JSON, npy or csv`, 'format');
  }
  // Dimensions of length 1 take no room as values, but a pair of brackets for each element as lists.
  if (format === 'plain')
    budget.checkBytes(shape.reduce((lists, _, axis) => lists + 2 * sizeOf(shape.slice(0, axis)), 0));
}

export function encode(
  outputs: ReadonlyMap<string, NdArray>,
  format: ReplyFormat,
  notes?: TableNotes,
): Omit<Answer, 'timings'> {
  if (format === 'plain' || format === 'typed' || format === 'base64') {
    return { headers: JSON_HEADERS, pieces: writeJson(outputs, format, notes) };
  }
  const [first] = outputs.values();
  const headers: Record<string, string> = { 'content-type': REPLY_TYPES[format] };
  const [columns, lines] = [notes?.skipped_columns?.length ?? 0, notes?.skipped_lines?.length ?? 0];
  if (columns + lines > 0) headers['x-skipped'] = `columns=${columns}, lines=${lines}`;
  if (format === 'npz') return { headers, pieces: writeNpz(outputs) };
  if (format === 'npy') return { headers, pieces: writeNpy(first) };
  if (format === 'csv' || format === 'text') {
    headers['content-type'] += '; charset=utf-8';
    headers['x-content-type-options'] = 'nosniff';
    return { headers, pieces: writeTable(first, format === 'csv' ? ',' : ' ') };
  }
  const numbers = first as NumericArray;
  headers['x-dtype'] = numbers.dtype;
  headers['x-shape'] = numbers.shape.join(',');
  return { headers, pieces: format === 'raw' ? [bytesOf(numbers.data)] : writeFortranRecord(numbers) };
}
