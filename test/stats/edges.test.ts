import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { stats } from '../../src/index.js';
import { quantilesAmongAll, quantilesByBrackets } from '../../src/stats/quantile.js';
import { arrayOf, firstDifference, randomArray, scalarOf, slicePositions } from '../helpers/arrays.js';
import { hasSharedData, SHARED_DATA } from '../helpers/environment.js';
import { epsilonsApart, fromUnits, rounded, scaledDeviations, sum, toUnits } from '../helpers/exact.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { ORDERS } from '../helpers/orders.js';
import { createRandom } from '../helpers/random.js';

const MAX = Number.MAX_VALUE;

describe('where the answer fits, it is found', () => {
  it.each([
    ['mean', [MAX, MAX], {}, MAX],
    ['mean', [MAX, MAX, -MAX, -MAX, 10], {}, 2],
    ['mean', [1e16, 1, -1e16], {}, 1 / 3],
    ['mean', [5e-324, 1.5e-323], {}, 1e-323],
    ['mean', [MAX, MAX, -Infinity], {}, -Infinity],
    ['mean', [Infinity, -Infinity], {}, NaN],
    ['standardDeviation', [3e200, -1e200, 1e200], {}, 2e200],
    ['standardDeviation', [3e-200, -1e-200, 1e-200], {}, 2e-200],
    ['standardDeviation', [MAX, -MAX], { corrected: false }, MAX],
    ['variance', [1.3e154, -1.3e154, 1.3e154, -1.3e154], { corrected: false }, 1.3e154 ** 2],
    ['variance', [MAX, MAX, MAX], {}, 0],
    ['variance', [1], {}, NaN],
    ['variance', [1, Infinity], {}, NaN],
    ['moment', [1e103, -1e103, 0, 0], { order: 3 }, 0],
    ['moment', [1, 2, 4], { order: 1 }, 0],
    ['moment', [1, 2, 4], { order: 0 }, 1],
    ['moment', [1, NaN], { order: 0, center: scalarOf(0) }, NaN],
    ['moment', [1, -1], { order: 5000 }, 1],
    ['moment', [1, 2, 3], { order: 2, center: scalarOf(10) }, 194 / 3],
    ['median', [MAX, MAX / 2], {}, 0.75 * MAX],
    ['median', [1, Infinity, Infinity], {}, Infinity],
    ['quantile', [-MAX, MAX], { q: scalarOf(0.25) }, -MAX / 2],
    ['quantile', [1, 2, Infinity], { q: scalarOf(0.5) }, 2],
    ['geometricMean', [1e300, 1e300, 1e300], {}, 1e300],
    ['geometricMean', [1e-300, 1e300, 8], {}, 2],
    ['geometricMean', [0, 5], {}, 0],
    ['geometricMean', [-1, -4], {}, NaN],
  ])('%s of %j with %j', (name, values, options, expected) => {
    expect(epsilonsApart(stats[name](arrayOf(values), options).data[0], expected)).toBeLessThanOrEqual(2);
  });

  it('for integers near their limits', () => {
    expect(stats.median(arrayOf([127, 125], [2], 'int8')).data[0]).toBe(126);
    expect(stats.variance(arrayOf([2n ** 64n - 1n, 2n ** 64n - 3n], [2], 'uint64')).data[0]).toBe(2);
    const opposite = arrayOf([-(2n ** 62n) - 1n, 2n ** 62n + 3n], [2], 'int64');
    expect([stats.mean, stats.median, stats.cumsum].map((routine) => routine(opposite).data.at(-1))).toEqual([1, 1, 2]);
  });

  it.each(['int64', 'uint64'])('for %s values on each side of where their conversion changes', (dtype) => {
    for (const edge of [2n ** 51n, 2n ** 53n, -(2n ** 51n), -(2n ** 53n)]) {
      const values = [-1n, 0n, 1n].map((step) => (dtype === 'uint64' ? BigInt.asUintN(64, edge + step) : edge + step));
      for (const value of values) expect(stats.sum(arrayOf([value], [1], dtype)).data[0]).toBe(Number(value));
      expect(stats.variance(arrayOf(values, [3], dtype)).data[0]).toBe(1);
    }
  });

  it('for a running sum that comes back into range', () => {
    expect([...stats.cumsum(arrayOf([MAX, MAX, -MAX, NaN, 1])).data]).toEqual([MAX, Infinity, MAX, NaN, NaN]);
  });
});

it('gives a constant array central moments of exactly 0', () => {
  const random = createRandom();
  for (let turn = 0; turn < 200; turn++) {
    const x = arrayOf(
      Array(2 + random.below(turn % 20 ? 50 : 40_000)).fill(random.normal() * 10 ** (random.below(600) - 300)),
    );
    expect([stats.mean(x), stats.variance(x), stats.moment(x, { order: 3 })].map(({ data }) => data[0])).toEqual([
      x.data[0],
      0,
      0,
    ]);
  }
});

it('keeps a selected NaN, and an empty selection, to its own slice', () => {
  const x = arrayOf([1, NaN, 7, 4, 2, 8], [2, 3]);
  const mask = arrayOf([1, 1, 0, 1, 1, 0], [2, 3], 'bool');
  const { count, ...described } = stats.describe(x, { mask, dim: 1 });
  const plain = [stats.mean, stats.variance, stats.median, stats.geometricMean].map((routine) =>
    routine(x, { mask, dim: 1 }),
  );
  for (const { data } of [...plain, stats.mode(x, { mask, dim: 1 }).result, ...Object.values(described)]) {
    expect([...data].map(Number.isNaN)).toEqual([false, true, true]);
  }
  expect([...count.data]).toEqual([2, 2, 0]);
});

