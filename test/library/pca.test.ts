import { describe, expect, it } from 'vitest';
import { stats } from '../../src/index.js';
import { arrayOf } from '../helpers/arrays.js';
import { BACKENDS } from '../helpers/backends.js';
import { Dense, epsilonOf, gaussian, orthogonality, shuffled } from '../helpers/matrices.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom, type Random } from '../helpers/random.js';
import { errorOf, held, matrixOf, rounds, rowsOf, units } from './support.js';

/** Entry (i, j) of Sylvester's Hadamard matrix, whose columns after the first are orthogonal and sum to 0. */
const hadamard = (i: number, j: number) => ((i & j).toString(2).split('1').length % 2 ? 1 : -1);

/**
 * A table of whole numbers whose components are known exactly: scores from Hadamard's matrix, times `sizes`, along the
 * rows of a reflection in a vector of whole numbers. `m` is a power of two.
 */
function known(random: Random, m: number, n: number, sizes: number[], mean: number) {
  const v = Array.from({ length: n }, () => random.pick([-2, -1, 1, 2]));
  const length = v.reduce((total, value) => total + value * value, 0);
  const directions = new Dense(sizes.length, n, (i, j) => Number(i === j) * length - 2 * v[i] * v[j]);
  const scores = rowsOf(new Dense(m, sizes.length, (i, j) => hadamard(i, j + 1) * sizes[j]), shuffled(random, m));
  return {
    x: scores.times(directions).minus(new Dense(m, n, () => -mean)),
    components: directions.scaled(1 / length),
    scores: scores.scaled(length),
    values: sizes.map((size) => size * length * Math.sqrt(m)),
  };
}

describe.each(BACKENDS)('pca on the $name backend', ({ backend, missing }) => {
  const test = it.skipIf(missing);
  const pca = (x: Dense, options = {}, dtype = 'float64') =>
    withPoisonedMemory(() => stats.pca(x.toArray(dtype), options, { backend }));

  test.each([
    ['float64', 256, 5, 2 ** 52, 5, 2 ** 9],
    ['float64', 256, 5, 0, 2, 2],
    ['float64', 256, 5, 1e12, 5, 8],
    ['float64', 8192, 5, 0, 5, 64],
    ['float64', 256, 5, 0, 5, 100],
    ['float64', 64, 40, 1e12, 3, 1.5],
    ['float64', 64, 40, -1e12, 5, 64],
    ['float64', 8, 50, 1e15, 4, 16],
    ['float64', 2, 1, 5, 1, 1],
    ['float32', 1024, 4, 2 ** 23, 4, 16],
    ['float32', 1024, 3, 2 ** 23, 3, 128],
    ['float32', 8, 20, 1e6, 3, 4],
  ])('finds known components in %s, %d x %d about %d', (dtype, m, n, mean, k, step) => {
    const sizes = Array.from({ length: Math.min(n, 5) }, (_, j) => Math.round(step ** (Math.min(n, 5) - 1 - j) * 4));
    const exact = known(createRandom(m + n), m, n, sizes, mean);
    expect(held(exact.x, dtype)).toEqual(exact.x);
    const got = pca(exact.x, { k }, dtype);
    const [components, scores] = [Dense.of(got.components), Dense.of(got.scores)];
    const total = exact.values.reduce((sum, value) => sum + value * value, 0);
    expect([got.components.shape, got.scores.shape, got.mean.dtype]).toEqual([[k, n], [m, k], dtype]);
    expect([...got.mean.data]).toEqual(Array(n).fill(mean));
    for (const [j, value] of exact.values.slice(0, k).entries()) {
      // What an SVD of the exact deviations may lose, with sums of m terms, and the result's own rounding.
      const bound = ((50 + Math.sqrt(m)) * Number.EPSILON * exact.values[0]) / value + 2 * epsilonOf(dtype);
      const row = rowsOf(components, [j]);
      const sign = Math.sign(row.times(rowsOf(exact.components, [j]).adjoint).re[0]);
      expect(Math.max(...row.re)).toBeGreaterThanOrEqual(-Math.min(...row.re));
      expect(row.minus(rowsOf(exact.components, [j]).scaled(sign)).norm).toBeLessThan(bound);
      expect(
        rowsOf(scores.adjoint, [j]).minus(rowsOf(exact.scores.adjoint, [j]).scaled(sign)).norm / value,
      ).toBeLessThan(bound);
      expect(Math.abs(got.singular_values.data[j] / value - 1)).toBeLessThan(bound);
      expect(Math.abs((got.explained_variance.data[j] * (m - 1)) / value ** 2 - 1)).toBeLessThan(2 * bound);
      expect(Math.abs((got.explained_ratio.data[j] * total) / value ** 2 - 1)).toBeLessThan(2 * bound);
    }
  });

  test('rebuilds any table from orthonormal components, dependent columns and all', () => {
    const random = createRandom(1);
    for (const _ of rounds(12)) {
      const [m, n] = [2 + random.below(60), 1 + random.below(30)];
      const rank = 1 + random.below(n);
      const x = gaussian(random, m, rank, 'float64').times(gaussian(random, rank, n, 'float64'));
      const got = pca(x);
      const rebuilt = Dense.of(got.scores).times(Dense.of(got.components));
      expect(errorOf(rebuilt.minus(new Dense(m, n, (_, j) => -got.mean.data[j])), x)).toBeLessThan(50);
      expect(orthogonality(Dense.of(got.components).adjoint, 'float64')).toBeLessThan(10);
      expect(got.explained_ratio.data.reduce((sum, share) => sum + share)).toBeCloseTo(1, 13);
    }
  });

  test('does not depend on the unit, the order of rows, or with scale on any unit', () => {
    const random = createRandom(2);
    for (const round of rounds(8)) {
      const [n, scale] = [1 + random.below(6), round % 2 === 1];
      const m = n + 5 + random.below(40);
      const x = gaussian(random, m, n, 'float64').times(gaussian(random, n, n, 'float64'));
      const columns = scale ? units(random, n, 900) : Array(n).fill(units(random, 1, 900)[0]);
      const plain = pca(x, { scale });
      const moved = pca(
        rowsOf(
          x.scaled((_, j) => columns[j]),
          shuffled(random, m),
        ),
        { scale },
      );
      const values = Dense.of(moved.singular_values).scaled(scale ? 1 : 1 / columns[0]);
      expect(Math.abs(Dense.of(moved.scores).norm / Dense.of(moved.singular_values).norm - 1)).toBeLessThan(1e-14);
      expect(errorOf(values, Dense.of(plain.singular_values))).toBeLessThan(20);
      expect(errorOf(Dense.of(moved.explained_ratio), Dense.of(plain.explained_ratio))).toBeLessThan(20);
      if (scale) expect(plain.explained_variance.data.reduce((sum, value) => sum + value)).toBeCloseTo(n, 12);
    }
  });

  test('keeps the components of columns in a much smaller unit', () => {
    const sizes = [1e-30, 1, 1e-10, 1e20];
    const got = pca(new Dense(32, 4, (i, j) => (hadamard(i, j + 1) + 1e-9 * hadamard(i, 4)) * sizes[j]));
    for (const [j, size] of [1e20, 1, 1e-10, 1e-30].entries())
      expect(got.singular_values.data[j] / size / Math.sqrt(32)).toBeCloseTo(1, 8);
  });
});

