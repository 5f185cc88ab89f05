import { sumError } from '../floats.js';
import { type Block, blocks } from './blocks.js';

/** A running sum for each lane, in doubled precision: `high` is the sum as rounded, and `low` what rounding took. */
export class Sums {
  readonly high: number[];
  readonly low: number[];

  constructor(lanes: number) {
    // Plain arrays, because a small typed array costs more to make than a tiny request does to answer.
    this.high = new Array<number>(lanes).fill(-0);
    this.low = new Array<number>(lanes).fill(-0);
  }

  clear(): void {
    this.high.fill(0);
    this.low.fill(0);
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
