import { entriesOf } from '../../array/dtype.js';
import { type NdArray, ndArray, sameShape, showShape, zeros } from '../../array/nd-array.js';
import { LinalgError, valueError } from '../../errors.js';
import type { QuotedValues } from '../options.js';
import { CLOSE_LIST, COMMA, type JsonCursor, OPEN_LIST, QUOTE } from './cursor.js';
import { type NumberLists, readBooleanLists, readNumberLists, readStringLists } from './read-lists.js';

/** The first byte of the first value inside the lists. */
function firstLeaf(cursor: JsonCursor): number {
  const start = cursor.at;
  while (cursor.take(OPEN_LIST));
  const byte = cursor.peek();
  cursor.at = start;
  return byte;
}

function holdsOnlyStrings(cursor: JsonCursor): boolean {
  const start = cursor.at;
  let depth = 0;
  do {
    if (cursor.take(OPEN_LIST)) depth++;
    else if (cursor.take(CLOSE_LIST)) depth--;
    else if (cursor.peek() === QUOTE) cursor.skipString();
    else if (!cursor.take(COMMA)) break;
  } while (depth > 0);
  cursor.at = start;
  return depth === 0;
}

function readNumbers(cursor: JsonCursor, name: string): NdArray {
  const start = cursor.at;
  const doubles = readNumberLists(cursor, name, 'float64', false);
  const end = cursor.at;
  for (const dtype of doubles.wantsIntegers ? (['int64', 'uint64'] as const) : []) {
    cursor.at = start;
    try {
      return ndArray<typeof dtype>(
        dtype,
        doubles.shape,
        readNumberLists(cursor, name, dtype, true).data as BigInt64Array,
      );
    } catch (error) {
      // The syntax has passed once, so a value did not fit.
      if (!(error instanceof LinalgError)) throw error;
    }
  }
  cursor.at = end;
  return ndArray('float64', doubles.shape, doubles.data as Float64Array);
}

/** Nested lists or a bare value, whose element type is told from how the values are written. */
export function readPlain(cursor: JsonCursor, name: string, quoted: QuotedValues, quad: boolean): NdArray {
  const first = firstLeaf(cursor);
  if (quoted === 'text' || (quoted === 'keys' && first === QUOTE && holdsOnlyStrings(cursor))) {
    return readStringLists(cursor, name);
  }
  if (first === 0x74 || first === 0x66) return readBooleanLists(cursor, name);
  if (!quad) return readNumbers(cursor, name);
  const { shape, data } = readNumberLists(cursor, name, 'float128', false);
  return ndArray('float128', shape, data as Uint32Array);
}

export function joinComplex(name: string, re?: NumberLists, im?: NumberLists, quad = false): NdArray {
  if (!re || !im) throw valueError(`a complex array needs both "re" and "im"; "${re ? 'im' : 're'}" is missing`, name);
  if (!sameShape(re.shape, im.shape)) {
    throw valueError(`shape ${showShape(im.shape)} must be that of "re", ${showShape(re.shape)}`, `${name}.im`);
  }
  const dtype = quad ? 'complex256' : 'complex128';
  const result = zeros(dtype, re.shape);
  const width = entriesOf(dtype) / 2;
  for (let at = 0; at < re.data.length; at++) {
    const to = 2 * at - (at % width);
    result.data[to] = re.data[at] as number;
    result.data[to + width] = im.data[at] as number;
  }
  return result;
}
