import { chosenAxis } from '../array/axes.js';
import { blocks } from '../array/blocks.js';
import { floatTypeOf, storageOf } from '../array/dtype.js';
import { allocateDirty } from '../array/memory.js';
import { type NumericArray, ndArray, sizeOf } from '../array/nd-array.js';
import type { SliceOptions } from '../array/walk/layout.js';
import { Panels } from '../array/walk/panels.js';
import { ExactSum, rounded } from './sums/exact-sum.js';
import { tables } from './sums/tables.js';

type Floats = Float32Array | Float64Array;

const exact = new ExactSum();

/** Mends the sums that the kernel left as NaN. After a NaN among the values they are right as they are. */
function mendExactly(panels: Panels, column: number, result: Floats): void {
  exact.clear();
  panels.everyInColumn(column, (head, tail, place) => {
    exact.add(head);
    exact.add(tail);
    if (Number.isNaN(result[place])) result[place] = rounded(exact.over(1));
    return !Number.isNaN(head);
  });
}

/**
 * Running sums along one dimension, or over the flattened array, each right to the last digit however much cancels. What
 * is not selected adds nothing.
 */
export function cumsum(x: NumericArray, options: SliceOptions = {}): NumericArray {
  const shape = chosenAxis(x.shape, options) === undefined ? [sizeOf(x.shape)] : x.shape;
  const panels = new Panels(x, options, { inOrder: true });
  const dtype = floatTypeOf(x.dtype);
  const result = allocateDirty(storageOf(dtype), x.data.length);
  if (panels.length === 0) return ndArray(dtype, shape, result.fill(0));

  const { kernel, spare } = blocks();
  const { address, slack } = tables().sums;
  panels.forEachGroup(() => {
    let row = 0;
    kernel.clearSums(address, panels.width);
    slack.fill(0, 0, panels.width);
    panels.pass(({ values, tails, flags, rows, width }) => {
      kernel.addRunning(values, tails, flags, rows, width, panels.length, address, spare.address);
      panels.writeSpare(result, row, rows);
      row += rows;
    });
    for (let column = 0; column < panels.columns; column++)
      if (slack[column] !== 0) mendExactly(panels, column, result);
  });
  return ndArray(dtype, shape, result);
}
