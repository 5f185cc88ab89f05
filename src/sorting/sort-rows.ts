import { allocate, allocateDirty, withScratch } from '../array/memory.js';
import { type NdArray, ndArray, type Shape, showShape } from '../array/nd-array.js';
import { take } from '../array/take.js';
import { valueError } from '../errors.js';
import { numericKeys, type Sortable } from './keys.js';
import { type Keys, sortLanes } from './sort-lanes.js';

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

/** The rows' order so far. Those that still tie lie in runs, and only they need another column. */
class RowOrder {
  readonly rows: Int32Array;
  /** How many rows tie with a neighbour. */
  tied: number;
  /** For each of those, its place in `rows`, and which of them starts its run. */
  private readonly places: Int32Array;
  private readonly runs: Int32Array;

  constructor(count: number) {
    this.rows = allocateDirty(Int32Array, count);
    this.places = allocateDirty(Int32Array, count);
    this.runs = allocate(Int32Array, count);
    for (let row = 0; row < count; row++) this.rows[row] = this.places[row] = row;
    this.tied = count;
  }

  /** Sorts each run by a column of `x`. Unless it `isLast`, finds the runs that are left. */
  refine(x: Sortable, column: number, reverse: boolean, isLast: boolean): void {
    const { rows, places, runs, tied } = this;
    const [before, cursors, sorted] = [0, 1, 2].map(() => allocateDirty(Int32Array, tied));
    for (let at = 0; at < tied; at++) {
      before[at] = rows[places[at]];
      cursors[at] = at;
      sorted[at] = before[at] * x.shape[1] + column;
    }
    const keys = numericKeys(take({ ...x, shape: [x.data.length] } as Sortable, sorted, 0) as Sortable);
    const byKey = sortLanes(keys, { reverse, values: false, base: 0 }).index?.data as Int32Array;
    // All runs are sorted as one, and then dealt back in that order.
    for (let at = 0; at < tied; at++) sorted[cursors[runs[byKey[at]]]++] = byKey[at];
    for (let at = 0; at < tied; at++) rows[places[at]] = before[sorted[at]];
    if (!isLast) this.keepTies(keys.data, sorted);
  }

  private keepTies(keys: Keys['data'], sorted: Int32Array): void {
    const { places, runs, tied } = this;
    this.tied = 0;
    for (let start = 0, end = 1; start < tied; start = end++) {
      const key = keys[sorted[start]];
      while (
        end < tied &&
        runs[end] === runs[start] &&
        (keys[sorted[end]] === key || Object.is(keys[sorted[end]], key))
      )
        end++;
      if (end - start === 1) continue;
      for (let at = start, run = this.tied; at < end; at++) {
        places[this.tied] = places[at];
        runs[this.tied++] = run;
      }
    }
  }
}

/** Sorts a matrix's rows, stably, by one column at a time from the most significant, until no rows tie. */
export function sortRows(
  x: Sortable,
  { by, reverse = false, base = 1 }: SortRowsOptions = {},
): { result: Sortable; index: NdArray<'int32'> } {
  checkSortColumns(x.shape, by);
  const order = new RowOrder(x.shape[0]);
  const distinct = by && [...new Set(by)];
  const columns = distinct?.length ?? x.shape[1];
  for (let at = 0; at < columns && order.tied > 1; at++)
    withScratch(() => order.refine(x, distinct ? distinct[at] - 1 : at, reverse, at === columns - 1));
  const { rows } = order;
  const result = take(x, rows, 0) as Sortable;
  for (let row = 0; row < rows.length; row++) rows[row] += base;
  return { result, index: ndArray('int32', [rows.length], rows) };
}
