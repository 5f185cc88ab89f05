/** The rows and columns of a table of observations, as `regress` and `pca` take them. */
import { tailsOf, toDoubles } from '../../array/doubles.js';
import { isComplex } from '../../array/dtype.js';
import { type ArrayInfo, type NumericArray, showPlace, showShape } from '../../array/nd-array.js';
import { type LinalgError, valueError } from '../../errors.js';

export interface TableShape {
  readonly m: number;
  readonly n: number;
}

/** A vector is one column. */
export function tableShape({ dtype, shape }: ArrayInfo, name: string): TableShape {
  if (isComplex(dtype)) throw valueError(`the element type is ${dtype}; it must be real`, name);
  if (shape.length < 1 || shape.length > 2)
    throw valueError(`shape ${showShape(shape)} has rank ${shape.length}; the rank must be 1 to 2`, name);
  return { m: shape[0], n: shape[1] ?? 1 };
}

/** For the entry at row-major position `at`. */
export function notFiniteError(name: string, { shape }: ArrayInfo, at: number, shown: string): LinalgError {
  const advice = shown === 'NaN' ? 'skip_nan=true leaves out the rows that have one' : 'every entry must be';
  return valueError(`${shown} is not finite; ${advice}`, showPlace(name, shape, at));
}

export function checkRowCount(count: number, least: number): void {
  if (count < least) throw valueError(`there are ${count} rows to use; it needs at least ${least}`, 'x');
}

/** A table as doubles, with the range of each column over the rows in use. */
export class Observations {
  readonly m: number;
  readonly n: number;
  readonly values: Float64Array;
  /** What the doubles leave out of 64-bit integers. */
  readonly tails?: Float64Array;
  readonly least: Float64Array;
  readonly most: Float64Array;

  constructor(
    readonly array: NumericArray,
    private readonly name: string,
  ) {
    ({ m: this.m, n: this.n } = tableShape(array, name));
    [this.values, this.tails] = [toDoubles(array), tailsOf(array)];
    [this.least, this.most] = [new Float64Array(this.n), new Float64Array(this.n)];
  }

  /** Those of `rows` that have no NaN. */
  complete(rows: Int32Array): Int32Array {
    const { n, values } = this;
    return rows.filter((row) => {
      for (let at = row * n; at < (row + 1) * n; at++) if (Number.isNaN(values[at])) return false;
      return true;
    });
  }

  /** Sets `least` and `most`. Throws at an entry that is not finite. */
  measure(rows: Int32Array): void {
    const { n, values } = this;
    const [least, most] = [this.least.fill(Number.MAX_VALUE), this.most.fill(-Number.MAX_VALUE)];
    for (let i = 0; i < rows.length; i++) {
      for (let j = 0, at = rows[i] * n; j < n; j++, at++) {
        const value = values[at];
        if (value >= least[j] && value <= most[j]) continue;
        if (!Number.isFinite(value)) throw notFiniteError(this.name, this.array, at, `${value}`);
        least[j] = Math.min(least[j], value);
        most[j] = Math.max(most[j], value);
      }
    }
  }

  /** A number that can be taken from all of column `j` exactly, and leaves no offset much larger than its range. */
  origin(j: number): number {
    const [least, most] = [this.least[j], this.most[j]];
    // The difference of two doubles within a factor of 2 of each other is exact.
    return (least > 0 && most / 2 <= least) || (most < 0 && least / 2 >= most) ? least + (most - least) / 2 : 0;
  }

  /** The furthest that column `j` is from `origin`. A constant one is as good as 1 away. */
  reach(j: number, origin: number): number {
    return Math.max(this.most[j] - origin, origin - this.least[j]) || 1;
  }

  /** Row i of `to`, which starts at `start + i * stride`, becomes (row `rows[i]` - origins) times `factors`. */
  copy(
    rows: Int32Array,
    origins: Float64Array,
    factors: Float64Array,
    to: Float64Array,
    start: number,
    stride: number,
  ): void {
    const { n, values, tails } = this;
    for (let i = 0, write = start; i < rows.length; i++, write += stride) {
      const read = rows[i] * n;
      for (let j = 0; j < n; j++) to[write + j] = (values[read + j] - origins[j]) * factors[j];
      for (let j = 0; tails && j < n; j++) to[write + j] += tails[read + j] * factors[j];
    }
  }
}

/** The rows to use from tables of one height, which it measures. */
export function usableRows(tables: readonly Observations[], skipNan: boolean, least: number): Int32Array {
  let rows: Int32Array = new Int32Array(tables[0].m);
  for (let i = 0; i < rows.length; i++) rows[i] = i;
  for (const table of skipNan ? tables : []) rows = table.complete(rows);
  checkRowCount(rows.length, least);
  for (const table of tables) table.measure(rows);
  return rows;
}
