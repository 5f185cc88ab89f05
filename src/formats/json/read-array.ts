import type { NdArray } from '../../array/nd-array.js';
import { quote, valueError } from '../../errors.js';
import { didYouMean } from '../../suggest.js';
import type { HeapBudget } from '../heap.js';
import type { QuotedValues } from '../options.js';
import { JsonCursor, OPEN_OBJECT } from './cursor.js';
import { type NumberLists, readNumberLists } from './read-lists.js';
import { joinComplex, readPlain } from './read-plain.js';
import { TYPED_FIELDS, TypedArrayReader } from './read-typed.js';

export interface JsonArray {
  readonly array: NdArray;
  /** It was written as lists, and not in the typed form. */
  readonly plain: boolean;
}

/** Reads the array at the cursor, in either form. `name` starts the place in each error. */
export function readJsonArray(cursor: JsonCursor, name: string, quoted: QuotedValues = 'numbers'): JsonArray {
  if (cursor.peek() !== OPEN_OBJECT) return { array: readPlain(cursor, name, quoted), plain: true };
  const parts: { re?: NumberLists; im?: NumberLists } = {};
  const typed = new TypedArrayReader(cursor, name);
  let typedField: string | undefined;
  cursor.readFields((key) => {
    if (key === 're' || key === 'im') {
      parts[key] = readNumberLists(cursor, `${name}.${key}`, 'float64', false);
    } else if (TYPED_FIELDS.includes(key)) {
      typedField = key;
      typed.readField(key);
    } else {
      throw valueError(`unknown field ${quote(key)}; ${didYouMean(key, [...TYPED_FIELDS, 're', 'im'])}`, name);
    }
  }, name);
  if (!parts.re && !parts.im) return { array: typed.finish(), plain: false };
  if (typedField) throw valueError(`"${typedField}" belongs to the typed form, and cannot go with "re" and "im"`, name);
  return { array: joinComplex(name, parts.re, parts.im), plain: true };
}

/** An array written as one JSON value. */
export function arrayFromJson(bytes: Uint8Array, name: string, quoted?: QuotedValues, heap?: HeapBudget): JsonArray {
  const cursor = new JsonCursor(bytes, heap);
  const read = readJsonArray(cursor, name, quoted);
  cursor.expectEnd();
  return read;
}
