import type { Metadata } from 'h5wasm';
import { integerType, type StoredType } from '../binary/values.js';

/** The values of `H5T_class_t`. */
export const TypeClass = { integer: 0, float: 1, string: 3, compound: 6, enum: 8, array: 10, complex: 11 } as const;

const FLOATS: Record<number, StoredType> = { 2: 'float16', 4: 'float32', 8: 'float64' };
const COMPLEXES: Record<number, StoredType> = { 8: 'complex64', 16: 'complex128' };
/** As h5py, MATLAB and others name the parts of a complex number. */
const PART_NAMES = /^(r,i|re,im|real,imag|real,imaginary)$/i;

/** The type that holds a value's bytes as they are, if there is one. */
export function storedTypeOf(metadata: Metadata): StoredType | undefined {
  const { type, size, signed, compound_type, enum_type, array_type } = metadata;
  if (type === TypeClass.integer) return integerType(size, signed);
  if (type === TypeClass.float) return FLOATS[size];
  if (type === TypeClass.complex) return COMPLEXES[size];
  if (array_type) return storedTypeOf(array_type);
  if (enum_type) {
    const { members, nmembers } = enum_type;
    return size === 1 && nmembers === 2 && members.FALSE === 0 && members.TRUE === 1 ? 'bool' : undefined;
  }
  const members = compound_type?.members ?? [];
  const isPair =
    PART_NAMES.test(members.map(({ name }) => name).join()) &&
    members.every(
      (part, index) => part.type === TypeClass.float && 2 * part.size === size && part.offset === index * part.size,
    );
  return isPair ? COMPLEXES[size] : undefined;
}

/** The dataset's dimensions, and then those of each of its values. */
export function extentsOf({ shape, array_type }: Metadata): number[] {
  return [...(shape ?? [0]), ...(array_type ? extentsOf(array_type) : [])];
}

/** For a type that is not read. */
export function showType({ type, size }: Metadata): string {
  if (type === TypeClass.integer || type === TypeClass.float) return `numbers of ${size} bytes`;
  if (type === TypeClass.string) return 'text';
  if (type === TypeClass.compound) return 'a compound type';
  return type === TypeClass.enum ? 'an enumeration' : 'references, lists or opaque values';
}
