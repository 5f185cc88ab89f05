import { isWideInteger, kindOf, type RealDType, storageOf } from '../array/dtype.js';
import { allocateDirty, withScratch } from '../array/memory.js';
import { type NdArray, ndArray, zeros } from '../array/nd-array.js';
import { type SliceOptions, Slices } from '../array/slices.js';
import { type Keys, sortLanes } from '../sorting/sort-lanes.js';
import { Collected } from './collected.js';

function longestRun(sorted: Keys['data']): { value: number | bigint; count: number } {
  let best = 0;
  let count = 0;
  for (let start = 0, end = 1; end <= sorted.length; end++) {
    if (end < sorted.length && sorted[end] === sorted[start]) continue;
    if (end - start > count) {
      best = start;
      count = end - start;
    }
    start = end;
  }
  return { value: sorted[best], count };
}

function keysOf(dtype: RealDType, { values, tails }: Collected, start: number, count: number): Keys {
  if (!tails) return ndArray('float64', [count], values.subarray(start, start + count));
  const exact = allocateDirty(storageOf(dtype), count);
  for (let at = 0; at < count; at++) exact[at] = BigInt(values[start + at]) + BigInt(tails[start + at]);
  return ndArray(dtype, [count], exact);
}

/** The commonest value, the smallest on a tie. With nothing selected, or a NaN, `count` is 0 and the value NaN or 0. */
export function mode(
  x: NdArray<RealDType>,
  options: SliceOptions = {},
): { result: NdArray<RealDType>; count: NdArray<'int32'> } {
  const slices = new Slices(x, options);
  const collected = new Collected(slices);
  const result = zeros<RealDType>(x.dtype, slices.shape);
  const count = zeros('int32', slices.shape);
  const values: { [at: number]: number | bigint } = result.data;
  slices.forEachGroup((group) => {
    collected.collect(group);
    for (let lane = 0; lane < group.lanes; lane++) {
      const at = group.first + lane;
      if (collected.counts[lane] === 0) {
        if (kindOf(x.dtype) === 'float') values[at] = NaN;
        continue;
      }
      const run = withScratch(() => {
        const keys = keysOf(x.dtype, collected, lane * slices.length, collected.counts[lane]);
        return longestRun((sortLanes(keys, { reverse: false, values: true }).values as Keys).data);
      });
      values[at] = isWideInteger(x.dtype) ? BigInt(run.value) : run.value;
      count.data[at] = run.count;
    }
  });
  return { result, count };
}
