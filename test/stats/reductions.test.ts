import { expect, it, describe as suite } from 'vitest';
import { isComplex, isSingle, NUMERIC_DTYPES, partsOf } from '../../src/array/dtype.js';
import * as stats from '../../src/stats/index.js';
import { arrayOf, randomArray, randomShape, slicePositions } from '../helpers/arrays.js';
import { epsilonsApart, fromUnits, scaledDeviations, sum, toUnits } from '../helpers/exact.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom } from '../helpers/random.js';

/** Beyond the small ones: longer than a tile, wider than a tile, and more slices than a group holds. */
const LARGE_CASES = [
  [[17_000], [0]],
  [[140, 130], [0]],
  [[3, 5300, 3], [1]],
  [[300, 2, 3], [1]],
  [[600, 3], [1]],
  [
    [3, 4, 2, 30],
    [0, 3],
  ],
  [[4, 0], [1]],
  [[0, 4], [1]],
];
const byOrder = (a, b) => (a < b ? -1 : Number(a > b));
const momentOf = (units, order) =>
  fromUnits(
    sum(scaledDeviations(units).map((d) => d ** BigInt(order))),
    BigInt(units.length) ** BigInt(order + 1),
    order,
  );
const varianceOf = (parts, lost = 1) => {
  const n = BigInt(parts[0].length);
  return n <= lost
    ? NaN
    : fromUnits(sum(parts.flatMap(scaledDeviations).map((d) => d * d)), n * n * (n - BigInt(lost)), 2);
};
/** For q in eighths. */
function quantileOf(units, q) {
  const sorted = units.toSorted(byOrder);
  const place = q * (units.length - 1);
  const eighths = BigInt(8 * (place % 1));
  return units.length === 0
    ? NaN
    : fromUnits(sorted[Math.floor(place)] * (8n - eighths) + sorted[Math.ceil(place)] * eighths, 8n);
}

/** Random calls, each with the exact values that every slice selects: `parts[0]` real and `parts[1]` imaginary. */
function* cases(dtype) {
  const random = createRandom(NUMERIC_DTYPES.indexOf(dtype));
  const small = Array.from({ length: 25 }, (_, turn) => {
    const shape = turn === 0 ? randomShape(random, 15, 1).fill(2, 12) : randomShape(random, random.below(5));
    return [shape, shape.map((_, axis) => axis).filter(() => random.below(2))];
  });
  for (const [shape, axes] of [...small, ...(/^(float64|complex64|int64|uint8)/.test(dtype) ? LARGE_CASES : [])]) {
    const x = randomArray(random, dtype, shape);
    const isFloat = /float|complex/.test(dtype);
    const offset = random.pick([0, isSingle(dtype) ? 1e3 : 1e9]);
    if (isFloat) x.data.set(x.data.map((value) => value + offset));
    const mask = random.below(3) ? randomArray(random, 'bool', shape) : undefined;
    const parts = partsOf(dtype);
    const slices = slicePositions(shape, axes).map((positions) => {
      const kept = positions.filter((at) => !mask || mask.data[at]);
      return {
        kept,
        parts: Array.from({ length: parts }, (_, part) => kept.map((at) => toUnits(x.data[at * parts + part]))),
      };
    });
    const skip_nan = isFloat && random.below(2) === 1;
    for (const [at, flag] of mask && isFloat ? mask.data.entries() : [])
      if (!flag) x.data[(at + 1) * parts - 1] = skip_nan ? NaN : random.pick([NaN, Infinity]);
    const along = axes.length === 1 ? { dim: axes[0] + 1 } : axes.length === shape.length ? {} : { axis: axes };
    yield {
      x,
      slices,
      options: { ...along, ...(skip_nan ? { skip_nan } : { mask }) },
      what: `[${shape}] along [${axes}]`,
    };
  }
}

