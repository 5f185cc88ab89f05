// Passes over a row-major table of doubles with `n` columns, a block at a time through `src/kernels/rows`. Even with the
// copying, they take a third of the time of JavaScript's loops.
import { sumError } from '../../floats.js';
import { Kernel } from '../../kernels/kernel.js';
import { copyDoubles } from '../backend/matrix.js';

interface RowExports {
  widenRanges(rows: number, n: number, from: number, least: number, most: number): number;
  moveRows(
    rows: number,
    n: number,
    from: number,
    to: number,
    ones: number,
    origins: number,
    factors: number,
    squares: number,
  ): void;
  weighRows(rows: number, n: number, from: number, to: number, weights: number): void;
  addGradient(pairs: number, n: number, a: number, w: number, b: number, x: number, g: number): void;
}

let memory: Float64Array = new Float64Array();
const kernel = new Kernel<RowExports>('rows', undefined, () => {
  memory = new Float64Array();
});

/** A block stays in the first-level cache between being copied and being used. */
const BLOCK_DOUBLES = 2048;
/** The kernel's sums are plain ones, so they are taken from it, and compensated, once they hold this many rows. */
const PLAIN_SUM_ROWS = 64;

/** The kernel's memory for one pass: a block of the table, followed by the `areas` that the pass asks for. */
class Blocks {
  readonly exports: RowExports;
  /** Byte addresses. */
  readonly block: number;
  readonly areas: number[];
  private readonly height: number;

  constructor(
    private readonly table: Float64Array,
    private readonly m: number,
    private readonly n: number,
    sizesOf: (height: number) => number[],
  ) {
    this.height = 2 * Math.ceil(Math.min(m, BLOCK_DOUBLES / n) / 2);
    // A spare row, and spare doubles for the kernel's pairs.
    const sizes = [(this.height + 1) * n, ...sizesOf(this.height)].map((size) => 8 * (size + 2 - (size & 1)));
    const { exports, buffer, base } = kernel.reserve(sizes.reduce((sum, size) => sum + size));
    if (memory.buffer !== buffer) memory = new Float64Array(buffer);
    let next = base + sizes[0];
    this.exports = exports;
    this.block = base;
    this.areas = sizes.slice(1).map((size) => {
      next += size;
      return next - size;
    });
  }

  /** Copies in each block, followed by a row of zeros. */
  each(pass: (first: number, rows: number) => void): void {
    const { table, m, n, height } = this;
    for (let first = 0, start = this.block / 8; first < m; first += height) {
      const rows = Math.min(height, m - first);
      copyDoubles(table, first * n, memory, start, rows * n);
      memory.fill(0, start + rows * n, start + (rows + 1) * n);
      pass(first, rows);
    }
  }
}

const put = (values: Float64Array, address: number, first = 0, count = values.length): void =>
  copyDoubles(values, first, memory, address / 8, count);
const get = (address: number, values: Float64Array, first = 0, count = values.length): void =>
  copyDoubles(memory, address / 8, values, first, count);

/** Sets each column's range. Returns whether every entry is finite. */
export function findRanges(table: Float64Array, least: Float64Array, most: Float64Array): boolean {
  const n = least.length;
  const blocks = new Blocks(table, table.length / n || 0, n, () => [n, n]);
  const [low, high] = blocks.areas;
  let areFinite = true;
  put(least.fill(Infinity), low);
  put(most.fill(-Infinity), high);
  blocks.each((_, rows) => {
    if (!blocks.exports.widenRanges(rows, n, blocks.block, low, high)) areFinite = false;
  });
  get(low, least);
  get(high, most);
  return areFinite;
}

export interface Move {
  readonly origins: Float64Array;
  readonly factors: Float64Array;
  /** How many columns of 1s to put first. */
  readonly ones?: number;
}

/** Writes (row - origins) factors for each row; `to` may be the table. Returns each column's sum of squares after that. */
export function moveRows(table: Float64Array, { origins, factors, ones = 0 }: Move, to: Float64Array): Float64Array {
  const n = origins.length;
  const width = n + ones;
  const blocks = new Blocks(table, to.length / width, n, (height) => [height * width, n, n, n]);
  const [moved, from, by, sums] = blocks.areas;
  const [squares, lost] = [new Float64Array(n), new Float64Array(n)];
  let pending = 0;
  put(origins, from);
  put(factors, by);
  put(squares, sums);
  blocks.each((first, rows) => {
    blocks.exports.moveRows(rows, n, blocks.block, moved, ones, from, by, sums);
    get(moved, to, first * width, rows * width);
    pending += rows;
    if (pending < PLAIN_SUM_ROWS && (first + rows) * width < to.length) return;
    for (let j = 0, at = sums / 8; j < n; j++, at++) {
      const sum = squares[j] + memory[at];
      lost[j] += sumError(squares[j], memory[at], sum);
      squares[j] = sum;
      memory[at] = 0;
    }
    pending = 0;
  });
  return squares.map((square, j) => square + lost[j]);
}

/** Writes each row times the root of its weight. */
export function weighRows(table: Float64Array, weights: Float64Array, to: Float64Array): void {
  const n = table.length / weights.length;
  const blocks = new Blocks(table, weights.length, n, (height) => [height * n, height]);
  const [weighed, w] = blocks.areas;
  blocks.each((first, rows) => {
    put(weights, w, first, rows);
    blocks.exports.weighRows(rows, n, blocks.block, weighed, w);
    get(weighed, to, first * n, rows * n);
  });
}

export interface Fit {
  /** n leading parts, and then n trailing ones. */
  readonly x: Float64Array;
  readonly b: Float64Array;
  readonly weights: Float64Array;
}

/** In doubled precision, `residuals` = b - A x and `gradient` = A^T diag(weights) residuals. */
export function findGradient(a: Float64Array, fit: Fit, residuals: Float64Array, gradient: Float64Array): void {
  const n = gradient.length;
  const blocks = new Blocks(a, residuals.length, n, (height) => [height, height, 2 * n, 4 * n]);
  const [w, b, x, g] = blocks.areas;
  put(fit.x, x);
  memory.fill(0, g / 8, g / 8 + 4 * n);
  blocks.each((first, rows) => {
    put(fit.weights, w, first, rows);
    put(fit.b, b, first, rows);
    memory[w / 8 + rows] = memory[b / 8 + rows] = 0;
    blocks.exports.addGradient(Math.ceil(rows / 2), n, blocks.block, w, b, x, g);
    get(b, residuals, first, rows);
  });
  // Where the two lanes cancel, their sum is exact; where they do not, its rounding is the result's own.
  for (let j = 0, at = g / 8; j < n; j++, at += 4)
    gradient[j] = memory[at] + memory[at + 1] + (memory[at + 2] + memory[at + 3]);
}
