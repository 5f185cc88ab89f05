import { fromDoubles } from '../array/doubles.js';
import { type RealDType, realTypeOf } from '../array/dtype.js';
import { allocateDirty } from '../array/memory.js';
import { type NdArray, type NumericArray, zeros } from '../array/nd-array.js';
import type { SliceOptions } from '../array/walk/layout.js';
import { Panels } from '../array/walk/panels.js';
import { timesPowerOfTwo } from '../floats.js';
import { quantilesOf } from './quantile.js';
import { sumPowers } from './sums/deviations.js';
import { measure } from './sums/means.js';
import { tables } from './sums/tables.js';

const QUARTILES = { q1: 0.25, median: 0.5, q3: 0.75 } as const;
const FROM_MEANS = ['mean', 'min', 'max'] as const;
const FROM_DEVIATIONS = ['std', 'skewness', 'kurtosis'] as const;

type Quartile = keyof typeof QUARTILES;
type Measure = (typeof FROM_MEANS)[number] | (typeof FROM_DEVIATIONS)[number];
export type Statistic = 'count' | Measure | Quartile;

/** Reads each measure of a column from the tables. */
function readers(): Record<Measure, (column: number) => number> {
  const { sums, range, powers, exponents } = tables();
  const { count, mean, slack } = sums;
  const [second, third, fourth] = powers.map(({ high }) => high);
  // The mean is also NaN between opposite infinities, where the range is still known. Those are summed exactly.
  const hasRange = (column: number): boolean => !Number.isNaN(mean[column]) || slack[column] < 0;
  return {
    mean: (column) => mean[column],
    min: (column) => (hasRange(column) ? range.least[column] : NaN),
    max: (column) => (hasRange(column) ? range.most[column] : NaN),
    std: (column) =>
      count[column] > 1
        ? timesPowerOfTwo(Math.sqrt(second[column] / (count[column] - 1)), exponents.ofDeviations[column])
        : NaN,
    skewness: (column) => third[column] / second[column] / Math.sqrt(second[column] / count[column]),
    kurtosis: (column) => (count[column] * fourth[column]) / (second[column] * second[column]) - 3,
  };
}

/** Count, mean and range come from one pass, the three higher moments from a second, and the quartiles from one selection. */
export function describe(
  x: NdArray<RealDType>,
  options: SliceOptions = {},
  wanted: (name: Statistic) => boolean = () => true,
): Partial<Record<Statistic, NumericArray>> {
  const panels = new Panels(x, options);
  const { shape, count: slices } = panels;
  const read = readers();
  const count = zeros('int32', shape);
  const counts = tables().sums.count;
  const measures = [...FROM_MEANS, ...FROM_DEVIATIONS]
    .filter(wanted)
    .map((name) => ({ name, values: allocateDirty(Float64Array, slices) }));
  const wantsPowers = FROM_DEVIATIONS.some(wanted);
  panels.forEachGroup(() => {
    const { first, columns } = panels;
    measure(panels, true);
    if (wantsPowers) sumPowers(panels, [2, 3, 4]);
    for (let column = 0; column < columns; column++) count.data[first + column] = counts[column];
    for (const { name, values } of measures) {
      const reader = read[name];
      for (let column = 0; column < columns; column++) values[first + column] = reader(column);
    }
  });

  const dtype = realTypeOf(x.dtype);
  const result: Partial<Record<Statistic, NumericArray>> = { count };
  for (const { name, values } of measures) result[name] = fromDoubles(dtype, shape, values);
  const quartiles = (Object.keys(QUARTILES) as Quartile[]).filter(wanted);
  const fractions = Float64Array.from(quartiles, (name) => QUARTILES[name]);
  const found = quantilesOf(x, options, fractions);
  quartiles.forEach((name, at) => {
    result[name] = fromDoubles(dtype, shape, found.subarray(at * slices, (at + 1) * slices));
  });
  return result;
}