describe('pca at the edges', () => {
  const ROWS = [
    [1, 2],
    [3, 7],
    [4, 5],
    [9, 8],
  ];
  const usual = stats.pca(matrixOf(ROWS));

  it.each([2 ** -1074, 2 ** 1020])('is right at the end of the range, in units of %d', (unit) => {
    const got = stats.pca(matrixOf(ROWS.map((row) => row.map((value) => value * unit))));
    for (const name of ['components', 'explained_ratio'])
      expect(errorOf(Dense.of(got[name]), Dense.of(usual[name]))).toBeLessThan(4);
  });

  it('keeps the last digits of 64-bit integers', () => {
    const got = stats.pca(
      arrayOf(
        ROWS.flat().map((value) => 2n ** 62n + BigInt(value)),
        [4, 2],
        'int64',
      ),
    );
    expect(errorOf(Dense.of(got.scores), Dense.of(usual.scores))).toBeLessThan(4);
  });

  it('leaves a constant column at 0, with or without scale', () => {
    for (const scale of [false, true]) {
      const got = stats.pca(
        matrixOf([
          [0.1, 1],
          [0.1, 2],
          [0.1, 3],
        ]),
        { scale },
      );
      expect([...got.components.data].map((value) => value + 0)).toEqual([0, 1, 1, 0]);
      expect([...got.explained_ratio.data]).toEqual([1, 0]);
    }
    const { singular_values, explained_ratio } = stats.pca(arrayOf([5, 5, 5]));
    expect([singular_values.data[0], explained_ratio.data[0]]).toEqual([0, NaN]);
  });

  it('drops the rows with a NaN, if asked', () => {
    const x = matrixOf([[NaN, 1], ...ROWS, [Infinity, NaN]]);
    expect(stats.pca(x, { skip_nan: true })).toEqual(usual);
    expect(() => stats.pca(x)).toThrow(/NaN is not finite/);
    expect(() =>
      stats.pca(
        matrixOf([
          [NaN, 1],
          [1, 2],
        ]),
        { skip_nan: true },
      ),
    ).toThrow(/needs at least 2/);
  });
});
