import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { correctDigits, readRegressions } from '../../bench/suites/accuracy.js';
import { stats } from '../../src/index.js';
import { arrayOf } from '../helpers/arrays.js';
import { BACKENDS } from '../helpers/backends.js';
import { hasSharedData, SHARED_DATA } from '../helpers/environment.js';
import { epsilonsApart } from '../helpers/exact.js';
import { shuffled } from '../helpers/matrices.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom, type Random } from '../helpers/random.js';
import { exactRegression } from './oracles.js';
import { matrixOf, rounds, units } from './support.js';

/** In epsilons, for each value. Standard errors are not refined, and R-squared is a square. */
const TOLERANCES = { coefficients: 2, std_errors: 5000, r_squared: 200, residual_std: 8 };

function expectExact(got, exact, epsilon = Number.EPSILON) {
  for (const [name, tolerance] of Object.entries(TOLERANCES)) {
    const errors = exact[name].map((value, at) => epsilonsApart(got[name][at], value, value, epsilon));
    expect(Math.max(...errors), name).toBeLessThan(epsilon === Number.EPSILON ? tolerance : 1);
  }
}

function draw(random: Random, offsets = [0]) {
  const n = 1 + random.below(5);
  const m = n + 4 + random.below(40);
  const means = Array.from({ length: n + 1 }, () => random.pick(offsets));
  const rows = Array.from({ length: m }, () => means.map((mean) => mean + random.normal()));
  return { m, n, x: rows.map((row) => row.slice(1)), y: rows.map((row) => row[0] + (row[1] - means[1])) };
}

describe.each(BACKENDS)('regress on the $name backend', ({ backend, missing }) => {
  const test = it.skipIf(missing);
  const fit = (x: number[][], y: number[], options = {}, dtype = 'float64') => {
    const got = withPoisonedMemory(() =>
      stats.regress(matrixOf(x, dtype), arrayOf(y, [y.length], dtype), options, { backend }),
    );
    return Object.fromEntries(Object.entries(got).map(([name, { data }]) => [name, [...data]]));
  };

  test.each([true, false])('rounds the exact answers, with intercept=%s', (intercept) => {
    const random = createRandom(1);
    for (const _ of rounds(16)) {
      const { m, n, x, y } = draw(random, intercept ? [0, 3, -1e4, 1e12] : [0, 3]);
      const got = fit(x, y, { intercept });
      expect([got.rank, got.count]).toEqual([[n + Number(intercept)], [m]]);
      expectExact(got, exactRegression(x, y, intercept));
    }
  });

  test('rounds them once more in single precision', () => {
    const random = createRandom(2);
    for (const _ of rounds(8)) {
      const drawn = draw(random, [0, 3, 2020]);
      const [x, y] = [drawn.x.map((row) => row.map(Math.fround)), drawn.y.map(Math.fround)];
      expectExact(fit(x, y, {}, 'float32'), exactRegression(x, y), 2 ** -23);
    }
  });

  test('does not depend on units or on the order of rows', () => {
    const random = createRandom(3);
    for (const _ of rounds(8)) {
      const { m, n, x, y } = draw(random, [0, 1e6]);
      const [columns, [side], order] = [units(random, n, 480), units(random, 1, 480), shuffled(random, m)];
      const got = fit(
        order.map((i) => x[i].map((value, j) => value * columns[j])),
        order.map((i) => y[i] * side),
      );
      const back = (values: number[]) => values.map((value, j) => (value * (columns[j - 1] ?? 1)) / side);
      for (const name of ['coefficients', 'std_errors', 'residual_std']) got[name] = back(got[name]);
      expectExact(got, exactRegression(x, y));
    }
  });

  test.each(['float64', 'float32'])('keeps its coefficients when rows are repeated, in %s', (dtype) => {
    const years = [2020, 2021, 2022, 2023, 2024];
    const x = Array.from({ length: 30_000 }, (_, i) => [years[i % 5]]);
    const got = fit(
      x,
      x.map(([year]) => 3 * year - 6055),
      {},
      dtype,
    );
    expect([got.coefficients, got.rank, got.r_squared]).toEqual([[-6055, 3], [2], [1]]);
  });

  test.each(['float64', 'float32'])('leaves out a column that the earlier ones give, in %s', (dtype) => {
    const random = createRandom(4);
    const round = dtype === 'float32' ? Math.fround : Number;
    for (const _ of rounds(16)) {
      const drawn = draw(random, [0, 3, 100]);
      const [x, y] = [drawn.x.map((row) => row.map(round)), drawn.y.map(round)];
      const at = 1 + random.below(drawn.n);
      const extra = random.pick([
        () => 0,
        () => 0.1,
        (row: number[]) => row[0],
        (row: number[]) => 1.8 * row[0] + 32,
        (row: number[]) => (row[0] - 0.3 * row[at - 1]) * 1e-9,
      ]);
      const got = fit(
        x.map((row) => row.toSpliced(at, 0, extra(row))),
        y,
        {},
        dtype,
      );
      expect(got.rank).toEqual([drawn.n + 1]);
      expect([got.coefficients.splice(at + 1, 1), got.std_errors.splice(at + 1, 1)]).toEqual([[0], [NaN]]);
      expectExact(got, exactRegression(x, y), dtype === 'float32' ? 2 ** -23 : Number.EPSILON);
    }
  });

  test('leaves out the last of a full set of indicators, however many rows there are', () => {
    const random = createRandom(5);
    const groups = Array.from({ length: 20_000 }, () => random.below(3));
    const x = groups.map((group) => [0, 1, 2].map((j) => Number(j === group)));
    for (const dtype of ['float64', 'int8']) {
      const got = fit(
        x,
        groups.map((group) => 10 * group),
        {},
        dtype,
      );
      expect([got.coefficients, got.rank]).toEqual([[20, -20, -10, 0], [3]]);
    }
  });

  test('drops the rows with a NaN on either side, if asked', () => {
    const { m, x, y } = draw(createRandom(6));
    const [spoiled, side] = [
      [x[0].map(() => NaN), ...x, x[1].map(() => Infinity)],
      [1, ...y, NaN],
    ];
    const got = fit(spoiled, side, { skip_nan: true });
    expect(got.count).toEqual([m]);
    expectExact(got, exactRegression(x, y));
    expect(() => fit(spoiled, side)).toThrow(/NaN is not finite; skip_nan/);
  });

  it.skipIf(missing || !hasSharedData)("gives NIST's certified values", () => {
    for (const { name, a, b, certified } of readRegressions(`${SHARED_DATA}/nist-lstsq`)) {
      const text = readFileSync(`${SHARED_DATA}/nist-lstsq/${name}.dat`, 'utf8');
      const stated = (pattern: RegExp) => [...text.matchAll(pattern)].map(([, value]) => Number(value));
      const intercept = !name.startsWith('NoInt');
      const got = fit(
        a.map((row) => row.slice(Number(intercept))),
        b,
        { intercept },
      );
      // Rounding Filip's powers to doubles leaves no more.
      const least = name === 'Filip' ? 7 : 12.5;
      const errors = stated(/^ +B\d+ +\S+ +(\S+)/gm);
      expect(correctDigits(got.coefficients, certified), name).toBeGreaterThan(least);
      expect(correctDigits(got.r_squared, stated(/R-Squared +(\S+)/g)), name).toBeGreaterThan(least);
      if (errors.every(Boolean)) expect(correctDigits(got.std_errors, errors), name).toBeGreaterThan(least);
    }
  });
});

