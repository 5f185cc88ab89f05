import { allocateDirty, withScratch } from '../array/memory.js';
import { type NdArray, ndArray, type Shape, showShape } from '../array/nd-array.js';
import { take } from '../array/take.js';
import { valueError } from '../errors.js';
import { numericKeys, type Sortable } from './keys.js';
import { sortLanes } from './sort-lanes.js';

export interface SortRowsOptions {
  /** Columns from 1, the most significant first; by default all, from the left. */
  readonly by?: readonly number[];
  readonly reverse?: boolean;
  readonly base?: number;
}

export function checkSortColumns(shape: Shape, by: readonly number[] = []): void {
  if (shape.length !== 2) throw valueError(`shape ${showShape(shape)} must have rank 2`, 'x');
  by.forEach((column, at) => {
    if (!Number.isInteger(column) || column < 1 || column > shape[1]) {
      throw valueError(
        `${column} is not a column of shape ${showShape(shape)}: it must be from 1 to ${shape[1]}`,
        `by[${at}]`,
      );
    }
  });
}

/** Sorts a matrix's rows, stably, by one stable sort for each column, the least significant first. */
export function sortRows(
  x: Sortable,
  { by, reverse = false, base = 1 }: SortRowsOptions = {},
): { result: Sortable; index: NdArray<'int32'> } {
  checkSortColumns(x.shape, by);
  const [rows, columns] = x.shape;
  const order = allocateDirty(Int32Array, rows);
  for (let row = 0; row < rows; row++) order[row] = row;
  const distinct = by && [...new Set(by)];
  for (let at = (distinct?.length ?? columns) - 1; at >= 0 && rows > 1; at--) {
    withScratch(() => {
      const column = take(take(x, Int32Array.of(distinct ? distinct[at] - 1 : at), 1), order, 0);
      const keys = numericKeys({ ...column, shape: [rows] } as Sortable);
      const step = sortLanes(keys, { reverse, values: false, base: 0 }).index?.data as Int32Array;
      for (let row = 0; row < rows; row++) step[row] = order[step[row]];
      order.set(step);
    });
  }
  const result = take(x, order, 0) as Sortable;
  for (let row = 0; row < rows; row++) order[row] += base;
  return { result, index: ndArray('int32', [rows], order) };
}
