import { constants, inflateSync } from 'node:zlib';
import { quote } from '../../errors.js';
import { deflate } from '../binary/codecs.js';
import { Cursor } from '../binary/cursor.js';
import { type Blame, Damage, unreadVariable } from '../binary/faults.js';
import { checkVariableCount, storedName } from '../binary/values.js';
import type { ReadContext, Variable } from '../format.js';
import type { Inflater } from '../inflate.js';
import { Class, type Element, numbersOf, readElement, TAG_BYTES, Tag } from './elements.js';
import { HEADER_BYTES } from './headers.js';
import { isNumeric, type MatrixHead, readHead, readMatrix } from './matrix.js';

/** Enough compressed bytes for a block's code tables, and the head of an array. */
const HEAD_BYTES = 1024;
const KINDS = new Map<number, string>([
  [Class.cell, 'a cell array'],
  [Class.char, 'text'],
  [Class.function, 'a function'],
]);

interface Stored {
  readonly head: MatrixHead;
  /** Gives its bytes, past the head. */
  open(): Cursor;
}

function pastHead(bytes: Uint8Array, bigEndian: boolean): Cursor {
  const matrix = new Cursor(bytes, bigEndian);
  readHead(matrix);
  return matrix;
}

/** Only the head of a compressed variable is expanded, until its values are wanted. */
function storedIn({ tag, data }: Element, bigEndian: boolean, inflater: Inflater): Stored {
  if (tag === Tag.matrix) return { head: readHead(new Cursor(data, bigEndian)), open: () => pastHead(data, bigEndian) };
  if (tag !== Tag.compressed) throw new Damage(`an element of type ${tag} stands where a variable belongs`);
  let start: Cursor;
  try {
    start = new Cursor(inflateSync(data.subarray(0, HEAD_BYTES), { finishFlush: constants.Z_SYNC_FLUSH }), bigEndian);
  } catch (error) {
    throw new Damage((error as Error).message);
  }
  if (start.uint(4) !== Tag.matrix) throw new Damage('compressed data holds no variable');
  const size = TAG_BYTES + start.uint(4);
  const head = readHead(start);
  const open = (): Cursor => {
    inflater.claim(size, `the variable ${quote(head.name)}`);
    return pastHead(deflate(data, size).subarray(TAG_BYTES), bigEndian);
  };
  return { head, open };
}

/** The fields of a single struct. */
function* fieldsOf(struct: Cursor, inflater: Inflater): Generator<[string, Stored]> {
  const { bigEndian } = struct;
  const nameBytes = Number(numbersOf(readElement(struct), bigEndian).data[0]);
  const names = new Cursor(readElement(struct).data);
  while (names.left > 0) {
    if (!(nameBytes >= 1) || nameBytes % 1 !== 0) throw new Damage('the fields of a struct have no names');
    const name = storedName(names.take(nameBytes));
    const element = readElement(struct);
    // An empty field has no head.
    if (element.tag === Tag.matrix && element.data.length > 0) yield [name, storedIn(element, bigEndian, inflater)];
  }
}

export function listLevel5(file: Cursor, { options, inflater }: ReadContext, blame: Blame): Map<string, Variable> {
  const variables = new Map<string, Variable>();
  const add = (name: string, { head, open }: Stored, auxiliary: boolean): void => {
    checkVariableCount(variables.size + 1);
    const isSingleStruct = head.class === Class.struct && head.extents.every((extent) => extent === 1);
    if (isNumeric(head)) {
      variables.set(name, { auxiliary, read: () => blame(() => readMatrix(open(), { ...head, name }, inflater)) });
    } else if (isSingleStruct && options.variable?.startsWith(`${name}.`)) {
      for (const [field, stored] of fieldsOf(open(), inflater)) add(`${name}.${field}`, stored, true);
    } else {
      const kind = KINDS.get(head.class) ?? (head.class === Class.struct ? 'an array of structs' : 'an object');
      variables.set(name, unreadVariable(isSingleStruct ? structFeature(name) : `${kind} in ${quote(name)}`, blame));
    }
  };
  for (file.seek(HEADER_BYTES); file.left > 0; ) {
    const stored = storedIn(readElement(file), file.bigEndian, inflater);
    // The variable with no name holds the insides of objects.
    if (stored.head.name) add(stored.head.name, stored, false);
  }
  return variables;
}

export function structFeature(name: string): string {
  return `a struct in ${quote(name)} (name one of its fields, as in ${quote(`${name}.field`)})`;
}
