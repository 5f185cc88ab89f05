// The tagged elements of versions 5 to 7.
import type { NumericDType } from '../../array/dtype.js';
import type { NumericArray } from '../../array/nd-array.js';
import type { Cursor } from '../binary/cursor.js';
import { Damage } from '../binary/faults.js';
import { vectorOf } from '../binary/values.js';

export const TAG_BYTES = 8;
export const Tag = { matrix: 14, compressed: 15 } as const;
export const Flag = { logical: 0x200, complex: 0x800 } as const;
export const Class = { cell: 1, struct: 2, object: 3, char: 4, sparse: 5, function: 16, opaque: 17 } as const;

/** For each type, the tag of its data and the class of its arrays. */
export const NUMBER_TYPES = [
  { dtype: 'int8', tag: 1, class: 8 },
  { dtype: 'uint8', tag: 2, class: 9 },
  { dtype: 'int16', tag: 3, class: 10 },
  { dtype: 'uint16', tag: 4, class: 11 },
  { dtype: 'int32', tag: 5, class: 12 },
  { dtype: 'uint32', tag: 6, class: 13 },
  { dtype: 'float32', tag: 7, class: 7 },
  { dtype: 'float64', tag: 9, class: 6 },
  { dtype: 'int64', tag: 12, class: 14 },
  { dtype: 'uint64', tag: 13, class: 15 },
] as const satisfies { dtype: NumericDType; tag: number; class: number }[];

export interface Element {
  readonly tag: number;
  readonly data: Buffer;
}

export function readElement(cursor: Cursor): Element {
  const word = cursor.uint(4);
  // Up to four bytes may share the tag's eight.
  if (word >>> 16) return { tag: word & 0xffff, data: cursor.take(4).subarray(0, word >>> 16) };
  const data = cursor.take(cursor.uint(4));
  if (word !== Tag.compressed) cursor.skip(Math.min(-data.length & 7, cursor.left));
  return { tag: word, data };
}

export function numbersOf({ tag, data }: Element, bigEndian: boolean): NumericArray {
  const type = NUMBER_TYPES.find((type) => type.tag === tag);
  if (!type) throw new Damage(`an element of type ${tag} stands where numbers belong`);
  return vectorOf(data, type.dtype, bigEndian);
}
