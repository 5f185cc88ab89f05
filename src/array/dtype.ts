/**
 * How each element type is stored. Booleans are 0 and 1; complex values are real, imaginary pairs. A quadruple number
 * is the 16 bytes of IEEE 754 binary128, as four words with the lowest first.
 */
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
  float128: Uint32Array;
  complex256: Uint32Array;
  string: string[];
}

export type DType = keyof Storage;
export type QuadDType = 'float128' | 'complex256';
/** The types whose stored values are JavaScript's own numbers. Code written for these cannot be given a quadruple one. */
export type NumericDType = Exclude<DType, 'string' | QuadDType>;
/** Every type that is stored as bytes. */
export type BinaryDType = NumericDType | QuadDType;
export type TypedArray = Storage[NumericDType];
export type Kind = 'bool' | 'integer' | 'float' | 'complex' | 'string';

export interface TypedArrayClass<T extends TypedArray = TypedArray> {
  new (length: number): T;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

const BINARY: Record<BinaryDType, { kind: Kind; storage: TypedArrayClass }> = {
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
  float128: { kind: 'float', storage: Uint32Array },
  complex256: { kind: 'complex', storage: Uint32Array },
};

export const QUAD_WORDS = 4;

export const BINARY_DTYPES = Object.keys(BINARY) as BinaryDType[];
export const NUMERIC_DTYPES = BINARY_DTYPES.filter((dtype): dtype is NumericDType => !isQuad(dtype));
export const DTYPES: DType[] = [...BINARY_DTYPES, 'string'];

export function isQuad(dtype: DType): dtype is QuadDType {
  return dtype === 'float128' || dtype === 'complex256';
}

export function kindOf(dtype: DType): Kind {
  return dtype === 'string' ? 'string' : BINARY[dtype].kind;
}

export function isComplex(dtype: DType): dtype is 'complex64' | 'complex128' | 'complex256' {
  return dtype === 'complex64' || dtype === 'complex128' || dtype === 'complex256';
}

export function isSingle(dtype: DType): dtype is 'float32' | 'complex64' {
  return dtype === 'float32' || dtype === 'complex64';
}

/** Stored numbers for each element: 2 for a complex type, else 1. */
export function partsOf(dtype: DType): 1 | 2 {
  return isComplex(dtype) ? 2 : 1;
}

/** Entries of `data` for each element. */
export function entriesOf(dtype: DType): number {
  return isQuad(dtype) ? QUAD_WORDS * partsOf(dtype) : partsOf(dtype);
}

export function storageOf<D extends BinaryDType>(dtype: D): TypedArrayClass<Storage[D]> {
  return BINARY[dtype].storage as TypedArrayClass<Storage[D]>;
}

/** Bytes for each element. A string counts as its reference. */
export function itemBytes(dtype: DType): number {
  return dtype === 'string' ? 8 : BINARY[dtype].storage.BYTES_PER_ELEMENT * entriesOf(dtype);
}

export type FloatDType = 'float32' | 'float64' | 'complex64' | 'complex128';

/**
 * The type of a computed result: singles and complex values keep theirs, and the rest become `float64`. A quadruple
 * call is planned as a double one is, and `quadTypeOf` then gives the types of its results.
 */
export function floatTypeOf(dtype: DType): FloatDType {
  if (isSingle(dtype)) return dtype;
  return isComplex(dtype) ? 'complex128' : 'float64';
}

/** The type of a real result, such as a variance or a norm. */
export function realTypeOf(dtype: DType): 'float32' | 'float64' {
  return isSingle(dtype) ? 'float32' : 'float64';
}

/** The quadruple type that holds every value of `dtype`. */
export function quadTypeOf(dtype: DType): QuadDType {
  return isComplex(dtype) ? 'complex256' : 'float128';
}

export type RealDType = Exclude<NumericDType, 'complex64' | 'complex128'>;

/** The type of each stored number: a complex type's parts, or the type itself. */
export function partTypeOf(dtype: NumericDType): RealDType;
export function partTypeOf(dtype: BinaryDType): RealDType | 'float128';
export function partTypeOf(dtype: BinaryDType): RealDType | 'float128' {
  if (isQuad(dtype)) return 'float128';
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
export function showCapacity(dtype: BinaryDType): string {
  const part = partTypeOf(dtype);
  if (part === 'float128') return `${dtype}, which holds magnitudes up to 1.19e4932`;
  if (kindOf(part) !== 'float') return `${dtype}, which holds whole numbers from ${rangeOf(part).join(' to ')}`;
  return `${dtype}, which holds magnitudes up to ${part === 'float32' ? '3.4e38' : '1.8e308'}`;
}
