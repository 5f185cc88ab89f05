// Text becomes a table in stages, each in its own folder: characters, lines, cells, roles, values. How lines are cut and
// what they are is judged on samples from the start and the end, and is then held against every row.
import { type BinaryDType, isComplex } from '../../array/dtype.js';
import { checkRepeatCounts } from './cells/repeat-counts.js';
import type { Sample } from './cells/sample.js';
import { sampleTable } from './cells/syntax.js';
import { decodeText, headOf, refuseLookAlikes } from './characters/decode.js';
import { dropRowEnds } from './characters/row-ends.js';
import { readTypedMatrix } from './characters/typed-matrix.js';
import { BLANKS, namedDelimiter } from './delimiter-names.js';
import { UnevenRows } from './limits.js';
import { Comments } from './lines/comments.js';
import type { Place } from './lines/cursor.js';
import { findStart } from './lines/start.js';
import { shaped, tableToArray } from './named-table.js';
import type { Table, TableOptions } from './options.js';
import { hasHashLabels } from './roles/commented-rows.js';
import { findLayout } from './roles/layout.js';
import { ComplexCellFound } from './values/columns.js';
import { Speller } from './values/spelling.js';
import { readTextTable, type ValuesPlan } from './values/text-table.js';
import { readWideGrid } from './values/wide-grid.js';
import { readWrapped } from './values/wrapped.js';

/** Eurostat's files name their dimensions in the corner, and flag values with letters. */
const EUROSTAT_CORNER = /^[^\t\r\n]*\\(time|geo|TIME_PERIOD) ?\t/;
const COMPLEX_TYPES: Partial<Record<BinaryDType, BinaryDType>> = { float128: 'complex256' };

export interface LinesPlan {
  /** The header, where it is not in the text. Every line is then a row. */
  readonly names?: readonly string[];
  readonly useKernel?: boolean;
}

function takeSampleOf(text: Buffer, start: Place, plan: ValuesPlan & LinesPlan, options: TableOptions): Sample {
  const head = headOf(text, start);
  const speller = new Speller({
    ...options,
    truthValues: plan.dtype === 'bool',
    imaginary: plan.hasComplexCells,
    flags: EUROSTAT_CORNER.test(head),
  });
  const source = { text, start, speller, maxRows: options.max_rows, keepsEmptyRows: plan.names !== undefined };
  const comments = Comments.of(options);
  if (!comments.areGiven && /^#[\da-f]+\b[^\r\n]*\d/im.test(head)) {
    const labelled = sampleTable(source, comments.withHashLabels(), options);
    if (hasHashLabels(labelled)) return labelled;
  }
  const sample = sampleTable(source, comments, options);
  // Every row may start with a handle, such as @name.
  const mayBeLabels = sample.digits === 0 && !comments.areGiven && /^@\w/m.test(head);
  return mayBeLabels ? sampleTable(source, comments.without('@'), options) : sample;
}

function readAs(text: Buffer, start: Place, name: string, plan: ValuesPlan & LinesPlan, options: TableOptions): Table {
  const sample = takeSampleOf(text, start, plan, options);
  if (sample.reader.syntax.repeats) checkRepeatCounts(text, start.start, options);
  try {
    const layout = findLayout(sample, name, options, plan.names);
    return tableToArray(readTextTable(layout, plan, name, options), name, options);
  } catch (error) {
    const { shape } = options;
    if (!shape || options.columns || options.max_rows || !(error instanceof UnevenRows)) throw error;
    return readWrapped(sample, shape, plan, options);
  }
}

/** The stages from lines on. */
export function readLines(text: Buffer, start: Place, name: string, options: TableOptions, lines: LinesPlan): Table {
  const { dtype = 'float64' } = options;
  const plan = { ...lines, useKernel: lines.useKernel ?? true, dtype, hasComplexCells: false };
  try {
    return readAs(text, start, name, plan, options);
  } catch (error) {
    if (!(error instanceof ComplexCellFound)) throw error;
    const complex = options.dtype === undefined ? 'complex128' : isComplex(dtype) ? dtype : COMPLEX_TYPES[dtype];
    if (!complex) throw error.fault;
    return readAs(text, start, name, { ...plan, dtype: complex, hasComplexCells: true }, options);
  }
}

/**
 * Reads a table of numbers, rows by columns. `bytes` may be changed. Without `useKernel` every row goes through the
 * plain reader, which tests compare against.
 */
export function readTable(bytes: Uint8Array, name: string, given: TableOptions = {}, useKernel = true): Table {
  const text = decodeText(bytes, name, given.encoding);
  const grid = useKernel && readWideGrid(text, given);
  if (grid) return { array: shaped({ ...grid, dtype: given.dtype ?? 'float64' }, name, given), notes: {} };
  const start = findStart(text, given);
  const options = { ...given, delimiter: given.delimiter ?? start.delimiter };
  refuseLookAlikes(text, start, name);
  const delimiter = options.delimiter === undefined ? BLANKS : namedDelimiter(options.delimiter, 'delimiter');
  if (options.widths || (delimiter !== BLANKS && delimiter !== ','))
    return readLines(text, start, name, options, { useKernel });
  const typed = readTypedMatrix(text, start, options);
  if (!typed) dropRowEnds(text, start, options);
  return readLines(typed?.text ?? text, start, name, { ...options, ...typed?.implies }, { useKernel });
}
