import { allocateDirty } from '../../array/memory.js';
import { type NdArray, ndArray, sameShape, showShape } from '../../array/nd-array.js';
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
export function readPlain(cursor: JsonCursor, name: string, quoted: QuotedValues): NdArray {
  const first = firstLeaf(cursor);
  if (quoted === 'text' || (quoted === 'keys' && first === QUOTE && holdsOnlyStrings(cursor))) {
    return readStringLists(cursor, name);
  }
  return first === 0x74 || first === 0x66 ? readBooleanLists(cursor, name) : readNumbers(cursor, name);
}

export function joinComplex(name: string, re?: NumberLists, im?: NumberLists): NdArray<'complex128'> {
  if (!re || !im) throw valueError(`a complex array needs both "re" and "im"; "${re ? 'im' : 're'}" is missing`, name);
  if (!sameShape(re.shape, im.shape)) {
    throw valueError(`shape ${showShape(im.shape)} must be that of "re", ${showShape(re.shape)}`, `${name}.im`);
  }
  const [real, imaginary] = [re.data as Float64Array, im.data as Float64Array];
  const pairs = allocateDirty(Float64Array, 2 * real.length);
  for (let at = 0; at < real.length; at++) {
    pairs[2 * at] = real[at];
    pairs[2 * at + 1] = imaginary[at];
  }
  return ndArray('complex128', re.shape, pairs);
}
