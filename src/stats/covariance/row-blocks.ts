import type { ReduceExports } from '../../array/blocks.js';
import { Kernel } from '../../kernels/kernel.js';

/** An instance of its own, because a block's size depends on the number of variables. */
export const rowKernel = new Kernel<ReduceExports>('reduce');

/** A block of deviations stays in the second-level cache while it is multiplied. */
const BLOCK_VALUES = 32 << 10;
/** A shallower product would spend its time reading and writing the sums. */
const LEAST_BLOCK_ROWS = 256;

/** How many observations of `width` stored numbers to multiply at a time. */
export function blockRowsFor(rows: number, width: number): number {
  return Math.min(rows, Math.max(LEAST_BLOCK_ROWS, Math.floor(BLOCK_VALUES / width)));
}
