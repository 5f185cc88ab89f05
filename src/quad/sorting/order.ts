/** Quadruple numbers as pairs of 64-bit integers, which the radix sort then orders. */
import { allocateDirty } from '../../array/memory.js';
import { type NdArray, ndArray } from '../../array/nd-array.js';
import { takeInLanes } from '../../array/take.js';
import { sortIndex } from '../../sorting/sort-index.js';
import { isNaNAt, isNegativeAt, isZeroAt, SIGN_BIT } from '../bits.js';

export type RealQuads = NdArray<'float128'>;
type Keys = NdArray<'uint64'>;

function wordsOf({ data }: Keys): Uint32Array {
  return new Uint32Array(data.buffer, data.byteOffset, 2 * data.length);
}

/** Keys that rise with `x`, or fall. -0 ties with 0, NaN comes last, and after it what `flags` leaves out. */
export function keysOf({ data, shape }: RealQuads, reverse: boolean, flags?: Uint8Array): [high: Keys, low: Keys] {
  const count = data.length / 4;
  const [high, low] = [0, 1].map(() => ndArray('uint64', shape, allocateDirty(BigUint64Array, count)));
  const [highWords, lowWords] = [wordsOf(high), wordsOf(low)];
  for (let at = 0; at < count; at++) {
    const isLeftOut = flags?.[at] === 0;
    if (isLeftOut || isNaNAt(data, at)) {
      lowWords[2 * at] = lowWords[2 * at + 1] = 0;
      highWords[2 * at] = +isLeftOut;
      highWords[2 * at + 1] = -1;
      continue;
    }
    const flip = (isNegativeAt(data, at) && !isZeroAt(data, at)) !== reverse ? -1 : 0;
    lowWords[2 * at] = data[4 * at] ^ flip;
    lowWords[2 * at + 1] = data[4 * at + 1] ^ flip;
    highWords[2 * at] = data[4 * at + 2] ^ flip;
    highWords[2 * at + 1] = (data[4 * at + 3] | SIGN_BIT) ^ flip;
  }
  return [high, low];
}

function orderOfKeys(keys: Keys): NdArray<'int32'> {
  return sortIndex(keys, { axis: -1, base: 0 }, (output) => output === 'index').index as NdArray<'int32'>;
}

/** Whether `order`, which sorts the high keys, puts some low keys out of order. */
function leavesDisorder(high: Keys, low: Keys, order: Int32Array, length: number): boolean {
  const words = wordsOf(high);
  for (let start = 0; start < order.length; start += length) {
    for (let at = start + 1; at < start + length; at++) {
      const [one, next] = [start + order[at - 1], start + order[at]];
      const ties = words[2 * one] === words[2 * next] && words[2 * one + 1] === words[2 * next + 1];
      if (ties && low.data[one] > low.data[next]) return true;
    }
  }
  return false;
}

/** The positions, from 0, that sort each lane along the last axis, stably. */
export function orderOfLanes(lanes: RealQuads, reverse = false, flags?: Uint8Array): NdArray<'int32'> {
  const shape = lanes.shape.length === 0 ? [1] : lanes.shape;
  const [high, low] = keysOf({ ...lanes, shape }, reverse, flags);
  let order = orderOfKeys(high);
  if (leavesDisorder(high, low, order.data, shape[shape.length - 1])) {
    const byLow = orderOfKeys(low);
    order = takeInLanes(byLow, orderOfKeys(takeInLanes(high, byLow, 0)), 0);
  }
  return { ...order, shape: lanes.shape };
}
