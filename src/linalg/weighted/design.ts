import { allocate } from '../../array/memory.js';
import { exponentOf, timesPowerOfTwo } from '../../floats.js';
import { Kernel } from '../../kernels/kernel.js';
import { copyDoubles, type Matrix } from '../backend/matrix.js';

interface GradientExports {
  addGradient(rows: number, width: number, a: number, w: number, b: number, x: number, g: number): void;
}

const kernel = new Kernel<GradientExports>('gradient', undefined, () => {
  memory = new Float64Array();
});
let memory: Float64Array = new Float64Array();

/** A block of rows stays in the cache between being copied and being used. */
const BLOCK_DOUBLES = 8192;
/** Columns within this power of two of 1 are left as they are: no factorisation here depends on their units. */
const MODERATE_EXPONENT = 60;

/** The real m x n matrix of a least-squares problem, row by row. */
export class Design {
  /** `n`, made even with a column of zeros, because the kernel works in pairs. */
  readonly width: number;
  readonly data: Float64Array;
  /** The same memory, as a backend sees it. */
  readonly transposed: Matrix;
  /** Each column's largest magnitude, which `load` raises. */
  readonly maxima: Float64Array;
  /** The power of two by which `moderate` multiplied each column. */
  readonly exponents: Int32Array;

  constructor(
    readonly m: number,
    readonly n: number,
  ) {
    this.width = n + (n & 1);
    this.data = allocate(Float64Array, m * this.width);
    this.transposed = { rows: n, columns: m, stride: this.width, parts: 1, data: this.data };
    this.maxima = new Float64Array(n);
    this.exponents = new Int32Array(n);
  }

  /** Fills rows from `first` on. A complex entry becomes the real 2 x 2 block that acts on pairs in the same way. */
  load(item: Float64Array, parts: number, first = 0): void {
    const { n, width, data, maxima } = this;
    if (first === 0) maxima.fill(0);
    for (let read = 0, write = first * width; read < item.length; read += n, write += parts * width) {
      for (let j = 0; j < n; j++) {
        const value = item[read + j];
        data[write + j] = value;
        if (Math.abs(value) > maxima[j]) maxima[j] = Math.abs(value);
      }
      for (let j = 0; parts === 2 && j < n; j += 2) {
        data[write + j + 1] = -item[read + j + 1];
        data[write + width + j] = item[read + j + 1];
        data[write + width + j + 1] = item[read + j];
      }
    }
    for (let j = 0; parts === 2 && j < n; j += 2) maxima[j] = maxima[j + 1] = Math.max(maxima[j], maxima[j + 1]);
  }

  /** The power of two that brings column `j` near 1. */
  unitOf(j: number): number {
    return this.maxima[j] > 0 ? -exponentOf(this.maxima[j]) : 0;
  }

  /** Scales the columns whose units are far from 1, so that sums of products stay in range. */
  moderate(unitOf = (j: number): number => this.unitOf(j)): void {
    const { n, width, data, exponents } = this;
    for (let j = 0; j < n; j++) {
      const exponent = unitOf(j);
      exponents[j] = Math.abs(exponent) > MODERATE_EXPONENT ? exponent : 0;
      if (exponents[j] === 0) continue;
      for (let at = j; at < data.length; at += width) data[at] = timesPowerOfTwo(data[at], exponent);
    }
  }

  /**
   * In doubled precision, `residuals` = b - A x and `gradient` = A^T diag(weights) residuals. `x` has `width` leading
   * parts and then as many trailing ones.
   */
  measure(
    x: Float64Array,
    b: Float64Array,
    weights: Float64Array,
    residuals: Float64Array,
    gradient: Float64Array,
  ): void {
    const { m, n, width, data } = this;
    const rows = Math.min(m, Math.ceil(BLOCK_DOUBLES / width));
    const { exports, buffer, base } = kernel.reserve(8 * ((rows + 4) * width + 2 * rows));
    if (memory.buffer !== buffer) memory = new Float64Array(buffer);
    const xAt = base / 8;
    const gAt = xAt + 2 * width;
    const aAt = gAt + 2 * width;
    const wAt = aAt + rows * width;
    const bAt = wAt + rows;
    copyDoubles(x, 0, memory, xAt, 2 * width);
    memory.fill(0, gAt, aAt);
    for (let first = 0; first < m; first += rows) {
      const count = Math.min(rows, m - first);
      copyDoubles(data, first * width, memory, aAt, count * width);
      copyDoubles(weights, first, memory, wAt, count);
      copyDoubles(b, first, memory, bAt, count);
      exports.addGradient(count, width, 8 * aAt, 8 * wAt, 8 * bAt, 8 * xAt, 8 * gAt);
      copyDoubles(memory, bAt, residuals, first, count);
    }
    for (let j = 0; j < n; j++) gradient[j] = memory[gAt + j] + memory[gAt + width + j];
  }
}
