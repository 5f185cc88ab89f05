import type { ReductionOptions } from '../array/axes.js';
import { tailsOf, toDoubles } from '../array/doubles.js';
import { allocateDirty } from '../array/memory.js';
import { type NdArray, ndArray, type Shape, showShape, sizeOf } from '../array/nd-array.js';
import { moveAxis } from '../array/permute.js';
import { takeInLanes } from '../array/take.js';
import { valueError } from '../errors.js';
import { numericKeys, type Sortable, sortAxis } from './keys.js';
import { selectRanks, tailAtRank } from './select-ranks.js';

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

/** The position that a stable sort, with NaN last, would put at `rank`. */
function positionOfRank(
  heads: Float64Array,
  tails: Float64Array | undefined,
  rank: number,
  spare: Float64Array,
): number {
  let numbers = 0;
  for (let at = 0; at < heads.length; at++) if (!Number.isNaN(heads[at])) spare[numbers++] = heads[at];
  let skip = rank;
  if (rank >= numbers) {
    skip -= numbers;
    return heads.findIndex((value) => Number.isNaN(value) && skip-- === 0);
  }
  selectRanks(spare, 0, numbers, [rank]);
  const head = spare[rank];
  const tail = tails ? tailAtRank(heads, tails, rank, head, spare) : 0;
  for (let at = 0; at < heads.length; at++)
    skip -= +(heads[at] < head) + +(heads[at] === head && !!tails && tails[at] < tail);
  let at = 0;
  while (heads[at] !== head || (tails && tails[at] !== tail) || skip-- > 0) at++;
  return at;
}

/** The k-th smallest along one dimension, and its position, in linear time. */
export function select(x: Sortable, options: SelectOptions): { result: Sortable; index: NdArray<'int32'> } {
  const { k, base = 1 } = options;
  const shape = selectedShape(x.shape, options);
  const lanes = moveAxis(x, sortAxis(x.shape, options), x.shape.length - 1) as Sortable;
  const keys = numericKeys(lanes);
  const heads = toDoubles(keys);
  const tails = tailsOf(keys);
  const length = lanes.shape.at(-1) ?? 1;
  const spare = allocateDirty(Float64Array, Math.min(length, heads.length));
  const index = allocateDirty(Int32Array, sizeOf(shape));
  for (let lane = 0; lane < index.length; lane++) {
    const [start, end] = [lane * length, (lane + 1) * length];
    index[lane] = base + positionOfRank(heads.subarray(start, end), tails?.subarray(start, end), k - 1, spare);
  }
  const taken = takeInLanes(lanes, ndArray('int32', [...shape, 1], index), base);
  return { result: { ...taken, shape } as Sortable, index: ndArray('int32', shape, index) };
}
