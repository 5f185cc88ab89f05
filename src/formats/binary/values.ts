import { itemBytes, type NumericDType, partTypeOf, storageOf } from '../../array/dtype.js';
import { allocateDirty } from '../../array/memory.js';
import { MAX_RANK, type NumericArray, ndArray, type Shape } from '../../array/nd-array.js';
import { limitError } from '../../errors.js';
import { valuesFromBytes, widenHalves } from '../bytes.js';
import { checkedCount } from './cursor.js';
import { Damage, Unread } from './faults.js';

export type StoredType = NumericDType | 'float16';

/** Each variable's name and description live on the JavaScript heap. */
const MAX_VARIABLES = 20_000;
const MAX_NAME_BYTES = 1024;

export function storedBytes(type: StoredType): number {
  return type === 'float16' ? 2 : itemBytes(type);
}

/** Undefined for a width that no integer type has. */
export function integerType(bytes: number, signed: boolean): NumericDType | undefined {
  return [1, 2, 4, 8].includes(bytes) ? (`${signed ? '' : 'u'}int${8 * bytes}` as NumericDType) : undefined;
}

export function copyOf(bytes: Uint8Array): Uint8Array {
  const copy = allocateDirty(Uint8Array, bytes.length);
  copy.set(bytes);
  return copy;
}

/** The values in `bytes`, as a view where that can be. A damaged file's parts may overlap, so none is changed. */
export function vectorOf(bytes: Uint8Array, type: StoredType, bigEndian = false): NumericArray {
  const count = bytes.length / storedBytes(type);
  if (!Number.isInteger(count)) throw new Damage(`${bytes.length} bytes are not a whole number of ${type} values`);
  if (type === 'float16') {
    return ndArray('float32', [count], widenHalves(vectorOf(bytes, 'uint16', bigEndian).data as Uint16Array));
  }
  return ndArray(type, [count], valuesFromBytes(bigEndian || type === 'bool' ? copyOf(bytes) : bytes, type, bigEndian));
}

/** Joins two vectors of one float type and length. */
export function complexOf(re: NumericArray, im: NumericArray): NumericArray {
  const dtype = partTypeOf(re.dtype) === 'float32' ? 'complex64' : 'complex128';
  const count = re.data.length;
  if (im.data.length !== count) throw new Damage(`${count} real parts have ${im.data.length} imaginary parts`);
  const data = allocateDirty(storageOf(dtype), 2 * count);
  for (let at = 0; at < count; at++) {
    data[2 * at] = re.data[at] as number;
    data[2 * at + 1] = im.data[at] as number;
  }
  return ndArray(dtype, [count], data);
}

export function storedShape(extents: ArrayLike<number>): Shape {
  if (extents.length > MAX_RANK) throw new Unread(`an array of rank ${extents.length}, above ${MAX_RANK}`);
  return Array.from(extents, (extent) => checkedCount(extent, 'the length of a dimension'));
}

export function storedName(bytes: Buffer): string {
  if (bytes.length > MAX_NAME_BYTES) throw new Damage(`a name has ${bytes.length} bytes`);
  const end = bytes.indexOf(0);
  return bytes.toString('utf8', 0, end < 0 ? bytes.length : end);
}

export function checkVariableCount(count: number): void {
  if (count > MAX_VARIABLES) throw limitError(`a file may list ${MAX_VARIABLES} variables; send fewer`);
}
