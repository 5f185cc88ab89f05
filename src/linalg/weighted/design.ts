import { allocateDirty } from '../../array/memory.js';
import { exponentOf, timesPowerOfTwo } from '../../floats.js';
import { type Matrix, matrixOver } from '../backend/matrix.js';
import { findRanges } from './row-passes.js';

/** Columns within this power of two of 1 are left as they are: no factorisation here depends on their units. */
const MODERATE_EXPONENT = 60;

/** The real m x n matrix of a least-squares problem, row by row. */
export class Design {
  readonly data: Float64Array;
  /** The same memory, as a backend sees it. */
  readonly transposed: Matrix;
  /** Each column's largest magnitude in the first rows that were loaded. */
  readonly maxima: Float64Array;
  /** The power of two by which `moderate` multiplied each column. */
  readonly exponents: Int32Array;
  private readonly minima: Float64Array;

  constructor(
    readonly m: number,
    readonly n: number,
  ) {
    this.data = allocateDirty(Float64Array, m * n);
    this.transposed = matrixOver(this.data, n, m, 1);
    [this.maxima, this.minima] = [new Float64Array(n), new Float64Array(n)];
    this.exponents = new Int32Array(n);
  }

  /** Fills rows from `first` on. A complex entry becomes the real 2 x 2 block that acts on pairs in the same way. */
  load(item: Float64Array, parts: number, first = 0): void {
    const { n, data, maxima, minima } = this;
    if (parts === 1) data.set(item, first * n);
    for (let row = 0; parts === 2 && row < item.length; row += n) {
      for (let read = row, write = first * n + 2 * row; read < row + n; read += 2, write += 2) {
        data[write] = data[write + n + 1] = item[read];
        data[write + 1] = -item[read + 1];
        data[write + n] = item[read + 1];
      }
    }
    if (first > 0) return;
    findRanges(data.subarray(0, item.length * parts), minima, maxima);
    for (let j = 0; j < n; j++) maxima[j] = Math.max(maxima[j], -minima[j]);
  }

  /** The power of two that brings column `j` near 1. */
  unitOf(j: number): number {
    return this.maxima[j] > 0 ? -exponentOf(this.maxima[j]) : 0;
  }

  /** Scales the columns whose units are far from 1, so that sums of products stay in range. */
  moderate(unitOf = (j: number): number => this.unitOf(j)): void {
    const { n, data, exponents } = this;
    for (let j = 0; j < n; j++) {
      const exponent = unitOf(j);
      exponents[j] = Math.abs(exponent) > MODERATE_EXPONENT ? exponent : 0;
      if (exponents[j] === 0) continue;
      for (let at = j; at < data.length; at += n) data[at] = timesPowerOfTwo(data[at], exponent);
    }
  }
}
