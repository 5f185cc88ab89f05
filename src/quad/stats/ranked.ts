/** The statistics that come from each slice's values in order. */
import { type BinaryArray, type NdArray, sizeOf, zeros } from '../../array/nd-array.js';
import type { SliceOptions } from '../../array/walk/layout.js';
import type { Statistic } from '../../stats/describe.js';
import { fractionError } from '../../stats/quantile.js';
import { Real } from '../arithmetic/real.js';
import { scoped } from '../arithmetic/room.js';
import type { Vector } from '../arithmetic/vector.js';
import { widened } from '../arrays.js';
import { orderOfLanes, type RealQuads } from '../sorting/order.js';
import { showQuad } from '../text/write.js';
import { center, meanOf, QuadSlices } from './slices.js';

const FRACTIONS = { min: 0, q1: 0.25, median: 0.5, q3: 0.75, max: 1 } as const;

/** A slice's selected values, ascending. `count` is 0 if one is NaN. */
interface Ranked {
  readonly count: number;
  at(rank: number): Real;
}

function ranked(slices: QuadSlices): (slice: number) => Ranked {
  const { length, flags, lanes } = slices;
  const order = orderOfLanes(lanes as RealQuads, false, flags).data;
  return (slice) => {
    const start = slice * length;
    const at = (rank: number): Real => Real.unpack(lanes.data, start + order[start + rank]);
    let count = length;
    while (flags && count > 0 && !flags[start + order[start + count - 1]]) count--;
    return { count: count > 0 && at(count - 1).isNaN ? 0 : count, at };
  };
}

function quantileOf({ count, at }: Ranked, fraction: Real): Real {
  if (count === 0) return Real.NAN;
  const place = fraction.times(Real.of(count - 1));
  const near = Math.round(place.toNumber());
  // The fraction was rounded too: 0.1 of 10 steps means one step.
  if (place.rounded().minus(Real.of(near)).isZero) return at(near);
  const below = place.exceeds(Real.of(near)) ? near : near - 1;
  const share = place.minus(Real.of(below));
  return at(below)
    .times(Real.ONE.minus(share))
    .plus(at(below + 1).times(share));
}

export function quantile(x: RealQuads, options: SliceOptions & { q: BinaryArray }): RealQuads {
  const q = widened(options.q);
  const fractionAt = (at: number): Real => Real.unpack(q.data, at);
  const count = sizeOf(q.shape);
  for (let at = 0; at < count; at++) {
    const fraction = fractionAt(at);
    const isOutside = fraction.isNaN || fraction.exceeds(Real.ONE) || Real.ZERO.exceeds(fraction);
    if (isOutside) throw fractionError(showQuad(q.data, at), q.shape, at);
  }
  const slices = new QuadSlices(x, options);
  const rankedAt = ranked(slices);
  const result = zeros('float128', [...q.shape, ...slices.shape]);
  for (let slice = 0; slice < slices.count; slice++) {
    const values = rankedAt(slice);
    for (let at = 0; at < count; at++) quantileOf(values, fractionAt(at)).pack(result.data, at * slices.count + slice);
  }
  return result;
}

export function median(x: RealQuads, options: SliceOptions = {}): RealQuads {
  return quantile(x, { ...options, q: { dtype: 'float64', shape: [], data: Float64Array.of(FRACTIONS.median) } });
}

export function mode(x: RealQuads, options: SliceOptions = {}): { result: RealQuads; count: NdArray<'int32'> } {
  const slices = new QuadSlices(x, options);
  const rankedAt = ranked(slices);
  const [result, count] = [zeros('float128', slices.shape), zeros('int32', slices.shape)];
  for (let slice = 0; slice < slices.count; slice++) {
    const values = rankedAt(slice);
    let best = Real.NAN;
    for (let start = 0, end = 1; start < values.count; start = end++) {
      const value = values.at(start);
      while (end < values.count && !values.at(end).exceeds(value)) end++;
      if (end - start > count.data[slice]) [best, count.data[slice]] = [value, end - start];
    }
    best.pack(result.data, slice);
  }
  return { result, count };
}

function momentsOf(values: Vector): Record<'mean' | 'std' | 'skewness' | 'kurtosis', Real> {
  const { length } = values;
  const mean = center(values).re;
  const squares = values.clone().raise(2);
  const second = meanOf(squares).re;
  const [third, fourth] = [values, squares].map((other) => squares.dot(other).re.over(Real.of(length)));
  return {
    mean,
    std: second
      .times(Real.of(length))
      .over(Real.of(length - 1))
      .sqrt(),
    skewness: third.over(second.times(second.sqrt())),
    kurtosis: fourth.over(second.squared()).minus(Real.of(3)),
  };
}

type Measure = Exclude<Statistic, 'count'>;

export function describe(
  x: RealQuads,
  options: SliceOptions = {},
  wanted: (name: Statistic) => boolean = () => true,
): Partial<Record<Measure, RealQuads>> & { count: NdArray<'int32'> } {
  const slices = new QuadSlices(x, options);
  const count = zeros('int32', slices.shape);
  const result: Partial<Record<Measure, RealQuads>> = {};
  const ranks = (Object.keys(FRACTIONS) as (keyof typeof FRACTIONS)[]).filter(wanted);
  const moments = (['mean', 'std', 'skewness', 'kurtosis'] as const).filter(wanted);
  for (const name of [...ranks, ...moments]) result[name] = zeros('float128', slices.shape);
  const rankedAt = ranks.length > 0 ? ranked(slices) : undefined;
  for (let slice = 0; slice < slices.count; slice++) {
    const put = (name: Measure, value: Real): void => value.pack((result[name] as RealQuads).data, slice);
    scoped(() => {
      const values = slices.values(slice);
      count.data[slice] = values.length;
      const found = momentsOf(values);
      for (const name of moments) put(name, found[name]);
    });
    const inOrder = rankedAt?.(slice);
    if (inOrder) for (const name of ranks) put(name, quantileOf(inOrder, Real.of(FRACTIONS[name])));
  }
  return { count, ...result };
}
