/** How each element type is stored. Booleans are 0 and 1; complex values are real, imaginary pairs. */
export interface Storage {
  bool: Uint8Array;
  int8: Int8Array;
  int16: Int16Array;
  int32: Int32Array;
  int64: BigInt64Array;
  uint8: Uint8Array;
  uint16: Uint16Array;
  uint32: Uint32Array;
  uint64: BigUint64Array;
  float32: Float32Array;
  float64: Float64Array;
  complex64: Float32Array;
  complex128: Float64Array;
  string: string[];
}

export type DType = keyof Storage;
export type NumericDType = Exclude<DType, 'string'>;
export type TypedArray = Storage[NumericDType];
export type Kind = 'bool' | 'integer' | 'float' | 'complex' | 'string';

export interface TypedArrayClass<T extends TypedArray = TypedArray> {
  new (length: number): T;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

const NUMERIC: Record<NumericDType, { kind: Kind; storage: TypedArrayClass }> = {
  bool: { kind: 'bool', storage: Uint8Array },
  int8: { kind: 'integer', storage: Int8Array },
  int16: { kind: 'integer', storage: Int16Array },
  int32: { kind: 'integer', storage: Int32Array },
  int64: { kind: 'integer', storage: BigInt64Array },
  uint8: { kind: 'integer', storage: Uint8Array },
  uint16: { kind: 'integer', storage: Uint16Array },
  uint32: { kind: 'integer', storage: Uint32Array },
  uint64: { kind: 'integer', storage: BigUint64Array },
  float32: { kind: 'float', storage: Float32Array },
  float64: { kind: 'float', storage: Float64Array },
  complex64: { kind: 'complex', storage: Float32Array },
  complex128: { kind: 'complex', storage: Float64Array },
};

export const NUMERIC_DTYPES = Object.keys(NUMERIC) as NumericDType[];
export const DTYPES: DType[] = [...NUMERIC_DTYPES, 'string'];

export function kindOf(dtype: DType): Kind {
  return dtype === 'string' ? 'string' : NUMERIC[dtype].kind;
}

export function isComplex(dtype: DType): dtype is 'complex64' | 'complex128' {
  return dtype === 'complex64' || dtype === 'complex128';
}

export function isSingle(dtype: DType): dtype is 'float32' | 'complex64' {
  return dtype === 'float32' || dtype === 'complex64';
}

/** Stored numbers for each element: 2 for a complex type, else 1. */
export function partsOf(dtype: DType): 1 | 2 {
  return isComplex(dtype) ? 2 : 1;
}

export function storageOf<D extends NumericDType>(dtype: D): TypedArrayClass<Storage[D]> {
  return NUMERIC[dtype].storage as TypedArrayClass<Storage[D]>;
}

/** Bytes for each element. A string counts as its reference. */
export function itemBytes(dtype: DType): number {
  return dtype === 'string' ? 8 : NUMERIC[dtype].storage.BYTES_PER_ELEMENT * partsOf(dtype);
}

export type FloatDType = 'float32' | 'float64' | 'complex64' | 'complex128';

/** The type of a computed result: floats and complex values keep theirs, and the rest become `float64`. */
export function floatTypeOf(dtype: DType): FloatDType {
  return dtype === 'float32' || isComplex(dtype) ? dtype : 'float64';
}

/** The type of a real result, such as a variance or a norm. */
export function realTypeOf(dtype: DType): 'float32' | 'float64' {
  return isSingle(dtype) ? 'float32' : 'float64';
}

export type RealDType = Exclude<NumericDType, 'complex64' | 'complex128'>;

/** The type of each stored number: a complex type's parts, or the type itself. */
export function partTypeOf(dtype: NumericDType): RealDType {
  return isComplex(dtype) ? realTypeOf(dtype) : dtype;
}

export function isWideInteger(dtype: DType): dtype is 'int64' | 'uint64' {
  return dtype === 'int64' || dtype === 'uint64';
}

/** The least and greatest values of an integer or boolean type. */
export function rangeOf(dtype: NumericDType): [bigint, bigint] {
  if (dtype === 'bool') return [0n, 1n];
  const count = 1n << BigInt(8 * itemBytes(dtype));
  return dtype.startsWith('u') ? [0n, count - 1n] : [-count / 2n, count / 2n - 1n];
}

/** `int8, which holds whole numbers from -128 to 127`, for messages. */
export function showCapacity(dtype: NumericDType): string {
  const part = partTypeOf(dtype);
  if (kindOf(part) !== 'float') return `${dtype}, which holds whole numbers from ${rangeOf(part).join(' to ')}`;
  return `${dtype}, which holds magnitudes up to ${part === 'float32' ? '3.4e38' : '1.8e308'}`;
}
