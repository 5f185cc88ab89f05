import { fromDoubles } from '../array/doubles.js';
import { realTypeOf } from '../array/dtype.js';
import { allocateDirty } from '../array/memory.js';
import type { NumericArray } from '../array/nd-array.js';
import { type SliceOptions, Slices } from '../array/slices.js';
import { Sums } from '../array/sums.js';
import { timesPowerOfTwo } from '../floats.js';
import { Centers } from './centers.js';
import { Deviations } from './deviations.js';

export interface VarianceOptions extends SliceOptions {
  /** Divide by n - 1, the default, and not by n. */
  readonly corrected?: boolean;
}

function spread(
  x: NumericArray,
  options: VarianceOptions,
  unscale: (scaled: number, exponent: number) => number,
): NumericArray {
  const slices = new Slices(x, options);
  const centers = new Centers(slices);
  const deviations = new Deviations(slices, centers);
  const squares = new Sums(slices.mostLanes);
  const lost = options.corrected === false ? 0 : 1;
  const result = allocateDirty(Float64Array, slices.count);
  slices.forEachGroup((group) => {
    centers.measure(group);
    squares.clear();
    deviations.pass(group, (lane, real, imaginary, count) => {
      squares.addSquares(lane, real, count);
      if (slices.second === 'imaginary') squares.addSquares(lane, imaginary, count);
    });
    for (let lane = 0; lane < group.lanes; lane++) {
      const freedom = centers.counts[lane] - lost;
      result[group.first + lane] =
        freedom > 0 ? unscale(squares.total(lane) / freedom, deviations.exponents[lane]) : NaN;
    }
  });
  return fromDoubles(realTypeOf(x.dtype), slices.shape, result);
}

/** sum |x - mean|^2 / (n - 1), in two passes. NaN where too few values are selected. */
export function variance(x: NumericArray, options: VarianceOptions = {}): NumericArray {
  return spread(x, options, (scaled, exponent) => timesPowerOfTwo(scaled, 2 * exponent));
}

/** The root of the variance, taken before scaling back, so that it is right even where the variance would overflow. */
export function standardDeviation(x: NumericArray, options: VarianceOptions = {}): NumericArray {
  return spread(x, options, (scaled, exponent) => timesPowerOfTwo(Math.sqrt(scaled), exponent));
}
