import { chosenAxis, lanesAlong } from '../array/axes.js';
import { fromDoubles, tailsOf, toDoubles } from '../array/doubles.js';
import { floatTypeOf, partsOf } from '../array/dtype.js';
import { readMask, withoutNaN } from '../array/mask.js';
import { allocate, allocateDirty } from '../array/memory.js';
import { type NumericArray, sizeOf } from '../array/nd-array.js';
import type { SliceOptions } from '../array/walk/layout.js';
import { sumError } from '../floats.js';
import { ExactSum, rounded } from './sums/exact-sum.js';

/** Neighbouring lanes take turns at so many rows, whose lines stay in the cache meanwhile. */
const TURN_ROWS = 16;
const TURN_LANES = 256;
/** A lane by itself is cut too, because V8 optimises a function between its calls. */
const TURN_VALUES = 4096;

/** For each lane of a turn: the rounded sum, the sum of the roundings, the most that that has been, and the least term. */
const state = new Float64Array(4 * TURN_LANES);
const exact = new ExactSum();

class RunningSums {
  readonly result: Float64Array;

  /** `flagShift` is 1 if a flag stands for a pair of values, else 0. A lane's values are `step` apart. */
  constructor(
    private readonly values: Float64Array,
    private readonly tails: Float64Array | undefined,
    private readonly flags: Uint8Array | undefined,
    private readonly flagShift: number,
    private readonly length: number,
    private readonly step: number,
  ) {
    this.result = allocateDirty(Float64Array, values.length);
  }

  /** Sums `lanes` neighbouring lanes, of which the first starts at `start`. */
  run(start: number, lanes: number): void {
    const { length, step } = this;
    const turn = Math.max(TURN_ROWS, Math.floor(TURN_VALUES / step));
    for (let row = 0; row < length; row += turn) {
      const rows = Math.min(turn, length - row);
      for (let lane = 0; lane < lanes; lane++) this.advance(4 * lane, start + row * step + lane, rows, row === 0);
    }
    for (let lane = 0; lane < lanes; lane++) if (Number.isNaN(state[4 * lane + 1])) this.runExactly(start + lane);
  }

  /** With the error bound of `src/kernels/reduce/sums.ts`. Where it fails, or a sum overflows, the roundings become NaN. */
  private advance(slot: number, start: number, rows: number, isFirst: boolean): void {
    const { values, tails, flags, flagShift, result, step, length } = this;
    let high = isFirst ? 0 : state[slot];
    let low = isFirst ? 0 : state[slot + 1];
    let mostLow = isFirst ? 0 : state[slot + 2];
    let least = isFirst ? (tails ? 1 : Infinity) : state[slot + 3];
    for (let at = start, end = start + rows * step; at < end; at += step) {
      if (flags === undefined || flags[at >>> flagShift] === 1) {
        const term = values[at];
        const next = high + term;
        low += tails === undefined ? sumError(high, term, next) : sumError(high, term, next) + tails[at];
        high = next;
        if (Math.abs(term) < least && term !== 0) least = Math.abs(term);
        if (Math.abs(low) > mostLow) mostLow = Math.abs(low);
        if (mostLow >= least && 8 * length * mostLow > Math.abs(high + low)) low = NaN;
      }
      result[at] = high + low;
    }
    state[slot] = high;
    state[slot + 1] = low;
    state[slot + 2] = mostLow;
    state[slot + 3] = least;
  }

  /** Mends the sums that `advance` left as NaN. After a NaN among the values they are right as they are. */
  private runExactly(start: number): void {
    const { values, tails, flags, flagShift, result, step } = this;
    exact.clear();
    for (let at = start, end = start + this.length * step; at < end; at += step) {
      if (!flags || flags[at >>> flagShift] === 1) {
        if (Number.isNaN(values[at])) return;
        exact.add(values[at]);
        if (tails) exact.add(tails[at]);
      }
      if (Number.isNaN(result[at])) result[at] = rounded(exact.over(1));
    }
  }
}

/**
 * Running sums along one dimension, or over the flattened array, each right to the last digit however much cancels. What
 * is not selected adds nothing.
 */
export function cumsum(x: NumericArray, options: SliceOptions = {}): NumericArray {
  const axis = chosenAxis(x.shape, options);
  const shape = axis === undefined ? [sizeOf(x.shape)] : x.shape;
  const mask = readMask(x.shape, options.mask);
  const dtype = floatTypeOf(x.dtype);
  if (mask === false || x.data.length === 0) return fromDoubles(dtype, shape, allocate(Float64Array, x.data.length));

  const parts = partsOf(x.dtype);
  const values = toDoubles(x);
  const selected = options.skip_nan ? withoutNaN(values, parts, mask) : mask;
  const { outer, length, inner } = lanesAlong([...shape, parts], axis ?? 0);
  const sums = new RunningSums(values, tailsOf(x), selected === true ? undefined : selected, parts - 1, length, inner);
  for (let slab = 0; slab < outer; slab++) {
    for (let lane = 0; lane < inner; lane += TURN_LANES)
      sums.run(slab * length * inner + lane, Math.min(TURN_LANES, inner - lane));
  }
  return fromDoubles(dtype, shape, sums.result);
}
