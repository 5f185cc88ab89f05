// Floyd and Rivest's idea, for long slices: a sample shows between which two values a quantile almost surely lies, and
// one pass keeps only what lies between them. The pass also counts what lies below, so a miss is always noticed.
import { blocks } from '../array/blocks.js';
import { hasTails } from '../array/doubles.js';
import { allocateDirty } from '../array/memory.js';
import { type NumericArray, ndArray } from '../array/nd-array.js';
import type { Panels } from '../array/walk/panels.js';
import { KeyedSlices } from '../sorting/keyed-slices.js';

/** Below this, selecting among all values is faster, and its copy of them is small. */
const LEAST_LENGTH = 1 << 17;
/** Each bracket takes a pass of its own over every block. */
const MOST_BRACKETS = 5;
/** Half a bracket's width, in the largest standard deviation of a sample's rank: one lane in 100,000 misses. */
const MARGIN = 4.5;

export function suitsBrackets(x: NumericArray, length: number, fractions: ArrayLike<number>): boolean {
  return length >= LEAST_LENGTH && fractions.length <= MOST_BRACKETS && !hasTails(x);
}

/** What sorting would put at each of the ascending `ranks`. One that is out of range gives `before` or `after`. */
function atRanks(values: Float64Array, ranks: readonly number[], before: number, after: number): number[] {
  const inside = ranks.filter((rank) => rank >= 0 && rank < values.length);
  const slices = new KeyedSlices(ndArray('float64', [values.length], values), {}, { ranks: inside.length });
  slices.ranks.set(inside);
  slices.forEachSlice(() => slices.select());
  return ranks.map((rank) => (rank < 0 ? before : rank < values.length ? slices.valueAt(rank) : after));
}

/** Holds the values of one lane that lie strictly between `low` and `high`, and counts the others. */
export class Bracket {
  private below = 0;
  private notAboveLow = 0;
  private notAboveHigh = 0;
  private between = 0;
  private overflowed = false;
  hasNaN = false;

  constructor(
    private readonly low: number,
    private readonly high: number,
    private readonly kept: Float64Array,
  ) {}

  add(address: number, count: number): void {
    const { low, high, kept } = this;
    const { kernel, results, spare } = blocks();
    // NaN is neither below nor above, so it is found among the few that are inside.
    const inside = kernel.keepBetween(address, count, low, high, spare.address);
    const below = results[0];
    this.below += below;
    this.notAboveLow += below;
    this.notAboveHigh += below + inside;
    for (let at = 0; at < inside; at++) {
      const value = spare[at];
      if (value === low) this.notAboveLow++;
      else if (Number.isNaN(value)) this.hasNaN = true;
      else if (value < high && this.between < kept.length) kept[this.between++] = value;
      else if (value < high) this.overflowed = true;
    }
  }

  /** The values at two ranks (from 0) of the whole lane, or undefined if the bracket missed one. */
  valuesAt(lower: number, upper: number): number[] | undefined {
    if (this.overflowed || lower < this.below || upper >= this.notAboveHigh) return undefined;
    const places = [lower - this.notAboveLow, upper - this.notAboveLow];
    return atRanks(this.kept.subarray(0, this.between), places, this.low, this.high);
  }
}

/** Shows the next `count` selected values of one lane at a time, as doubles from `address` on. */
function passByLanes(panels: Panels, visit: (lane: number, address: number, count: number) => void): void {
  const { kernel, otherSpare } = blocks();
  panels.pass(({ values, flags, rows, width }) => {
    if (width === 1 && !flags) return visit(0, values, rows);
    for (let lane = 0; lane < width; lane++)
      visit(
        lane,
        otherSpare.address,
        kernel.gather(values + 8 * lane, flags && flags + lane, rows, width, otherSpare.address),
      );
  });
}

/** For each lane of the present group, which is read in order: how many values are selected, and a filled bracket for each of `fractions`. */
export function bracketLanes(panels: Panels, fractions: ArrayLike<number>): { count: number; brackets: Bracket[] }[] {
  const step = Math.round(Math.cbrt(panels.length));
  const room = Math.ceil(panels.length / step) + 1;
  const samples = allocateDirty(Float64Array, panels.columns * room);
  const lanes = Array.from({ length: panels.columns }, () => ({
    count: 0,
    next: 0,
    strata: 0,
    sampled: 0,
    brackets: [] as Bracket[],
  }));
  let jitter = 1;
  const memory = new Float64Array(blocks().spare.buffer);
  passByLanes(panels, (at, address, count) => {
    const lane = lanes[at];
    // One value from a varying place in each stretch, so that periodic data does not bias the sample.
    for (; lane.next < lane.count + count; lane.next = ++lane.strata * step + ((jitter >>> 8) % step)) {
      const value = memory[address / 8 + lane.next - lane.count];
      if (!Number.isNaN(value)) samples[at * room + lane.sampled++] = value;
      jitter = (Math.imul(jitter, 1664525) + 1013904223) | 0;
    }
    lane.count += count;
  });

  lanes.forEach((lane, at) => {
    const sample = samples.subarray(at * room, at * room + lane.sampled);
    const margin = Math.ceil((MARGIN * Math.sqrt(sample.length)) / 2) + 1;
    lane.brackets = Array.from(fractions, (fraction) => {
      const rank = Math.round(fraction * sample.length);
      const kept = allocateDirty(Float64Array, Math.min(lane.count, 4 * margin * step));
      const [low, high] = atRanks(sample, [rank - margin, rank + margin], -Infinity, Infinity);
      return new Bracket(low, high, kept);
    });
  });
  passByLanes(panels, (lane, address, count) => {
    for (const bracket of lanes[lane].brackets) bracket.add(address, count);
  });
  return lanes;
}
