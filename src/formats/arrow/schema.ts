import { Damage, Unread } from '../binary/faults.js';
import { integerType, type StoredType, storedName } from '../binary/values.js';
import type { DecimalType } from '../columnar/decimals.js';
import { checkColumnCount } from '../columnar/table.js';
import type { FlatTable } from './flatbuffer.js';
import { Version } from './messages.js';

/** Where a field's parts begin among those of a batch. `views` counts earlier fields whose buffers vary in number. */
export interface Position {
  readonly node: number;
  readonly buffer: number;
  readonly views: number;
}

export type ValueType = StoredType | DecimalType | 'null';

/** How a field's numbers are stored. */
export type Encoding =
  | { readonly kind: 'plain'; readonly type: ValueType; readonly position: Position }
  | { readonly kind: 'dictionary'; readonly id: number; readonly indices: Encoding; readonly values: Encoding }
  | { readonly kind: 'runs'; readonly ends: Encoding; readonly values: Encoding };

export interface Field {
  readonly name: string;
  /** Absent for text, dates and lists. */
  readonly encoding?: Encoding;
}

/** The members of the union `Type`, in order, with how many buffers each has. */
const TYPES = Object.entries({
  none: 0,
  null: 0,
  int: 2,
  float: 2,
  binary: 3,
  utf8: 3,
  bool: 2,
  decimal: 2,
  date: 2,
  time: 2,
  timestamp: 2,
  interval: 2,
  list: 2,
  struct: 1,
  union: 1,
  fixedSizeBinary: 2,
  fixedSizeList: 1,
  map: 2,
  duration: 2,
  largeBinary: 3,
  largeUtf8: 3,
  largeList: 2,
  runEndEncoded: 0,
  binaryView: 2,
  utf8View: 2,
  listView: 3,
  largeListView: 3,
});
const FLOATS = ['float16', 'float32', 'float64'] as const;
const DEEPEST = 64;
const START: Position = { node: 0, buffer: 0, views: 0 };

function known<T>(type: T | undefined): T {
  if (!type) throw new Damage('a type has a width that Arrow does not');
  return type;
}

function integerOf(type: FlatTable): StoredType {
  return known(integerType(type.int(0, 4) / 8, type.int(1, 1) !== 0));
}

function valueTypeOf(name: string, field: FlatTable, bigEndian: boolean): ValueType | undefined {
  if (name === 'null' || name === 'bool') return name;
  if (name === 'int') return integerOf(field.required(3));
  if (name === 'float') return known(FLOATS[field.required(3).int(0, 2)]);
  if (name !== 'decimal') return undefined;
  const type = field.required(3);
  const width = known([4, 8, 16, 32].find((bytes) => 8 * bytes === type.int(2, 4, 128)));
  return { width, scale: type.int(1, 4), bigEndian };
}

export function readSchema(schema: FlatTable, version: number): { fields: Field[]; bigEndian: boolean } {
  const bigEndian = schema.int(0, 2) === 1;
  let next = START;
  let seen = 0;
  const advance = (buffers: number, views = 0): Position => {
    const position = next;
    next = { node: next.node + 1, buffer: next.buffer + buffers, views: next.views + views };
    return position;
  };

  const encodingOf = (field: FlatTable, depth: number): Encoding | undefined => {
    checkColumnCount(++seen);
    if (depth > DEEPEST) throw new Unread(`types nested more than ${DEEPEST} deep`);
    const id = field.int(2, 1);
    if (id < 1 || id >= TYPES.length) throw new Unread(`a column of type number ${id}`);
    const [name, buffers] = TYPES[id];
    const type = valueTypeOf(name, field, bigEndian);
    const dictionary = field.table(4);
    if (dictionary) {
      const indexType = dictionary.table(1);
      const indices: Encoding = {
        kind: 'plain',
        type: indexType ? integerOf(indexType) : 'int32',
        position: advance(2),
      };
      return (
        type && {
          kind: 'dictionary',
          id: dictionary.int(0, 8),
          indices,
          values: { kind: 'plain', type, position: START },
        }
      );
    }
    // A dense union has offsets, and an old one a bitmap.
    const more = name === 'union' ? field.required(3).int(0, 2) + Number(version < Version.v5) : 0;
    const position = advance(buffers + more, Number(name === 'binaryView' || name === 'utf8View'));
    const [ends, values] = Array.from(field.tables(5), (child) => encodingOf(child, depth + 1));
    if (name === 'runEndEncoded') return ends && values && { kind: 'runs', ends, values };
    return type && { kind: 'plain', type, position };
  };

  const fields = Array.from(schema.tables(1), (field) => ({
    name: storedName(field.string(0)),
    encoding: encodingOf(field, 0),
  }));
  return { fields, bigEndian };
}
