import { sumError } from '../floats.js';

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
  addAll(lane: number, values: Float64Array, count: number, scale = 1): void {
    // Two sums, so that one's additions overlap the other's.
    let even = 0;
    let odd = 0;
    let error = 0;
    for (let at = 0; at + 1 < count; at += 2) {
      const one = values[at] * scale;
      const other = values[at + 1] * scale;
      const nextEven = even + one;
      const nextOdd = odd + other;
      error += sumError(even, one, nextEven) + sumError(odd, other, nextOdd);
      even = nextEven;
      odd = nextOdd;
    }
    this.add(lane, even, error);
    this.add(lane, odd);
    if (count % 2 === 1) this.add(lane, values[count - 1] * scale);
  }

  /** Adds their squares. These cannot cancel, so four are added plainly before each compensated step. */
  addSquares(lane: number, values: Float64Array, count: number): void {
    let sum = 0;
    let error = 0;
    let at = 0;
    for (; at + 3 < count; at += 4) {
      const a = values[at];
      const b = values[at + 1];
      const c = values[at + 2];
      const d = values[at + 3];
      const four = a * a + b * b + (c * c + d * d);
      const next = sum + four;
      error += sumError(sum, four, next);
      sum = next;
    }
    this.add(lane, sum, error);
    for (; at < count; at++) this.add(lane, values[at] * values[at]);
  }

  total(lane: number): number {
    const high = this.high[lane];
    return Number.isFinite(high) ? high + this.low[lane] : high;
  }
}
