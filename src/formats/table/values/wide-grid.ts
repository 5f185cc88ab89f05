import { isQuad, type TypedArray } from '../../../array/dtype.js';
import { withScratch } from '../../../array/memory.js';
import { NumberScanner } from '../../number-text/scanner.js';
import { BLANKS } from '../delimiter-names.js';
import { MAX_COLUMNS } from '../limits.js';
import type { TableOptions } from '../options.js';
import { ColumnKind } from './columns.js';

/** With fewer, the sample costs next to nothing. It also makes a line too long to be one number with grouped digits. */
const LEAST_COLUMNS = 128;
/** Any other option may change how the table is read. */
const HARMLESS_OPTIONS = new Set(['dtype', 'shape', 'encoding', 'maxBytes', 'maxHeapBytes']);

const [OTHER, NUMERAL, SEPARATOR] = [0, 1, 2];
const BYTE_KINDS = Uint8Array.from({ length: 256 }, (_, byte) => {
  const character = String.fromCharCode(byte);
  return /[\d.e+-]/i.test(character) ? NUMERAL : ', \t'.includes(character) ? SEPARATOR : OTHER;
});

export interface Grid {
  readonly data: TypedArray;
  readonly rows: number;
  readonly columns: number;
}

/** The runs of numerals before the first byte that is neither one nor a separator, and where that byte is. */
function countTokens(text: Buffer): { count: number; end: number } {
  let count = 0;
  let end = 0;
  for (let before = SEPARATOR; end < text.length; end++) {
    const kind = BYTE_KINDS[text[end]];
    if (kind === OTHER) break;
    if (kind === NUMERAL && before === SEPARATOR) count++;
    before = kind;
  }
  return { count, end };
}

/**
 * A wide table of nothing but numbers, or else undefined. The plain way makes a string of each cell in the first rows,
 * and a wide table may have no others.
 *
 * It needs no sample. A first row of bare numbers has no title or header above it, and makes each column one of numbers.
 * If the kernel then takes every row, the delimiter has read every digit, which no other can better, and no cell has
 * a decimal comma.
 */
export function readWideGrid(text: Buffer, options: TableOptions): Grid | undefined {
  if (Object.entries(options).some(([name, value]) => value !== undefined && !HARMLESS_OPTIONS.has(name)))
    return undefined;
  const { count: columns, end: rowBytes } = countTokens(text);
  const isWholeLine = [undefined, 0x0a, 0x0d].includes(text[rowBytes]);
  if (!isWholeLine || columns < LEAST_COLUMNS || columns > MAX_COLUMNS) return undefined;
  const delimiter = [',', '\t'].find((mark) => text.subarray(0, rowBytes).includes(mark)) ?? BLANKS;
  const { dtype = 'float64' } = options;
  if (isQuad(dtype)) return undefined;
  const read = (): Grid | undefined => {
    const scanner = new NumberScanner(text, dtype, {
      rowBytes,
      columns,
      overflowIsError: dtype !== 'float64',
      endsLine: true,
    });
    const kinds = new Uint8Array(columns).fill(ColumnKind.numbers);
    const { end, rows } = scanner.readRows(0, { delimiter: delimiter.charCodeAt(0), point: 0x2e, kinds }, Infinity);
    const isAll = text.subarray(end).every((byte) => byte === 0x0a || byte === 0x0d);
    return isAll ? { data: scanner.finish(), rows, columns } : undefined;
  };
  return withScratch(read, (grid) => (grid ? [grid.data] : []));
}
