import { heapError, LinalgError, limitError } from '../../errors.js';
import type { TableOptions } from './options.js';

export const MAX_COLUMNS = 1 << 22;
const VALUE_BYTES = 8;
const DEFAULT_MAX_BYTES = 1 << 28;
/** A name or a label, in the few lists that hold it. */
const COLUMN_HEAP_BYTES = 128;

/** The lines are not the rows of a table. With `shape`, they may still hold its values. */
export class UnevenRows extends LinalgError {
  constructor(message: string, line: number) {
    super('value', `line ${line}: ${message}`, [{ path: `line ${line}`, message }]);
  }
}

/** Holds values that have no text of their own to the body limit. */
export function checkExpansion(values: number, cause: string, { maxBytes = DEFAULT_MAX_BYTES }: TableOptions): void {
  if (values * VALUE_BYTES <= maxBytes) return;
  throw limitError(
    `${cause} would make ${values} values, which is more than the body limit of ${maxBytes} bytes holds`,
  );
}

export function checkColumnCount(columns: number, line: number): void {
  if (columns > MAX_COLUMNS) throw new UnevenRows(`a table may have ${MAX_COLUMNS} columns; give its shape`, line);
}

/** For columns that each need a string. */
export function checkColumnsHeap(columns: number, { maxHeapBytes = Infinity }: TableOptions): void {
  const bytes = columns * COLUMN_HEAP_BYTES;
  if (bytes > maxHeapBytes) throw heapError(`the text in ${columns} columns`, bytes, maxHeapBytes);
}
