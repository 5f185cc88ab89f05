import {
  type BinaryDType,
  type DType,
  entriesOf,
  isQuad,
  type NumericDType,
  type QuadDType,
  type Storage,
  storageOf,
  type TypedArray,
} from './dtype.js';
import { allocate } from './memory.js';

export const MAX_RANK = 15;

export type Shape = readonly number[];

/** All that is known of an array before it exists: enough to check a call and to judge its cost. */
export interface ArrayInfo {
  readonly dtype: DType;
  readonly shape: Shape;
}

/** A dense row-major array. Testing `dtype` narrows `data`. Routines never write to their arguments. */
export type NdArray<D extends DType = DType> = {
  [K in D]: { readonly dtype: K; readonly shape: Shape; readonly data: Storage[K] };
}[D];

export type NumericArray = NdArray<NumericDType>;
export type QuadArray = NdArray<QuadDType>;
export type BinaryArray = NdArray<BinaryDType>;

export function isQuadArray(array: NdArray): array is QuadArray {
  return isQuad(array.dtype);
}

export function sizeOf(shape: Shape): number {
  let size = 1;
  for (const extent of shape) size *= extent;
  return size;
}

export function sameShape(a: Shape, b: Shape): boolean {
  return a.length === b.length && a.every((extent, axis) => extent === b[axis]);
}

/** `[2, 3]`, for messages. */
export function showShape(shape: Shape): string {
  return `[${shape.join(', ')}]`;
}

/** `x[2][0]`: the place of the element at row-major position `flat`. */
export function showPlace(name: string, shape: Shape, flat: number): string {
  let place = '';
  let rest = flat;
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    place = `[${rest % shape[axis]}]${place}`;
    rest = Math.floor(rest / shape[axis]);
  }
  return name + place;
}

/** Wraps `data`, uncopied. */
export function ndArray<D extends DType>(dtype: D, shape: Shape, data: Storage[D]): NdArray<D> {
  if (data.length !== sizeOf(shape) * entriesOf(dtype)) {
    throw new RangeError(`${data.length} stored values do not fill a ${dtype} array of shape ${showShape(shape)}`);
  }
  return { dtype, shape, data } as NdArray<D>;
}

export function zeros<D extends BinaryDType>(dtype: D, shape: Shape): NdArray<D> {
  return ndArray(dtype, shape, allocate(storageOf(dtype), sizeOf(shape) * entriesOf(dtype)));
}

/** The bytes under `data`, uncopied. */
export function bytesOf(data: TypedArray): Uint8Array {
  return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
}
