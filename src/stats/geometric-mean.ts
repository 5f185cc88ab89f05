import { blocks } from '../array/blocks.js';
import { fromDoubles } from '../array/doubles.js';
import { floatTypeOf, partsOf } from '../array/dtype.js';
import { allocateDirty } from '../array/memory.js';
import type { NumericArray } from '../array/nd-array.js';
import { type SliceOptions, Slices } from '../array/slices.js';
import { Sums } from '../array/sums.js';
import { exponentOf, modulus, timesPowerOfTwo } from '../floats.js';

/** Two numbers within this factor of 1 have a product that is normal. */
const RANGE = 2 ** 500;

/** A product for each lane, as a fraction and a power of two. Logarithms would lose digits to their whole part. */
class Products {
  readonly fractions: Float64Array;
  readonly exponents: Float64Array;

  constructor(lanes: number) {
    this.fractions = new Float64Array(lanes);
    this.exponents = new Float64Array(lanes);
  }

  multiply(lane: number, values: Float64Array, count: number): void {
    let product = this.fractions[lane];
    for (let at = 0; at < count; at++) {
      const value = values[at];
      product *= value < RANGE && value > 1 / RANGE ? value : this.normalise(lane, value);
      if (!(product < RANGE && product > 1 / RANGE)) product = this.normalise(lane, product);
    }
    this.fractions[lane] = this.normalise(lane, product);
  }

  root(lane: number, count: number): number {
    const exponent = this.exponents[lane];
    const whole = Math.round(exponent / count);
    const rest = (exponent - whole * count + Math.log2(this.fractions[lane])) / count;
    return count === 0 ? NaN : timesPowerOfTwo(count === 1 ? this.fractions[lane] : 2 ** rest, whole);
  }

  /** Moves `value`'s exponent to the lane's. Zero and infinity stay as they are, and a negative value becomes NaN. */
  private normalise(lane: number, value: number): number {
    if (!(value > 0 && value < Infinity)) return value < 0 ? NaN : Math.abs(value);
    const exponent = exponentOf(value);
    this.exponents[lane] += exponent;
    return timesPowerOfTwo(value, -exponent);
  }
}

/** The n-th root of the product: 0 if a value is 0, NaN if one is negative. For complex `x`, exp(mean(log x)). */
export function geometricMean(x: NumericArray, options: SliceOptions = {}): NumericArray {
  const slices = new Slices(x, options);
  const parts = partsOf(x.dtype);
  const products = new Products(slices.mostLanes);
  const angles = new Sums(slices.mostLanes);
  const counts = new Float64Array(slices.mostLanes);
  const moduli = blocks().spare;
  const result = allocateDirty(Float64Array, slices.count * parts);
  slices.forEachGroup(({ first, lanes, pass }) => {
    products.fractions.fill(1);
    products.exponents.fill(0);
    counts.fill(0);
    angles.clear();
    pass((lane, values, seconds, count) => {
      counts[lane] += count;
      for (let at = 0; parts === 2 && at < count; at++) {
        moduli[at] = modulus(values[at], seconds[at]);
        angles.add(lane, Math.atan2(seconds[at], values[at]));
      }
      products.multiply(lane, parts === 2 ? moduli : values, count);
    });
    for (let lane = 0; lane < lanes; lane++) {
      const size = products.root(lane, counts[lane]);
      const angle = parts === 2 ? angles.total(lane) / counts[lane] : 0;
      result[(first + lane) * parts] = size * Math.cos(angle);
      if (parts === 2) result[(first + lane) * 2 + 1] = size * Math.sin(angle);
    }
  });
  return fromDoubles(floatTypeOf(x.dtype), slices.shape, result);
}
