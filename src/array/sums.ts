import { sumError } from '../floats.js';
import { type Block, blocks } from './blocks.js';
import { perLane, setLanes } from './per-lane.js';

/** A running sum for each lane, in doubled precision: `high` is the sum as rounded, and `low` what rounding took. */
export class Sums {
  readonly high: number[];
  readonly low: number[];

  constructor(lanes: number) {
    this.high = perLane(lanes, 0);
    this.low = perLane(lanes, 0);
  }

  clear(): void {
    setLanes(this.high, 0);
    setLanes(this.low, 0);
  }

  add(lane: number, value: number, error = 0): void {
    const before = this.high[lane];
    const sum = before + value;
    this.high[lane] = sum;
    this.low[lane] += sumError(before, value, sum) + error;
  }

  /** Adds `scale` (a power of two) times each of the first `count` values. */
  addAll(lane: number, values: Block, count: number, scale = 1): void {
    const { kernel, results } = blocks();
    this.add(lane, kernel.sum(values.address, count, scale), results[0]);
  }

  addSquares(lane: number, values: Block, count: number): void {
    const { kernel, results } = blocks();
    this.add(lane, kernel.sumSquares(values.address, count), results[0]);
  }

  total(lane: number): number {
    const high = this.high[lane];
    return Number.isFinite(high) ? high + this.low[lane] : high;
  }
}