describe('regress at the edges', () => {
  const fit = (x, y, options = {}) => Object.values(stats.regress(x, arrayOf(y), options)).map(({ data }) => [...data]);

  it('fits as many terms as there are rows, and has no errors for them', () => {
    expect(
      fit(
        matrixOf([
          [1, 5],
          [3, 7],
        ]),
        [2, 6],
      ),
    ).toEqual([[0, 2, 0], [NaN, NaN, NaN], [1], [NaN], [2], [2]]);
    expect(fit(arrayOf([4]), [7])).toEqual([[7, 0], [NaN, NaN], [NaN], [NaN], [1], [1]]);
  });

  it('fits a constant response, an intercept alone, and nothing at all', () => {
    expect(fit(arrayOf([1, 2, 4]), [0.1, 0.1, 0.1])).toEqual([[0.1, 0], [0, 0], [NaN], [0], [2], [3]]);
    expect(fit(arrayOf([], [4, 0]), [0, 0, 0, 4])).toEqual([[1], [1], [0], [2], [1], [4]]);
    expect(fit(arrayOf([0, 0, 0, 0]), [3, 3, 3, 3], { intercept: false })).toEqual([[0], [NaN], [0], [3], [0], [4]]);
  });

  it('gives exact zeros for an exact fit', () => {
    const x = [1, 2, 3, 5, 8, 13, 21];
    expect(
      fit(
        matrixOf(x.map((t) => [t, t * t])),
        x.map((t) => 3 * t),
      ),
    ).toEqual([[0, 3, 0], [0, 0, 0], [1], [0], [3], [7]]);
  });

  it('keeps a tiny coefficient that no large one touches', () => {
    const [coefficients] = fit(
      matrixOf([
        [3, 0],
        [3, 0],
        [0, 1],
        [0, 1],
      ]),
      [1, 3, 1e-200, 1e-200],
      { intercept: false },
    );
    expect(coefficients).toEqual([2 / 3, 1e-200]);
  });

  it('keeps the last digits of 64-bit timestamps', () => {
    const [x, y] = [[0n, 1n, 3n, 7n, 8n].map((step) => 1_700_000_000_000_000_001n + step), [1, 2, 2, 5, 7]];
    const got = stats.regress(arrayOf(x, [5], 'int64'), arrayOf(y));
    const values = Object.fromEntries(Object.entries(got).map(([name, { data }]) => [name, data]));
    expectExact(
      values,
      exactRegression(
        x.map((value) => [value]),
        y,
      ),
    );
  });

  it.each([2 ** -1074, 2 ** 1020])('is right at the end of the range, in units of %d', (unit) => {
    const [x, y] = [
      [-7, 2, 3, 7],
      [7, -1, 2, -6],
    ].map((values) => values.map((value) => value * unit));
    const [[, slope], , [share]] = fit(arrayOf(x), y);
    const exact = exactRegression(
      x.map((value) => [value]),
      y,
    );
    expect(epsilonsApart(slope, exact.coefficients[1]) + epsilonsApart(share, exact.r_squared[0])).toBeLessThan(4);
  });
});
