// Rows that are wrapped over lines of unequal length, as Fortran's list-directed output is. Only `shape` tells them.
import { type BinaryDType, entriesOf, partTypeOf } from '../../../array/dtype.js';
import { ndArray, type Shape, showShape, sizeOf } from '../../../array/nd-array.js';
import { valueError } from '../../../errors.js';
import { checkRepeatCounts } from '../cells/repeat-counts.js';
import { type Sample, withLooks } from '../cells/sample.js';
import { allowsRepeats } from '../cells/syntax.js';
import { SkippedLines } from '../lines/skipped-lines.js';
import { markMissingNumbers } from '../missing-numbers.js';
import type { Table, TableOptions } from '../options.js';
import { ColumnKind, ColumnReader, createStore } from './columns.js';
import type { ValuesPlan } from './text-table.js';

/** All the values in turn, below any lines that have none. */
export function readWrapped(sample: Sample, shape: Shape, plan: ValuesPlan, options: TableOptions): Table {
  const { dtype, hasComplexCells } = plan;
  const { speller, start } = sample;
  const reader = sample.reader.from(start, { repeats: allowsRepeats(sample.reader.syntax.delimiter) });
  checkRepeatCounts(reader.text, start.start, options);
  const store = createStore(reader.text, dtype);
  const kinds = Uint8Array.of(ColumnKind.numbers);
  const columns = new ColumnReader({ ...plan, reader, speller, store, options, kinds, firstLine: 0 });
  const skipped = new SkippedLines(reader.text);
  let hasBegun = false;
  let awaitsHeader = options.header === true;
  for (let record = reader.next(); record; record = reader.next()) {
    if (record.kind !== 'cells') continue;
    const line = record;
    const looks = hasBegun ? undefined : withLooks(line, speller);
    if (looks && (awaitsHeader || (looks.numbers === 0 && looks.words > 0 && !/^[-+.\d]/.test(line.cells[0])))) {
      skipped.add(line);
      awaitsHeader = false;
      continue;
    }
    hasBegun = true;
    // A separator may end a line that goes on.
    reader.eachCell(line, (cell, column) => {
      if (cell !== '' || column < line.width - 1) columns.read(line, 0, cell);
    });
  }
  columns.checkComplete(0);
  const data = store.finish();
  const stored: BinaryDType = hasComplexCells ? dtype : partTypeOf(dtype);
  markMissingNumbers(ndArray(stored, [data.length / entriesOf(stored), 1], data), options.missing);
  if (data.length !== sizeOf(shape) * entriesOf(dtype)) {
    throw valueError(
      `the lines hold ${data.length / entriesOf(dtype)} values, which do not fill ${showShape(shape)}`,
      'shape',
    );
  }
  const lines = skipped.list();
  return { array: ndArray(dtype, shape, data), notes: lines.length > 0 ? { skipped_lines: lines } : {} };
}
