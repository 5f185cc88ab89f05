/** The rows and columns of a table of observations, as `regress` and `pca` take them. */
import { tailsOf, toDoubles } from '../../array/doubles.js';
import { isComplex } from '../../array/dtype.js';
import { type ArrayInfo, type NumericArray, showPlace, showShape } from '../../array/nd-array.js';
import { take } from '../../array/take.js';
import { type LinalgError, valueError } from '../../errors.js';
import { powerOfTwo, scaleExponent } from '../../floats.js';
import { findRanges, moveRows } from '../../linalg/weighted/row-passes.js';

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

/** The rows in use of a table, as doubles, with the range of each column. */
export class Observations {
  readonly m: number;
  readonly n: number;
  readonly values: Float64Array;
  /** What the doubles leave out of 64-bit integers. */
  readonly tails?: Float64Array;
  readonly least: Float64Array;
  readonly most: Float64Array;
  /** Those rows, in their own type. */
  readonly used: NumericArray;

  /** Takes `rows`, or all. Throws at an entry that is not finite. */
  constructor(array: NumericArray, name: string, rows?: Int32Array) {
    this.used = rows ? take(array, rows, 0) : array;
    const { m, n } = tableShape(this.used, name);
    [this.m, this.n, this.values, this.tails] = [m, n, toDoubles(this.used), tailsOf(this.used)];
    [this.least, this.most] = [new Float64Array(n), new Float64Array(n)];
    if (findRanges(this.values, this.least, this.most)) return;
    const at = this.values.findIndex((value) => !Number.isFinite(value));
    throw notFiniteError(name, array, rows ? rows[Math.floor(at / n)] * n + (at % n) : at, `${this.values[at]}`);
  }

  /** A number that can be taken from all of column `j` exactly, and leaves no offset much larger than its range. */
  origin(j: number): number {
    const [least, most] = [this.least[j], this.most[j]];
    // The difference of two doubles within a factor of 2 of each other is exact.
    return (least > 0 && most / 2 <= least) || (most < 0 && least / 2 >= most) ? least + (most - least) / 2 : 0;
  }

  /** The exponent of the furthest that column `j` is from `origin`; 0 if it is constant. */
  exponent(j: number, origin: number): number {
    return scaleExponent(Math.max(this.most[j] - origin, origin - this.least[j]));
  }

  /** Writes `ones` 1s and then (row - origins) / 2^exponents, for each row. */
  copy(origins: Float64Array, exponents: Int32Array, to: Float64Array, ones = 0): void {
    const { n, values, tails } = this;
    const factors = Float64Array.from(exponents, (exponent) => powerOfTwo(-exponent));
    moveRows(values, { origins, factors, ones }, to);
    for (let at = 0; tails && at < tails.length; at++)
      to[at + ones * (Math.floor(at / n) + 1)] += tails[at] * factors[at % n];
  }
}

/** The rows in which no table has a NaN. Undefined if that is all of them. */
function completeRows(arrays: readonly NumericArray[]): Int32Array | undefined {
  const [m] = arrays[0].shape;
  const spoiled = new Uint8Array(m);
  for (const { data } of arrays)
    for (let at = 0, n = data.length / m; at < data.length; at++)
      if (Number.isNaN(data[at])) spoiled[Math.floor(at / n)] = 1;
  if (!spoiled.includes(1)) return undefined;
  return new Int32Array(m).map((_, row) => row).filter((row) => !spoiled[row]);
}

/** Tables of one height, by name, with at least `least` rows to use. */
export function observe(arrays: Record<string, NumericArray>, skipNan: boolean, least: number): Observations[] {
  const rows = skipNan ? completeRows(Object.values(arrays)) : undefined;
  if (rows) checkRowCount(rows.length, least);
  return Object.entries(arrays).map(([name, array]) => new Observations(array, name, rows));
}
