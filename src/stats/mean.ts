import { floatTypeOf, storageOf } from '../array/dtype.js';
import { allocateDirty } from '../array/memory.js';
import { type NumericArray, ndArray } from '../array/nd-array.js';
import type { SliceOptions } from '../array/walk/layout.js';
import { Panels } from '../array/walk/panels.js';
import { measure } from './sums/means.js';
import { tables } from './sums/tables.js';

/** `row` is the one of the table `sums` that holds the result. */
function fromSums(x: NumericArray, options: SliceOptions, row: Float64Array): NumericArray {
  const panels = new Panels(x, options);
  const dtype = floatTypeOf(x.dtype);
  const result = allocateDirty(storageOf(dtype), panels.count * panels.parts);
  panels.forEachGroup(() => {
    measure(panels, false);
    if (panels.columns === 1) result[panels.first] = row[0];
    else result.set(row.subarray(0, panels.columns), panels.first);
  });
  return ndArray(dtype, panels.shape, result);
}

/** The sum, right to the last digit however much cancels. 0 where nothing is selected. */
export function sum(x: NumericArray, options: SliceOptions = {}): NumericArray {
  return fromSums(x, options, tables().sums.high);
}

/** The arithmetic mean, right to the last digit however much cancels. NaN where nothing is selected. */
export function mean(x: NumericArray, options: SliceOptions = {}): NumericArray {
  return fromSums(x, options, tables().sums.mean);
}
