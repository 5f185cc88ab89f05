import { blocks } from '../array/blocks.js';
import { fromDoubles } from '../array/doubles.js';
import { realTypeOf } from '../array/dtype.js';
import { allocateDirty } from '../array/memory.js';
import type { NumericArray } from '../array/nd-array.js';
import { type Group, type SliceOptions, Slices } from '../array/slices.js';
import { Sums } from '../array/sums.js';
import { timesPowerOfTwo } from '../floats.js';
import { Centers } from './centers.js';
import { Deviations } from './deviations.js';

export interface VarianceOptions extends SliceOptions {
  /** Divide by n - 1, the default, and not by n. */
  readonly corrected?: boolean;
}

/** Below this, a slice is still in the cache for its second pass. */
const ONE_PASS_LENGTH = 50_000;

/**
 * sum (x - mean)^2 for one long real slice, in one pass: it is sum d^2 - (sum d)^2 / n for deviations d from any point,
 * here the first block's mean. Undefined if that subtraction would cost a bit or more, or the squares leave the range.
 */
function onePassSquares({ pass }: Group): { squares: number; count: number } | undefined {
  const { kernel, results } = blocks();
  const [firsts, seconds] = [new Sums(1), new Sums(1)];
  let [count, pivot] = [0, 0];
  pass((_, values, _seconds, length) => {
    if (count === 0) pivot = kernel.sum(values.address, length, 1) / length;
    count += length;
    seconds.add(0, kernel.sumAbout(values.address, length, pivot), results[0]);
    firsts.add(0, results[1]);
  });
  const [whole, excess] = [seconds.total(0), firsts.total(0) ** 2 / count];
  return whole > 1e-280 && whole < 1e290 && excess < whole / 4 ? { squares: whole - excess, count } : undefined;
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
  const triesOnePass = slices.length >= ONE_PASS_LENGTH && slices.mostLanes === 1 && slices.second === 'none';
  const result = allocateDirty(Float64Array, slices.count);
  slices.forEachGroup((group) => {
    const quick = triesOnePass ? onePassSquares(group) : undefined;
    if (quick) {
      result[group.first] = unscale(quick.squares / (quick.count - lost), 0);
      return;
    }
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

/** sum |x - mean|^2 / (n - 1). NaN where too few values are selected. */
export function variance(x: NumericArray, options: VarianceOptions = {}): NumericArray {
  return spread(x, options, (scaled, exponent) => timesPowerOfTwo(scaled, 2 * exponent));
}

/** The root of the variance, taken before scaling back, so that it is right even where the variance would overflow. */
export function standardDeviation(x: NumericArray, options: VarianceOptions = {}): NumericArray {
  return spread(x, options, (scaled, exponent) => timesPowerOfTwo(Math.sqrt(scaled), exponent));
}
