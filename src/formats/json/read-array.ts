import { isQuad } from '../../array/dtype.js';
import type { NdArray } from '../../array/nd-array.js';
import { quote, valueError } from '../../errors.js';
import { didYouMean } from '../../suggest.js';
import { isFloating } from '../bytes.js';
import type { Decoded } from '../format.js';
import type { HeapBudget } from '../heap.js';
import type { QuotedValues } from '../options.js';
import { JsonCursor, OPEN_OBJECT } from './cursor.js';
import { type NumberLists, readNumberLists } from './read-lists.js';
import { joinComplex, readPlain } from './read-plain.js';
import { TYPED_FIELDS, TypedArrayReader } from './read-typed.js';

function readForm(cursor: JsonCursor, name: string, quoted: QuotedValues, quad: boolean): Decoded {
  if (cursor.peek() !== OPEN_OBJECT) return { array: readPlain(cursor, name, quoted, quad), plain: true };
  const parts: { re?: NumberLists; im?: NumberLists } = {};
  const typed = new TypedArrayReader(cursor, name, quad);
  let typedField: string | undefined;
  cursor.readFields((key) => {
    if (key === 're' || key === 'im') {
      parts[key] = readNumberLists(cursor, `${name}.${key}`, quad ? 'float128' : 'float64', false);
    } else if (TYPED_FIELDS.includes(key)) {
      typedField = key;
      typed.readField(key);
    } else {
      throw valueError(`unknown field ${quote(key)}; ${didYouMean(key, [...TYPED_FIELDS, 're', 'im'])}`, name);
    }
  }, name);
  if (!parts.re && !parts.im) return { array: typed.finish(), plain: false };
  if (typedField) throw valueError(`"${typedField}" belongs to the typed form, and cannot go with "re" and "im"`, name);
  return { array: joinComplex(name, parts.re, parts.im, quad), plain: true };
}

/** Reads the array at the cursor, in either form. `name` starts the place in each error. With `quad`, so are its floats. */
export function readJsonArray(
  cursor: JsonCursor,
  name: string,
  quoted: QuotedValues = 'numbers',
  quad = false,
): Decoded {
  const start = cursor.at;
  const { array, plain } = readForm(cursor, name, quoted, quad);
  if (quad || !isFloating(array.dtype) || isQuad(array.dtype)) return { array, plain };
  const asQuad = (): NdArray => {
    cursor.at = start;
    return readForm(cursor, name, quoted, true).array;
  };
  return { array, plain, asQuad };
}

/** An array written as one JSON value. */
export function arrayFromJson(
  bytes: Uint8Array,
  name: string,
  quoted?: QuotedValues,
  heap?: HeapBudget,
  quad?: boolean,
): Decoded {
  const cursor = new JsonCursor(bytes, heap);
  const read = readJsonArray(cursor, name, quoted, quad);
  cursor.expectEnd();
  return read;
}
