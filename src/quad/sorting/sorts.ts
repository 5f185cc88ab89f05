import { allocateDirty } from '../../array/memory.js';
import { type NdArray, ndArray, sizeOf } from '../../array/nd-array.js';
import { moveAxis } from '../../array/permute.js';
import { take, takeInLanes } from '../../array/take.js';
import { type SortOptions, sortAxis } from '../../sorting/keys.js';
import { type SelectOptions, selectedShape } from '../../sorting/select.js';
import { checkRelated, type SortIndexOptions, type SortIndexResult } from '../../sorting/sort-index.js';
import { checkSortColumns, type SortRowsOptions, sortRows as sortIntegerRows } from '../../sorting/sort-rows.js';
import { keysOf, orderOfLanes, type RealQuads } from './order.js';

interface Sorted {
  readonly result: RealQuads;
  readonly index: NdArray<'int32'>;
}

function countedFrom(base: number, index: NdArray<'int32'>): NdArray<'int32'> {
  for (let at = 0; at < index.data.length; at++) index.data[at] += base;
  return index;
}

export function sortIndex(
  x: RealQuads,
  options: SortIndexOptions = {},
  wanted: (output: keyof SortIndexResult) => boolean = () => true,
): Partial<Sorted> & Pick<SortIndexResult, 'related'> {
  const { reverse = false, base = 1, related } = options;
  if (related) checkRelated(x, related);
  const [axis, last] = [sortAxis(x.shape, options), x.shape.length - 1];
  const lanes = moveAxis(x, axis, last);
  const order = orderOfLanes(lanes, reverse);
  return {
    result: wanted('result') ? moveAxis(takeInLanes(lanes, order, 0), last, axis) : undefined,
    related: related && wanted('related') ? take(related, order.data, 0) : undefined,
    index: wanted('index') ? moveAxis(countedFrom(base, order), last, axis) : undefined,
  };
}

export function sort(x: RealQuads, options: SortOptions = {}): RealQuads {
  return sortIndex(x, options, (output) => output === 'result').result as RealQuads;
}

export function select(x: RealQuads, options: SelectOptions): Sorted {
  const shape = selectedShape(x.shape, options);
  const lanes = moveAxis(x, sortAxis(x.shape, options), x.shape.length - 1);
  const order = orderOfLanes(lanes).data;
  const length = lanes.shape.at(-1) ?? 1;
  const index = Int32Array.from({ length: sizeOf(shape) }, (_, lane) => order[lane * length + options.k - 1]);
  const { data } = takeInLanes(lanes, ndArray('int32', [...shape, 1], index), 0);
  return {
    result: ndArray('float128', shape, data),
    index: countedFrom(options.base ?? 1, ndArray('int32', shape, index)),
  };
}

/** Each column becomes two of integers. */
export function sortRows(x: RealQuads, { by, reverse = false, base = 1 }: SortRowsOptions = {}): Sorted {
  checkSortColumns(x.shape, by);
  const [high, low] = keysOf(x, reverse);
  const pairs = allocateDirty(BigUint64Array, 2 * high.data.length);
  for (let at = 0; at < high.data.length; at++) {
    pairs[2 * at] = high.data[at];
    pairs[2 * at + 1] = low.data[at];
  }
  const keys = ndArray('uint64', [x.shape[0], 2 * x.shape[1]], pairs);
  const { index } = sortIntegerRows(keys, { by: by?.flatMap((column) => [2 * column - 1, 2 * column]), base: 0 });
  return { result: take(x, index.data, 0), index: countedFrom(base, index) };
}
