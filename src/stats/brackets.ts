// Floyd and Rivest's idea, for long slices: a sample shows between which two values a quantile almost surely lies, and
// one pass keeps only what lies between them. The pass also counts what lies below, so a miss is always noticed.
import { type Block, blocks } from '../array/blocks.js';
import { allocateDirty } from '../array/memory.js';
import type { Group, Slices } from '../array/slices.js';
import { selectRanks } from '../sorting/select-ranks.js';

/** Below this, selecting among all values is as fast. */
const LEAST_LENGTH = 8192;
/** Each bracket takes a pass of its own over every block. */
const MOST_BRACKETS = 5;
/** Half a bracket's width, in the largest standard deviation of a sample's rank: one lane in 100,000 misses. */
const MARGIN = 4.5;

export function suitsBrackets(slices: Slices, fractions: ArrayLike<number>): boolean {
  return slices.length >= LEAST_LENGTH && fractions.length <= MOST_BRACKETS && slices.second === 'none';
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

  add(values: Block, count: number): void {
    const { low, high, kept } = this;
    const { kernel, results, spare } = blocks();
    // NaN is neither below nor above, so it is found among the few that are inside.
    const inside = kernel.keepBetween(values.address, count, low, high, spare.address);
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

  /** The value at `rank` (from 0) of the whole lane, or undefined if the bracket missed it. */
  valueAt(rank: number): number | undefined {
    if (this.overflowed || rank < this.below || rank >= this.notAboveHigh) return undefined;
    const place = rank - this.notAboveLow;
    if (place < 0) return this.low;
    if (place >= this.between) return this.high;
    selectRanks(this.kept, 0, this.between, [place]);
    return this.kept[place];
  }
}

/** For each lane, how many values are selected, and a filled bracket for each of `fractions`. */
export function bracketLanes(
  slices: Slices,
  group: Group,
  fractions: ArrayLike<number>,
): { count: number; brackets: Bracket[] }[] {
  const step = Math.round(Math.cbrt(slices.length));
  const room = Math.ceil(slices.length / step) + 1;
  const samples = allocateDirty(Float64Array, group.lanes * room);
  const lanes = Array.from({ length: group.lanes }, () => ({
    count: 0,
    next: 0,
    strata: 0,
    sampled: 0,
    brackets: [] as Bracket[],
  }));
  let jitter = 1;
  group.pass((at, values, _, count) => {
    const lane = lanes[at];
    // One value from a varying place in each stretch, so that periodic data does not bias the sample.
    for (; lane.next < lane.count + count; lane.next = ++lane.strata * step + ((jitter >>> 8) % step)) {
      const value = values[lane.next - lane.count];
      if (!Number.isNaN(value)) samples[at * room + lane.sampled++] = value;
      jitter = (Math.imul(jitter, 1664525) + 1013904223) | 0;
    }
    lane.count += count;
  });

  lanes.forEach((lane, at) => {
    const sample = samples.subarray(at * room, at * room + lane.sampled);
    const margin = Math.ceil((MARGIN * Math.sqrt(sample.length)) / 2) + 1;
    const sampleAt = (rank: number): number => {
      if (rank < 0 || rank >= sample.length) return rank < 0 ? -Infinity : Infinity;
      selectRanks(sample, 0, sample.length, [rank]);
      return sample[rank];
    };
    lane.brackets = Array.from(fractions, (fraction) => {
      const rank = Math.round(fraction * sample.length);
      const kept = allocateDirty(Float64Array, Math.min(lane.count, 4 * margin * step));
      return new Bracket(sampleAt(rank - margin), sampleAt(rank + margin), kept);
    });
  });
  group.pass((lane, values, _, count) => {
    for (const bracket of lanes[lane].brackets) bracket.add(values, count);
  });
  return lanes;
}