suite.each(NUMERIC_DTYPES)('%s', (dtype) => {
  const all = [...cases(dtype)];
  const epsilon = isSingle(dtype) ? 2 ** -23 : Number.EPSILON;
  /** `oracle` gives a slice's stored values, and `scale` what their errors are measured against. */
  const holds = (routine, oracle, epsilons, scale?) => {
    for (const { x, slices, options, what } of all) {
      const { data } = withPoisonedMemory(() => routine(x, options));
      const errors = slices.flatMap((slice, at) => {
        const expected = [oracle(slice)].flat();
        expect(data.length).toBe(slices.length * expected.length);
        return expected.map((value, part) =>
          epsilonsApart(data[at * expected.length + part], value, scale?.(slice) ?? value, epsilon),
        );
      });
      expect(Math.max(0, ...errors), what).toBeLessThanOrEqual(epsilons);
    }
  };

  it('mean is right to the last digit', () => {
    holds(stats.mean, ({ parts }) => parts.map((units) => fromUnits(sum(units), BigInt(units.length))), 1);
  });

  it('var and std match exact arithmetic, at a large offset too', () => {
    holds(stats.variance, ({ parts }) => varianceOf(parts), 3);
    holds(
      (x, options) => stats.standardDeviation(x, { ...options, corrected: false }),
      ({ parts }) => Math.sqrt(varianceOf(parts, 0)),
      3,
    );
  });

  it('moment matches exact arithmetic', () => {
    const oracle = ({ parts }) => {
      if (parts.length === 1) return momentOf(parts[0], 3);
      const [re, im] = parts.map(scaledDeviations);
      const cubes = [
        re.map((a, at) => a ** 3n - 3n * a * im[at] ** 2n),
        im.map((b, at) => 3n * re[at] ** 2n * b - b ** 3n),
      ];
      return cubes.map((terms) => fromUnits(sum(terms), BigInt(re.length) ** 4n, 3));
    };
    holds(
      (x, options) => stats.moment(x, { ...options, order: 3 }),
      oracle,
      20,
      ({ parts }) => varianceOf(parts, 0) ** 1.5,
    );
  });

  it('cumsum matches exact running sums', () => {
    const random = createRandom();
    for (const [shape, dim] of [
      [[7], 1],
      [[4, 5, 3], 1],
      [[4, 5, 3], 2],
      [[4, 5, 3], 3],
      [[4, 5], undefined],
      [[40, 3, 2], 2],
      ...(/64/.test(dtype)
        ? [
            [[4200], 1],
            [[2, 1290], 1],
          ]
        : []),
      [[], undefined],
    ]) {
      const [x, mask] = [randomArray(random, dtype, shape), randomArray(random, 'bool', shape)];
      const { data } = stats.cumsum(x, { mask, dim });
      for (const positions of slicePositions(shape, dim ? [dim - 1] : [0, 1])) {
        for (let part = 0; part < partsOf(dtype); part++) {
          let total = 0n;
          for (const at of positions) {
            total += mask.data[at] ? toUnits(x.data[at * partsOf(dtype) + part]) : 0n;
            expect(
              epsilonsApart(data[at * partsOf(dtype) + part], fromUnits(total, 1n), undefined, epsilon),
            ).toBeLessThanOrEqual(1);
          }
        }
      }
    }
  });

  if (isComplex(dtype)) return;
  const largest = ({ parts: [units] }) => Math.max(0, ...[0, 1].map((q) => Math.abs(quantileOf(units, q)) || 0));

  it('median and quantile match a sort', () => {
    holds(stats.median, ({ parts }) => quantileOf(parts[0], 0.5), 2);
    holds(
      (x, options) => stats.quantile(x, { ...options, q: arrayOf([0.875], []) }),
      ({ parts }) => quantileOf(parts[0], 0.875),
      2,
      largest,
    );
  });

  it('geometric_mean matches logarithms', () => {
    const oracle = ({ parts: [units] }) =>
      Math.exp(
        units.reduce((total, value) => total + Math.log(fromUnits(value, 1n)) / units.length, units.length ? 0 : NaN),
      );
    holds(stats.geometricMean, oracle, isSingle(dtype) ? 1 : 2000);
  });

  it('mode matches counting', () => {
    for (const { x, slices, options, what } of all) {
      const { result, count } = stats.mode(x, options);
      const expected = slices.map(({ kept }) => {
        const counts = new Map();
        for (const at of kept) counts.set(x.data[at], (counts.get(x.data[at]) ?? 0) + 1);
        return (
          [...counts].sort((a, b) => b[1] - a[1] || byOrder(a[0], b[0]))[0] ?? [
            arrayOf([/float/.test(dtype) ? NaN : 0], [1], dtype).data[0],
            0,
          ]
        );
      });
      expect(
        [...result.data].map((value, at) => [value, count.data[at]]),
        what,
      ).toEqual(expected);
    }
  });

  it('describe matches exact arithmetic', () => {
    const of = (name) => (x, options) => stats.describe(x, options, (other) => other === name)[name];
    holds(of('count'), ({ kept }) => kept.length, 0);
    holds(of('std'), ({ parts }) => Math.sqrt(varianceOf(parts)), 3);
    for (const [name, q] of Object.entries({ min: 0, q1: 0.25, q3: 0.75, max: 1 }))
      holds(of(name), ({ parts }) => quantileOf(parts[0], q), 2, largest);
    holds(
      of('skewness'),
      ({ parts: [units] }) => momentOf(units, 3) / momentOf(units, 2) ** 1.5,
      40,
      () => 1,
    );
    holds(
      of('kurtosis'),
      ({ parts: [units] }) => momentOf(units, 4) / momentOf(units, 2) ** 2 - 3,
      40,
      () => 3,
    );
  });
});
