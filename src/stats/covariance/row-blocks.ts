import type { ReduceExports } from '../../array/blocks.js';
import { allocate } from '../../array/memory.js';
import { sumError } from '../../floats.js';
import { Kernel } from '../../kernels/kernel.js';

/** An instance of its own, because a block's size depends on the number of variables. */
export const rowKernel = new Kernel<ReduceExports>('reduce');

/** A block of deviations stays in the second-level cache while it is multiplied. */
const BLOCK_VALUES = 32 << 10;
/** A shallower product would spend its time reading and writing the sums. */
const LEAST_BLOCK_ROWS = 256;
/** Roundings pile up where values repeat, so no more rows than this are summed plainly. */
const PLAIN_ROWS = 4096;

/** How many observations of `width` stored numbers to multiply at a time. A wide table's are enough for two cores. */
export function blockRowsFor(rows: number, width: number): number {
  return Math.min(
    rows,
    PLAIN_ROWS,
    Math.max(LEAST_BLOCK_ROWS, width >= LEAST_BLOCK_ROWS ? 4 * width : 0, Math.floor(BLOCK_VALUES / width)),
  );
}

/** Moves `sums` to `totals`, all but what rounding would lose. */
function carry(sums: Float64Array, totals: Float64Array): void {
  for (let at = 0; at < sums.length; at++) {
    const total = totals[at] + sums[at];
    sums[at] = sumError(totals[at], sums[at], total);
    totals[at] = total;
  }
}

/** Shows each block of rows to `add`, which adds to `sums`. Their error does not grow with the number of blocks. */
export function sumOverBlocks(
  rows: number,
  blockRows: number,
  sums: readonly Float64Array[],
  add: (first: number, count: number) => void,
): void {
  const totals = rows > PLAIN_ROWS ? sums.map(({ length }) => allocate(Float64Array, length)) : [];
  for (let first = 0, plain = 0; first < rows; first += blockRows, plain += blockRows) {
    if (plain + blockRows > PLAIN_ROWS) {
      for (const [at, total] of totals.entries()) carry(sums[at], total);
      plain = 0;
    }
    add(first, Math.min(blockRows, rows - first));
  }
  for (const [at, total] of totals.entries()) carry(total, sums[at]);
}
