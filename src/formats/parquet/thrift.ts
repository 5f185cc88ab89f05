// hyparquet makes a list of the length that a file states before it reads an item, so Thrift is walked here first.
import type { Cursor } from '../binary/cursor.js';
import { Damage } from '../binary/faults.js';
import type { HeapBudget } from '../heap.js';

/** The types of the compact protocol that Parquet uses. */
const Type = { true: 1, false: 2, byte: 3, i16: 4, i64: 6, double: 7, binary: 8, list: 9, struct: 12 } as const;
const DEEPEST = 32;
/** What hyparquet keeps on the JavaScript heap for one value, at the most. */
const VALUE_BYTES = 160;

/** Gives the number of values passed. Each takes a byte or more, so a false count soon runs out of them. */
function skip(cursor: Cursor, type: number, depth: number): number {
  if (depth > DEEPEST) throw new Damage('its metadata is nested too deep');
  let values = 1;
  if (type >= Type.true && type <= Type.byte) cursor.skip(1);
  else if (type >= Type.i16 && type <= Type.i64) cursor.varint();
  else if (type === Type.double) cursor.skip(8);
  else if (type === Type.binary) cursor.skip(cursor.varint());
  else if (type === Type.list) {
    const head = cursor.uint(1);
    const count = head >> 4 === 15 ? cursor.varint() : head >> 4;
    for (let item = 0; item < count; item++) values += skip(cursor, head & 15, depth + 1);
  } else if (type === Type.struct) {
    for (let head = cursor.uint(1); head !== 0; head = cursor.uint(1)) {
      if (head >> 4 === 0) cursor.varint();
      // A field's type holds a boolean's value.
      const isFlag = (head & 15) === Type.true || (head & 15) === Type.false;
      values += isFlag ? 1 : skip(cursor, head & 15, depth + 1);
    }
  } else throw new Damage(`its metadata has a value of type ${type}`);
  return values;
}

/** Throws unless the structure at `cursor` is whole, and fits the heap once it is parsed. */
export function checkThrift(cursor: Cursor, heap: HeapBudget): void {
  const start = cursor.at;
  const values = skip(cursor, Type.struct, 0);
  heap.expect(values * VALUE_BYTES + 2 * (cursor.at - start), "the Parquet file's metadata");
  cursor.seek(start);
}