it('finds the geometric mean of values of any size to the last digits', () => {
  const random = createRandom();
  for (let turn = 0; turn < 100; turn++) {
    const [count, reach] = [1 + random.below(30), random.pick([1, 30, 1000])];
    const values = Array.from({ length: count }, () => (1 + random.uniform()) * 2 ** (random.below(2 * reach) - reach));
    const power = toUnits(stats.geometricMean(arrayOf(values)).data[0]) ** BigInt(count);
    const product = values.reduce((total, value) => total * toUnits(value), 1n);
    expect(Math.abs(rounded(power - product, product)) / count).toBeLessThanOrEqual(2 * Number.EPSILON);
  }
});

it('takes the complex geometric mean on the principal branch', () => {
  const { data } = stats.geometricMean(arrayOf([0, 2, 8, 0], [2], 'complex128'));
  expect([...data]).toEqual([expect.closeTo(Math.sqrt(8), 14), expect.closeTo(Math.sqrt(8), 14)]);
});

it.each(Object.keys(ORDERS))('finds the same quantiles by brackets as among all values, for %s input', (order) => {
  const random = createRandom();
  const x = arrayOf(ORDERS[order](60_000, random), [30_000, 2]);
  for (const options of [{}, { dim: 1 }, { dim: 1, mask: randomArray(random, 'bool', [30_000, 2]) }]) {
    const q = Float64Array.of(0, random.uniform(), 0.5, 0.999, 1);
    expect(withPoisonedMemory(() => quantilesByBrackets(x, options, q))).toEqual(quantilesAmongAll(x, options, q));
  }
});

it('finds the median of a very long slice of any type, past NaN if asked', () => {
  const random = createRandom();
  const values = random.normals(140_001).map((value) => Math.round(1e4 * value));
  const middle = values.toSorted()[70_000] + 0;
  for (const dtype of ['float64', 'float32', 'int32', 'int64'])
    expect(stats.median(arrayOf(values, [values.length], dtype)).data[0], dtype).toBe(middle);
  const spoiled = arrayOf([...values, NaN]);
  expect([{}, { skip_nan: true }].map((options) => stats.median(spoiled, options).data[0])).toEqual([NaN, middle]);
  expect(stats.median(spoiled, { mask: scalarOf(0, 'bool') }).data[0]).toBe(NaN);
});

it.each(Object.keys(ORDERS))('finds many quantiles at once as a sort does, for %s input', (order) => {
  const random = createRandom();
  const [rows, columns] = [257, 80];
  const x = arrayOf(
    ORDERS[order](rows * columns, random).map((value) => value || 0),
    [rows, columns],
  );
  const ranks = Array.from({ length: 1 + random.below(40) }, () => random.below(rows));
  const { data } = stats.quantile(x, { dim: 1, q: arrayOf(ranks.map((rank) => rank / (rows - 1))) });
  const sorted = slicePositions(x.shape, [0]).map((places) => Float64Array.from(places, (at) => x.data[at]).sort());
  expect(
    firstDifference(
      data,
      ranks.flatMap((rank) => sorted.map((column) => column[rank])),
    ),
  ).toBe(-1);
});

it.each(Object.keys(ORDERS))('finds the same variance in one pass as in two, for %s input', (order) => {
  const random = createRandom();
  const x = arrayOf(ORDERS[order](20_000, random).map((value) => value + 1e6));
  const mask = randomArray(random, 'bool', [20_000]);
  mask.data.fill(0, 0, 7000);
  const [once, twice] = [stats.variance(x, { mask, corrected: false }), stats.moment(x, { mask, order: 2 })];
  expect(epsilonsApart(once.data[0], twice.data[0])).toBeLessThanOrEqual(3);
});

it("takes R's missing value, a signalling NaN, as any other NaN", () => {
  const x = arrayOf([1, 0, 3]);
  new BigUint64Array(x.data.buffer)[1] = 0x7ff00000000007a2n;
  const { count, ...described } = stats.describe(x);
  expect(Object.values(described).filter(({ data }) => !Number.isNaN(data[0]))).toEqual([]);
  expect(stats.mean(x, { skip_nan: true }).data[0]).toBe(2);
});

it('gives the range between opposite infinities', () => {
  const { mean, min, max } = stats.describe(arrayOf([Infinity, 1, -Infinity]));
  expect([mean, min, max].map(({ data }) => data[0])).toEqual([NaN, -Infinity, Infinity]);
});

it('takes the complex geometric mean where a modulus overflows', () => {
  const { data } = stats.geometricMean(arrayOf([1.5e308, 1.5e308, 1.5e308, 1.5e308], [2], 'complex128'));
  for (const part of data) expect(epsilonsApart(part, 1.5e308)).toBeLessThanOrEqual(3);
});

it.skipIf(!hasSharedData)("matches exact arithmetic on NIST's univariate sets", () => {
  const files = readdirSync(`${SHARED_DATA}/nist-univariate`);
  expect(files.length).toBeGreaterThan(0);
  for (const file of files) {
    const values = readFileSync(`${SHARED_DATA}/nist-univariate/${file}`, 'utf8')
      .trim()
      .split('\n')
      .slice(60)
      .map(Number);
    const [units, n] = [values.map(toUnits), BigInt(values.length)];
    const std = Math.sqrt(fromUnits(sum(scaledDeviations(units).map((d) => d * d)), n * n * (n - 1n), 2));
    expect(stats.mean(arrayOf(values)).data[0], file).toBe(fromUnits(sum(units), n));
    expect(epsilonsApart(stats.standardDeviation(arrayOf(values)).data[0], std), file).toBeLessThanOrEqual(1);
  }
});
