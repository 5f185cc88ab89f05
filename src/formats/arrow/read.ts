import type { BinaryDType } from '../../array/dtype.js';
import { limitError } from '../../errors.js';
import { Cursor } from '../binary/cursor.js';
import { blaming, contained, Damage, Unread } from '../binary/faults.js';
import { chunkOf, type Spend, type StoredColumn, storedTable } from '../columnar/table.js';
import type { OneArray, ReadContext } from '../format.js';
import type { ColumnChunk } from '../table/typed-columns.js';
import { Batch, type Cells, type ColumnState, isCompressed, joined, rowsOf, valueTypeOf, widthOf } from './batch.js';
import { Kind, messageAt, readLayout } from './messages.js';
import { type Encoding, type Field, readSchema } from './schema.js';

/** Shorter batches are joined, since each that is kept apart costs some objects on the JavaScript heap. */
const LEAST_BATCH_ROWS = 4096;
const MAX_UPDATES = 1 << 17;

/** A dictionary batch, which applies to the record batches from number `from` on. */
interface Update {
  readonly place: number;
  readonly from: number;
}

/** The messages of a stream or file, by their places. Only a column that is kept looks inside them. */
class Contents {
  readonly fields: Field[];
  readonly rows: number = 0;
  private readonly bigEndian: boolean;
  private readonly isCompressed: boolean = false;
  /** Those that have rows. */
  private readonly batches: number[] = [];
  private readonly updates = new Map<number, Update[]>();

  constructor(private readonly file: Cursor) {
    const { version, schema, places } = readLayout(file);
    ({ fields: this.fields, bigEndian: this.bigEndian } = readSchema(schema, version));
    let updateCount = 0;
    for (const place of places) {
      const { kind, header } = messageAt(file, place);
      if (kind === Kind.batch) {
        this.isCompressed ||= isCompressed(header);
        this.rows += rowsOf(header);
        if (rowsOf(header) > 0) this.batches.push(place);
      } else if (kind === Kind.dictionary) {
        this.isCompressed ||= isCompressed(header.required(1));
        const updates = this.updates.get(header.int(0, 8)) ?? [];
        updates.push({ place, from: this.batches.length });
        this.updates.set(header.int(0, 8), updates);
        if (++updateCount > MAX_UPDATES) throw limitError(`an Arrow file may have ${MAX_UPDATES} dictionary batches`);
      } else {
        throw kind === Kind.schema ? new Damage('it has a second schema') : new Unread('a tensor');
      }
    }
  }

  chunks(name: string, encoding: Encoding, spend: Spend, dtype?: BinaryDType): ColumnChunk[] {
    const width = widthOf(encoding);
    const apart = this.batches.length <= Math.max(this.rows / LEAST_BATCH_ROWS, 1);
    const decode = (): Cells[] => {
      const parts = this.cells(encoding, spend);
      return apart ? [...parts] : [joined(parts, this.rows, width)];
    };
    const type = valueTypeOf(encoding);
    const parts = this.isCompressed ? contained(this.rows * width + this.file.bytes.length, decode) : decode();
    return parts.map((cells) => chunkOf(cells, type === 'null' ? 'uint8' : type, name, dtype, this.bigEndian));
  }

  private *cells(encoding: Encoding, spend: Spend): Generator<Cells> {
    let batch = 0;
    let applied = 0;
    let current: Cells = { rows: 0, bytes: new Uint8Array() };
    const dictionary = (id: number, values: Encoding): Cells => {
      const updates = this.updates.get(id) ?? [];
      for (; applied < updates.length && updates[applied].from <= batch; applied++) {
        const { header, body } = messageAt(this.file, updates[applied].place);
        const data = header.required(1);
        const isDelta = header.int(2, 1) !== 0;
        const rows = rowsOf(data) + (isDelta ? current.rows : 0);
        spend(rows * widthOf(values));
        const added = new Batch(data, body, state).cells(values, rowsOf(data));
        current = isDelta ? joined([current, added], rows, widthOf(values)) : added;
      }
      return current;
    };
    const state: ColumnState = { bigEndian: this.bigEndian, spend, dictionary };
    for (; batch < this.batches.length; batch++) {
      const { header, body } = messageAt(this.file, this.batches[batch]);
      yield new Batch(header, body, state).cells(encoding, rowsOf(header));
    }
  }
}

/** Opens an Arrow stream or file. Its values are views of `bytes` where they can be. */
export function openArrow(bytes: Uint8Array, context: ReadContext): OneArray {
  const blame = blaming('Arrow', context.name);
  const contents = blame(() => new Contents(new Cursor(bytes)));
  const columns = contents.fields.map(
    ({ name, encoding }): StoredColumn => ({
      name,
      numbers: encoding && {
        bytes: widthOf(encoding),
        chunks: (spend) => contents.chunks(name, encoding, spend, context.options.dtype),
      },
    }),
  );
  return storedTable(contents.rows, columns, context, blame);
}
