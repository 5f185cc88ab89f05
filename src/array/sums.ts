import { sumError } from '../floats.js';
import { type Block, blocks } from './blocks.js';
import { allocate } from './memory.js';

/** A running sum for each lane, in doubled precision: `high` is the sum as rounded, and `low` what rounding took. */
export class Sums {
  readonly high: Float64Array;
  readonly low: Float64Array;

  constructor(lanes: number) {
    this.high = allocate(Float64Array, lanes);
    this.low = allocate(Float64Array, lanes);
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
