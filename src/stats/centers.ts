import { type Block, blocks } from '../array/blocks.js';
import { perLane, setLanes } from '../array/per-lane.js';
import type { Group, Slices } from '../array/slices.js';
import { Sums } from '../array/sums.js';
import { productError, scaleExponent, sumError } from '../floats.js';

/** Brings any sum of doubles back into range. */
const SHRINK = 2 ** -128;
/** Above this, splitting a double for an exact product would overflow. */
const LARGE = 2 ** 990;

/** For each lane, where one real part of its values lies. */
export class Center {
  /** The mean is `mean + rest`, to twice a double's precision, so that deviations from it are accurate at any offset. */
  readonly mean: number[];
  readonly rest: number[];
  readonly total: number[];
  /** NaN is passed over. */
  readonly least: number[];
  readonly most: number[];
  readonly sums: Sums;

  constructor(lanes: number) {
    this.mean = perLane(lanes, NaN);
    this.rest = perLane(lanes, NaN);
    this.total = perLane(lanes, NaN);
    this.least = perLane(lanes, NaN);
    this.most = perLane(lanes, NaN);
    this.sums = new Sums(lanes);
  }

  clear(): void {
    this.sums.clear();
    setLanes(this.least, Infinity);
    setLanes(this.most, -Infinity);
  }

  addRange(lane: number, values: Block, count: number): void {
    const { kernel, results } = blocks();
    this.least[lane] = Math.min(this.least[lane], kernel.range(values.address, count));
    this.most[lane] = Math.max(this.most[lane], results[0]);
  }

  /** Divides the sum, whose terms were multiplied by `scale`. The remainder is exact, so equal values give themselves. */
  divide(lane: number, count: number, scale: number): void {
    const shrink = Math.abs(this.sums.high[lane]) > LARGE ? SHRINK : 1;
    const high = this.sums.high[lane] * shrink;
    const quotient = high / count;
    const product = quotient * count;
    const more = (high - product - productError(quotient, count, product) + this.sums.low[lane] * shrink) / count;
    const mean = Number.isFinite(quotient) ? quotient + more : quotient;
    this.total[lane] = this.sums.total(lane) / scale;
    this.mean[lane] = mean / (scale * shrink);
    this.rest[lane] = Number.isFinite(mean) ? sumError(quotient, more, mean) / (scale * shrink) : 0;
  }

  /** How far the furthest value is from the mean. */
  reach(lane: number): number {
    const mean = this.mean[lane];
    return Math.min(Math.max(this.most[lane] - mean, mean - this.least[lane]), Number.MAX_VALUE);
  }
}

/** The first pass of most statistics: each lane's count, mean and range. */
export class Centers {
  readonly counts: number[];
  /** The real part, then the imaginary one if there is one. */
  readonly parts: readonly Center[];

  /** Without `ranges`, only means are found. */
  constructor(
    private readonly slices: Slices,
    private readonly ranges = true,
  ) {
    const { mostLanes, second } = slices;
    this.counts = perLane(mostLanes, 0);
    this.parts = second === 'imaginary' ? [new Center(mostLanes), new Center(mostLanes)] : [new Center(mostLanes)];
  }

  measure(group: Group): void {
    this.sum(group, 1);
    let overflowed = false;
    for (const part of this.parts) {
      for (let lane = 0; lane < group.lanes; lane++) {
        part.divide(lane, this.counts[lane], 1);
        overflowed ||= !Number.isFinite(part.sums.high[lane] + part.sums.low[lane]);
      }
    }
    if (!overflowed) return;
    this.sum(group, SHRINK);
    for (const part of this.parts) {
      for (let lane = 0; lane < group.lanes; lane++) {
        if (!Number.isFinite(part.mean[lane])) part.divide(lane, this.counts[lane], SHRINK);
      }
    }
  }

  /** Deviations are divided by 2 to this power, so that their powers neither overflow nor underflow. */
  exponent(lane: number): number {
    const [real, imaginary] = this.parts;
    const reach = Math.max(real.reach(lane), imaginary?.reach(lane) ?? 0);
    return scaleExponent(this.slices.second === 'tail' ? Math.max(reach, 1) : reach);
  }

  private sum(group: Group, scale: number): void {
    const { counts, parts, ranges } = this;
    const [real, imaginary] = parts;
    const paired = this.slices.second !== 'none';
    setLanes(counts, 0);
    for (const part of parts) part.clear();
    group.pass((lane, values, seconds, count) => {
      counts[lane] += count;
      real.sums.addAll(lane, values, count, scale);
      if (paired) (imaginary ?? real).sums.addAll(lane, seconds, count, scale);
      if (!ranges) return;
      real.addRange(lane, values, count);
      imaginary?.addRange(lane, seconds, count);
    });
  }
}
