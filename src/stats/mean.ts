import { fromDoubles } from '../array/doubles.js';
import { floatTypeOf, partsOf } from '../array/dtype.js';
import { allocateDirty } from '../array/memory.js';
import type { NumericArray } from '../array/nd-array.js';
import { type SliceOptions, Slices } from '../array/slices.js';
import { Centers } from './centers.js';

function total(x: NumericArray, options: SliceOptions, divides: boolean): NumericArray {
  const slices = new Slices(x, options);
  const centers = new Centers(slices, false);
  const parts = partsOf(x.dtype);
  const result = allocateDirty(Float64Array, slices.count * parts);
  slices.forEachGroup((group) => {
    centers.measure(group);
    centers.parts.forEach((center, part) => {
      for (let lane = 0; lane < group.lanes; lane++)
        result[(group.first + lane) * parts + part] = divides ? center.mean[lane] : center.total[lane];
    });
  });
  return fromDoubles(floatTypeOf(x.dtype), slices.shape, result);
}

/** The sum. 0 where nothing is selected. */
export function sum(x: NumericArray, options: SliceOptions = {}): NumericArray {
  return total(x, options, false);
}

/** The arithmetic mean. NaN where nothing is selected. */
export function mean(x: NumericArray, options: SliceOptions = {}): NumericArray {
  return total(x, options, true);
}
