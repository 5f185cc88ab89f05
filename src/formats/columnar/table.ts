import { type BinaryDType, itemBytes, partTypeOf } from '../../array/dtype.js';
import { limitError } from '../../errors.js';
import type { Blame } from '../binary/faults.js';
import { type StoredType, vectorOf } from '../binary/values.js';
import type { OneArray, ReadContext } from '../format.js';
import { type NamedTable, tableToArray } from '../table/named-table.js';
import { type ColumnChunk, tableOfColumns } from '../table/typed-columns.js';
import { type DecimalType, readDecimals } from './decimals.js';

/** Holds `bytes` that are about to be decompressed to the request's limit. */
export type Spend = (bytes: number) => void;

export interface StoredColumn {
  readonly name: string;
  /** Absent for text, dates and lists. */
  readonly numbers?: {
    /** Of one value, once it is decoded. */
    readonly bytes: number;
    chunks(spend: Spend): ColumnChunk[];
  };
}

/** Each column's name and description live on the JavaScript heap. */
const MAX_COLUMNS = 32_768;
/** What pandas calls an index that has no name. */
const ROW_LABELS = /^__index_level_\d+__$/;

export function checkColumnCount(count: number): void {
  if (count > MAX_COLUMNS) throw limitError(`a table of typed columns may have ${MAX_COLUMNS}; use .npy for more`);
}

/** The values in the bytes of a column. `dtype` is what decimals are rounded to. */
export function chunkOf(
  cells: { bytes: Uint8Array; valid?: Uint8Array },
  type: StoredType | DecimalType,
  column: string,
  dtype?: BinaryDType,
  bigEndian = false,
): ColumnChunk {
  const isDecimal = typeof type === 'object';
  const values = isDecimal ? readDecimals(cells, type, column, dtype) : vectorOf(cells.bytes, type, bigEndian);
  return { values, valid: cells.valid };
}

/** The table of an Arrow or Parquet file. Only the columns that are kept are decoded, or count towards the limit. */
export function storedTable(rows: number, columns: StoredColumn[], context: ReadContext, blame: Blame): OneArray {
  const { name, options, inflater } = context;
  // Pages become the table's values, so they are charged only for what they take beyond it.
  let paid = 0;
  const spend: Spend = (bytes) => {
    if (bytes > paid) inflater.claim(bytes - paid, 'the decompressed columns');
    paid = Math.max(paid - bytes, 0);
  };
  const table = tableOfColumns(
    rows,
    columns.map(({ name, numbers }) => ({
      name,
      chunks: numbers && !ROW_LABELS.test(name) ? () => numbers.chunks(spend) : undefined,
    })),
  );
  const values: NamedTable['values'] = (kept, asked) => {
    const least = itemBytes(partTypeOf(asked.dtype ?? 'float64'));
    paid = rows * kept.reduce((sum, column) => sum + Math.max(columns[column].numbers?.bytes ?? 0, least), 0);
    inflater.claim(paid, `a table of ${rows} rows and ${kept.length} columns`);
    return table.values(kept, asked);
  };
  return { read: () => blame(() => tableToArray({ ...table, values }, name, options)) };
}
