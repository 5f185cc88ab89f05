import { lanesAlong } from './axes.js';
import { type DType, itemBytes, storageOf, type TypedArray } from './dtype.js';
import { allocateDirty } from './memory.js';
import { type NdArray, ndArray, sizeOf } from './nd-array.js';

export type Cells = { [at: number]: number | string; readonly length: number };

/** The same bytes as numbers that need no BigInt. Doubles would not carry a signalling NaN's bits, so integers avoid them. */
export function cellsOf(data: TypedArray | string[]): Cells {
  return data instanceof BigInt64Array || data instanceof BigUint64Array
    ? new Int32Array(data.buffer, data.byteOffset, 2 * data.length)
    : data;
}

/** An array to copy elements into, with the cells of both and how many of them make an element. */
export function copyTarget(
  array: NdArray,
  shape: readonly number[],
): { result: NdArray; from: Cells; to: Cells; width: number } {
  const size = sizeOf(shape);
  if (array.dtype === 'string') {
    const strings = new Array<string>(size).fill('');
    return { result: ndArray('string', shape, strings), from: array.data, to: strings, width: 1 };
  }
  const type = storageOf(array.dtype);
  const data = allocateDirty(type, (size * itemBytes(array.dtype)) / type.BYTES_PER_ELEMENT);
  const to = cellsOf(data);
  return {
    result: ndArray(array.dtype, shape, data),
    from: cellsOf(array.data),
    to,
    width: size === 0 ? 1 : to.length / size,
  };
}

/** The slices at `positions` (from 0) along `axis`, in that order. */
export function take<D extends DType>(array: NdArray<D>, positions: Int32Array, axis: number): NdArray<D>;
export function take(array: NdArray, positions: Int32Array, axis: number): NdArray {
  const { result, from, to, width } = copyTarget(array, array.shape.with(axis, positions.length));
  const { outer, length, inner } = lanesAlong(array.shape, axis);
  const run = inner * width;
  for (let slab = 0, write = 0; slab < outer && to.length > 0; slab++) {
    for (let at = 0; at < positions.length; at++) {
      const read = (slab * length + positions[at]) * run;
      for (let cell = 0; cell < run; cell++) to[write++] = from[read + cell];
    }
  }
  return result;
}

/** From each lane along the last axis, the elements at that lane's own `positions`, which count from `base`. */
export function takeInLanes<D extends DType>(array: NdArray<D>, positions: NdArray<'int32'>, base: number): NdArray<D>;
export function takeInLanes(array: NdArray, positions: NdArray<'int32'>, base: number): NdArray {
  const { result, from, to, width } = copyTarget(array, positions.shape);
  const length = array.shape.at(-1) ?? 1;
  const taken = positions.shape.at(-1) ?? 1;
  positions.data.forEach((position, at) => {
    const read = (Math.floor(at / taken) * length + position - base) * width;
    for (let cell = 0; cell < width; cell++) to[at * width + cell] = from[read + cell];
  });
  return result;
}
