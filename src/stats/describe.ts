import { fromDoubles } from '../array/doubles.js';
import { type RealDType, realTypeOf } from '../array/dtype.js';
import { allocateDirty } from '../array/memory.js';
import { type NdArray, type NumericArray, zeros } from '../array/nd-array.js';
import { type SliceOptions, Slices } from '../array/slices.js';
import { Sums } from '../array/sums.js';
import { timesPowerOfTwo } from '../floats.js';
import { Centers } from './centers.js';
import { Deviations } from './deviations.js';
import { quantilesOf } from './quantile.js';

const QUARTILES = { q1: 0.25, median: 0.5, q3: 0.75 } as const;
const FROM_CENTERS = ['mean', 'min', 'max'] as const;
const FROM_DEVIATIONS = ['std', 'skewness', 'kurtosis'] as const;

type Quartile = keyof typeof QUARTILES;
type Measure = (typeof FROM_CENTERS)[number] | (typeof FROM_DEVIATIONS)[number];
export type Statistic = 'count' | Measure | Quartile;

/** Count, mean and range come from one pass, the three higher moments from a second, and the quartiles from one selection. */
export function describe(
  x: NdArray<RealDType>,
  options: SliceOptions = {},
  wanted: (name: Statistic) => boolean = () => true,
): Partial<Record<Statistic, NumericArray>> {
  const slices = new Slices(x, options);
  const centers = new Centers(slices);
  const [{ mean, least, most }] = centers.parts;
  const deviations = new Deviations(slices, centers);
  const [second, third, fourth] = [2, 3, 4].map(() => new Sums(slices.mostLanes));
  const momentOf = (sums: Sums, lane: number): number => sums.total(lane) / centers.counts[lane];
  // The mean is also NaN between opposite infinities, where the range is still known.
  const hasNaN = new Uint8Array(slices.mostLanes);
  const measures: Record<Measure, (lane: number) => number> = {
    mean: (lane) => mean[lane],
    min: (lane) => (hasNaN[lane] || centers.counts[lane] === 0 ? NaN : least[lane]),
    max: (lane) => (hasNaN[lane] || centers.counts[lane] === 0 ? NaN : most[lane]),
    std: (lane) => {
      const freedom = centers.counts[lane] - 1;
      return freedom > 0 ? timesPowerOfTwo(Math.sqrt(second.total(lane) / freedom), deviations.exponents[lane]) : NaN;
    },
    skewness: (lane) => momentOf(third, lane) / momentOf(second, lane) ** 1.5,
    kurtosis: (lane) => momentOf(fourth, lane) / momentOf(second, lane) ** 2 - 3,
  };

  const count = zeros('int32', slices.shape);
  const columns = [...FROM_CENTERS, ...FROM_DEVIATIONS]
    .filter(wanted)
    .map((name) => ({ name, values: allocateDirty(Float64Array, slices.count) }));
  slices.forEachGroup((group) => {
    centers.measure(group);
    hasNaN.fill(0);
    if (mean.some((value, lane) => lane < group.lanes && Number.isNaN(value))) {
      group.pass((lane, values, _, length) => {
        hasNaN[lane] |= +values.subarray(0, length).includes(NaN);
      });
    }
    if (FROM_DEVIATIONS.some(wanted)) {
      for (const sums of [second, third, fourth]) sums.clear();
      deviations.pass(group, (lane, real, powers, length) => {
        second.addSquares(lane, real, length);
        for (let at = 0; at < length; at++) {
          powers[at] = real[at] * real[at];
          real[at] *= powers[at];
        }
        third.addAll(lane, real, length);
        fourth.addSquares(lane, powers, length);
      });
    }
    for (let lane = 0; lane < group.lanes; lane++) {
      count.data[group.first + lane] = centers.counts[lane];
      for (const { name, values } of columns) values[group.first + lane] = measures[name](lane);
    }
  });

  const dtype = realTypeOf(x.dtype);
  const result: Partial<Record<Statistic, NumericArray>> = { count };
  for (const { name, values } of columns) result[name] = fromDoubles(dtype, slices.shape, values);
  const quartiles = (Object.keys(QUARTILES) as Quartile[]).filter(wanted);
  const found = quantilesOf(
    slices,
    Float64Array.from(quartiles, (name) => QUARTILES[name]),
  );
  quartiles.forEach((name, at) => {
    result[name] = fromDoubles(dtype, slices.shape, found.subarray(at * slices.count, (at + 1) * slices.count));
  });
  return result;
}
