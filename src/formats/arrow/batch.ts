import { toDoubles } from '../../array/doubles.js';
import { allocate, allocateDirty } from '../../array/memory.js';
import { type Codec, fillingCodec, zstandard } from '../binary/codecs.js';
import { Cursor, checkedCount } from '../binary/cursor.js';
import { Damage, Unread } from '../binary/faults.js';
import { expandLz4Frames } from '../binary/lz4.js';
import { storedBytes, vectorOf } from '../binary/values.js';
import { bitAt, gather, unpackBits } from '../columnar/cells.js';
import type { Spend } from '../columnar/table.js';
import type { FlatTable } from './flatbuffer.js';
import type { Encoding, Position, ValueType } from './schema.js';

/** Values as the file stores them, except that a boolean takes a byte. */
export interface Cells {
  readonly rows: number;
  readonly bytes: Uint8Array;
  readonly valid?: Uint8Array;
}

/** What the batches of one column share. */
export interface ColumnState {
  readonly bigEndian: boolean;
  readonly spend: Spend;
  dictionary(id: number, values: Encoding): Cells;
}

const CODECS: readonly Codec[] = [fillingCodec(expandLz4Frames), zstandard];
const NOT_COMPRESSED = -1;
/** The fields of `RecordBatch`. */
const [LENGTH, NODES, BUFFERS, COMPRESSION, VIEW_BUFFERS] = [0, 1, 2, 3, 4];

export function valueTypeOf(encoding: Encoding): ValueType {
  return encoding.kind === 'plain' ? encoding.type : valueTypeOf(encoding.values);
}

export function widthOf(encoding: Encoding): number {
  const type = valueTypeOf(encoding);
  return typeof type === 'object' ? type.width : type === 'null' ? 1 : storedBytes(type);
}

export function isCompressed(batch: FlatTable): boolean {
  return batch.table(COMPRESSION) !== undefined;
}

export function rowsOf(batch: FlatTable): number {
  return checkedCount(batch.int(LENGTH, 8), 'the length of a batch');
}

/** The `rows` values that `parts` hold between them. */
export function joined(parts: Iterable<Cells>, rows: number, width: number): Cells {
  const bytes = allocateDirty(Uint8Array, rows * width);
  let valid: Uint8Array | undefined;
  let top = 0;
  for (const part of parts) {
    bytes.set(part.bytes, top * width);
    for (let row = 0; part.valid && row < part.rows; row++) {
      valid ??= allocateDirty(Uint8Array, Math.ceil(rows / 8)).fill(0xff);
      if (!bitAt(part.valid, row)) valid[(top + row) >>> 3] &= ~(1 << ((top + row) & 7));
    }
    top += part.rows;
  }
  return { rows, bytes, valid };
}

/** The `values` at `positions`. A row is null if its value is, or if `chosen` says so. */
function picked(values: Cells, width: number, positions: Uint32Array, chosen?: Uint8Array): Cells {
  const rows = positions.length;
  const bytes = allocate(Uint8Array, rows * width);
  // An empty dictionary serves a batch of nulls, whose positions are 0.
  gather(bytes, values.rows > 0 ? values.bytes : new Uint8Array(width), width, positions);
  if (!values.valid) return { rows, bytes, valid: chosen };
  const valid = allocate(Uint8Array, Math.ceil(rows / 8));
  for (let row = 0; row < rows; row++) {
    valid[row >>> 3] |= (bitAt(values.valid, positions[row]) & (chosen ? bitAt(chosen, row) : 1)) << (row & 7);
  }
  return { rows, bytes, valid };
}

/** One record batch, or the values of a dictionary. If it is compressed, use it inside `contained`. */
export class Batch {
  constructor(
    private readonly header: FlatTable,
    private readonly body: Uint8Array,
    private readonly state: ColumnState,
  ) {}

  cells(encoding: Encoding, rows: number): Cells {
    if (encoding.kind === 'plain') return this.plain(encoding.type, widthOf(encoding), encoding.position, rows);
    const positions = allocate(Uint32Array, rows);
    if (encoding.kind === 'dictionary') {
      const { numbers, valid } = this.wholeNumbers(encoding.indices, rows);
      const values = this.state.dictionary(encoding.id, encoding.values);
      for (let row = 0; row < rows; row++) {
        if (valid && !bitAt(valid, row)) continue;
        if (numbers[row] < 0 || numbers[row] >= values.rows) throw new Damage('an index lies outside its dictionary');
        positions[row] = numbers[row];
      }
      return picked(values, widthOf(encoding), positions, valid);
    }
    if (encoding.ends.kind !== 'plain') throw new Damage('the ends of runs are encoded');
    const runs = checkedCount(this.header.word(NODES, 2, encoding.ends.position.node, 0), 'the number of runs');
    this.state.spend(runs * widthOf(encoding));
    const ends = this.wholeNumbers(encoding.ends, runs).numbers;
    let top = 0;
    for (let run = 0; run < runs && top < rows; top = ends[run++]) {
      if (!(ends[run] > top)) throw new Damage('the ends of runs do not rise');
      positions.fill(run, top, ends[run]);
    }
    if (top < rows) throw new Damage('runs end before their batch does');
    return picked(this.cells(encoding.values, runs), widthOf(encoding), positions);
  }

  private wholeNumbers(encoding: Encoding, rows: number): { numbers: Float64Array; valid?: Uint8Array } {
    const type = valueTypeOf(encoding);
    if (typeof type === 'object' || type === 'null' || !type.includes('int'))
      throw new Damage('positions are not integers');
    const { bytes, valid } = this.cells(encoding, rows);
    return { numbers: toDoubles(vectorOf(bytes, type, this.state.bigEndian)), valid };
  }

  private plain(type: ValueType, width: number, { node, buffer, views }: Position, rows: number): Cells {
    const { header } = this;
    const length = header.word(NODES, 2, node, 0);
    if (length < rows) throw new Damage(`a column has ${length} rows in a batch of ${rows}`);
    const bitmapBytes = Math.ceil(rows / 8);
    if (type === 'null') return { rows, bytes: allocate(Uint8Array, rows), valid: allocate(Uint8Array, bitmapBytes) };
    let first = buffer;
    for (let view = 0; view < views; view++) first += header.word(VIEW_BUFFERS, 1, view, 0);
    const hasNulls = header.word(NODES, 2, node, 1) !== 0;
    const valid = hasNulls ? this.buffer(first, bitmapBytes) : undefined;
    if (type === 'bool') return { rows, valid, bytes: unpackBits(this.buffer(first + 1, bitmapBytes), rows) };
    return { rows, valid, bytes: this.buffer(first + 1, rows * width) };
  }

  /** The first `needed` bytes of a buffer. */
  private buffer(index: number, needed: number): Uint8Array {
    if (needed === 0) return new Uint8Array();
    const [offset, length] = [0, 1].map((word) => this.header.word(BUFFERS, 2, index, word));
    const stored = new Cursor(new Cursor(this.body).seek(offset).take(length));
    const compression = this.header.table(COMPRESSION);
    const size = compression ? stored.int(8) : NOT_COMPRESSED;
    if (!compression || size === NOT_COMPRESSED) return stored.take(needed);
    const codec = CODECS[compression.int(0, 1)];
    if (!codec) throw new Unread(`compression of kind ${compression.int(0, 1)}`);
    this.state.spend(checkedCount(size, 'the size of a buffer'));
    return new Cursor(codec(stored.take(stored.left), size)).take(needed);
  }
}
