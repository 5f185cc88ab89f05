import { type ArrayInfo, type NdArray, showShape } from '../array/nd-array.js';
import { moveAxis } from '../array/permute.js';
import { take, takeInLanes } from '../array/take.js';
import { valueError } from '../errors.js';
import { numericKeys, type Sortable, type SortOptions, sortAxis } from './keys.js';
import { sortLanes } from './sort-lanes.js';

export interface SortIndexOptions extends SortOptions {
  /** What indices count from: 1 by default. */
  readonly base?: number;
  /** An array whose first dimension is put in the order of a rank-1 `x`. */
  readonly related?: NdArray;
}

export interface SortIndexResult {
  readonly result?: Sortable;
  readonly index?: NdArray<'int32'>;
  readonly related?: NdArray;
}

export function checkRelated(x: ArrayInfo, related: ArrayInfo): void {
  if (x.shape.length !== 1)
    throw valueError(`it needs an x of rank 1, and x has shape ${showShape(x.shape)}`, 'related');
  if (related.shape[0] !== x.shape[0]) {
    throw valueError(`shape ${showShape(related.shape)} must start with the length of x, ${x.shape[0]}`, 'related');
  }
}

/** A stable sort that also gives each element's original position. NaN goes last, and ties keep their order, either way. */
export function sortIndex(
  x: Sortable,
  options: SortIndexOptions = {},
  wanted: (output: keyof SortIndexResult) => boolean = () => true,
): SortIndexResult {
  const { reverse = false, base = 1 } = options;
  if (options.related) checkRelated(x, options.related);
  const related = wanted('related') ? options.related : undefined;
  const axis = sortAxis(x.shape, options);
  const last = x.shape.length - 1;
  const lanes = moveAxis(x, axis, last) as Sortable;
  const isText = x.dtype === 'string';
  const { values, index } = sortLanes(numericKeys(lanes), {
    reverse,
    values: wanted('result') && !isText,
    base: wanted('index') || related || isText ? base : undefined,
  });
  const result = index && isText && wanted('result') ? takeInLanes(lanes, index, base) : values;
  return {
    result: result && (moveAxis(result, last, axis) as Sortable),
    index: index && wanted('index') ? moveAxis(index, last, axis) : undefined,
    related:
      related &&
      index &&
      take(
        related,
        index.data.map((position) => position - base),
        0,
      ),
  };
}
