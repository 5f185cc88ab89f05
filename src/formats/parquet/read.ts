import { type ColumnChunk, type FileMetaData, parquetMetadata } from 'hyparquet';
import { messageAt } from '../arrow/messages.js';
import { readSchema as readArrowSchema } from '../arrow/schema.js';
import { Cursor, checkedCount } from '../binary/cursor.js';
import { blaming, contained, Damage, Unread } from '../binary/faults.js';
import { hasSignature } from '../bytes.js';
import { chunkOf, type Spend, type StoredColumn, storedTable } from '../columnar/table.js';
import type { OneArray, ReadContext } from '../format.js';
import type { HeapBudget } from '../heap.js';
import { ColumnReader } from './pages.js';
import { type Field, type Leaf, readSchema } from './schema.js';
import { checkThrift } from './thrift.js';

const SIGNATURE_BYTES = 4;

interface Footer {
  readonly fields: Field[];
  readonly rows: number;
  /** Those that have rows. */
  readonly groups: { rows: number; chunks: ColumnChunk[] }[];
  /** All that stands before it. */
  readonly pages: Cursor;
}

/** Parquet has no type for a duration. Arrow's writers store it as an integer, and attach their own schema. */
function withoutDurations(fields: Field[], { key_value_metadata: notes }: FileMetaData): Field[] {
  const text = notes?.find(({ key }) => key === 'ARROW:schema')?.value;
  if (!text) return fields;
  try {
    const { header, version } = messageAt(new Cursor(Buffer.from(text, 'base64')), 0);
    const wordy = new Set(
      readArrowSchema(header, version).fields.flatMap(({ name, encoding }) => (encoding ? [] : name)),
    );
    return fields.map((field) => (wordy.has(field.name) ? { name: field.name } : field));
  } catch {
    return fields;
  }
}

function readFooter(bytes: Uint8Array, heap: HeapBudget): Footer {
  const file = new Cursor(bytes);
  const end = bytes.length - SIGNATURE_BYTES - 4;
  if (hasSignature(bytes, 'PARE', end + 4)) throw new Unread('encryption');
  if (end < SIGNATURE_BYTES || !hasSignature(bytes, 'PAR1', end + 4)) throw new Damage('it does not end in a footer');
  const length = file.seek(end).uint(4);
  checkThrift(new Cursor(file.seek(end - length).take(length)), heap);
  return contained(length, () => {
    const metadata = parquetMetadata(bytes, { geoparquet: false });
    const { fields, leaves } = readSchema(metadata.schema);
    const groups = metadata.row_groups
      .map(({ num_rows, columns }) => ({ rows: checkedCount(Number(num_rows), 'a count of rows'), chunks: columns }))
      .filter(({ rows }) => rows > 0);
    if (groups.some(({ chunks }) => chunks.length !== leaves)) throw new Damage('a row group does not fit the schema');
    const rows = groups.reduce((sum, group) => sum + group.rows, 0);
    // Some writers leave the total at 0.
    const stated = Number(metadata.num_rows);
    if (stated !== 0 && stated !== rows) throw new Damage(`it states ${stated} rows, and lists ${rows}`);
    return {
      fields: withoutDurations(fields, metadata),
      rows,
      groups,
      pages: new Cursor(bytes.subarray(0, end - length)),
    };
  });
}

function readColumn({ rows, groups, pages }: Footer, leaf: Leaf, spend: Spend, heap: HeapBudget): ColumnReader {
  const reader = new ColumnReader(leaf, rows, spend, heap);
  contained(reader.bytes.length + pages.bytes.length, () => {
    for (const group of groups) {
      const { file_path, crypto_metadata, meta_data: details } = group.chunks[leaf.index];
      if (file_path) throw new Unread('a column that lies in another file');
      if (crypto_metadata) throw new Unread('encryption');
      if (details?.type !== leaf.physical) throw new Damage('a column has another type than the schema gives it');
      // A writer may put 0 for a page that it lacks.
      const places = [details.data_page_offset, details.dictionary_page_offset].map(Number);
      const start = Math.min(...places.filter((place) => place >= SIGNATURE_BYTES));
      reader.readChunk(pages.seek(start), details.codec, group.rows);
    }
  });
  return reader;
}

export function openParquet(bytes: Uint8Array, context: ReadContext): OneArray {
  const { heap, options } = context;
  const blame = blaming('Parquet', context.name);
  const footer = blame(() => readFooter(bytes, heap));
  const columns = footer.fields.map(
    ({ name, leaf }): StoredColumn => ({
      name,
      numbers: leaf && {
        bytes: leaf.width,
        chunks: (spend) => [chunkOf(readColumn(footer, leaf, spend, heap), leaf.type, name, options.dtype)],
      },
    }),
  );
  return storedTable(footer.rows, columns, context, blame);
}
