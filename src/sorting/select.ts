import type { ReductionOptions } from '../array/axes.js';
import { allocateDirty } from '../array/memory.js';
import { type NdArray, ndArray, type Shape, showShape } from '../array/nd-array.js';
import { take } from '../array/take.js';
import { valueError } from '../errors.js';
import { KeyedSlices } from './keyed-slices.js';
import { numericKeys, type Sortable, sortAxis } from './keys.js';

export interface SelectOptions extends ReductionOptions {
  /** From 1. */
  readonly k: number;
  readonly base?: number;
}

export function selectedShape(shape: Shape, options: SelectOptions): Shape {
  const axis = sortAxis(shape, options);
  const length = shape[axis] ?? 1;
  if (!Number.isInteger(options.k) || options.k < 1 || options.k > length) {
    const range = length === 0 ? 'there is nothing to select from' : `it must be from 1 to ${length}`;
    throw valueError(`${options.k} is out of range for shape ${showShape(shape)}: ${range}`, 'k');
  }
  if (options.keepdims) return shape.map((extent, other) => (other === axis ? 1 : extent));
  return shape.filter((_, other) => other !== axis);
}

/** The k-th smallest along one dimension, and its position, in linear time. */
export function select(x: Sortable, options: SelectOptions): { result: Sortable; index: NdArray<'int32'> } {
  const { k, base = 1 } = options;
  const shape = selectedShape(x.shape, options);
  const along = x.shape.length === 0 ? {} : { axis: sortAxis(x.shape, options) };
  const slices = new KeyedSlices(numericKeys(x), along, { ranks: 1, positions: true });
  const [index, places] = [allocateDirty(Int32Array, slices.count), allocateDirty(Int32Array, slices.count)];
  slices.ranks[0] = k - 1;
  slices.forEachSlice((slice) => {
    slices.select();
    const position = slices.positionOf(k - 1);
    index[slice] = base + position;
    places[slice] = slices.originOf(slice) + position * slices.inner;
  });
  const taken = take({ ...x, shape: [x.data.length] } as Sortable, places, 0);
  return { result: { ...taken, shape } as Sortable, index: ndArray('int32', shape, index) };
}
