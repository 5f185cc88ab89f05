import type { Cursor } from '../binary/cursor.js';
import { Damage } from '../binary/faults.js';

/** A FlatBuffers table, read where it lies. Fields are numbered in the order of Arrow's `.fbs` files. */
export class FlatTable {
  private readonly at: number;
  private readonly slotsAt: number;
  private readonly slotBytes: number;

  /** `pointer` is the place of the offset that leads to it. */
  constructor(
    private readonly cursor: Cursor,
    pointer: number,
  ) {
    this.at = pointer + cursor.seek(pointer).uint(4);
    this.slotsAt = this.at - cursor.seek(this.at).int(4);
    this.slotBytes = cursor.seek(this.slotsAt).uint(2);
  }

  int(field: number, width: number, otherwise = 0): number {
    const at = this.placeOf(field);
    return at ? this.cursor.seek(at).int(width) : otherwise;
  }

  table(field: number): FlatTable | undefined {
    const at = this.placeOf(field);
    return at ? new FlatTable(this.cursor, at) : undefined;
  }

  required(field: number): FlatTable {
    const table = this.table(field);
    if (!table) throw new Damage('a part of its metadata is missing');
    return table;
  }

  *tables(field: number): Generator<FlatTable> {
    const { at, count } = this.vector(field, 4);
    for (let index = 0; index < count; index++) yield new FlatTable(this.cursor, at + 4 * index);
  }

  string(field: number): Buffer {
    const { at, count } = this.vector(field, 1);
    return this.cursor.seek(at).take(count);
  }

  count(field: number, itemBytes: number): number {
    return this.vector(field, itemBytes).count;
  }

  /** From a vector of structures of `words` 64-bit integers: word `word` of item `index`. */
  word(field: number, words: number, index: number, word: number): number {
    const { at, count } = this.vector(field, 8 * words);
    if (!(index >= 0 && index < count)) throw new Damage('a batch has fewer parts than its schema');
    return this.cursor.seek(at + 8 * (index * words + word)).int(8);
  }

  private vector(field: number, itemBytes: number): { at: number; count: number } {
    const { cursor } = this;
    const pointer = this.placeOf(field);
    if (!pointer) return { at: 0, count: 0 };
    const count = cursor.seek(pointer + cursor.seek(pointer).uint(4)).uint(4);
    return { at: cursor.skip(count * itemBytes), count };
  }

  /** 0 for a field that is absent. */
  private placeOf(field: number): number {
    const slot = 4 + 2 * field;
    const offset = slot < this.slotBytes ? this.cursor.seek(this.slotsAt + slot).uint(2) : 0;
    return offset && this.at + offset;
  }
}
