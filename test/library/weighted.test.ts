import { describe, expect, it } from 'vitest';
import { realTypeOf } from '../../src/array/dtype.js';
import { linalg } from '../../src/index.js';
import { arrayOf } from '../helpers/arrays.js';
import { BACKENDS } from '../helpers/backends.js';
import { epsilonsApart } from '../helpers/exact.js';
import {
  Dense,
  epsilonOf,
  FLOAT_TYPES,
  gaussian,
  integers,
  shuffled,
  spaced,
  withSpectrum,
  worstEntry,
} from '../helpers/matrices.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom } from '../helpers/random.js';
import { exactWeighted } from './oracles.js';
import { errorOf, held, itemOf, matrixOf, rounds, rowsOf, stackOf, units } from './support.js';

/** In epsilons: the twelve digits that are promised of stiff and rank-deficient problems. */
const UNREFINED = 2000;
const DOUBLES = ['float64', 'complex128'];

describe.each(BACKENDS)('weighted_lstsq on the $name backend', ({ backend, missing }) => {
  const test = it.skipIf(missing);
  const fit = (a: Dense, b: Dense, w: number[], dtype = 'float64') => {
    const weights = arrayOf(w, [w.length], realTypeOf(dtype));
    const { result, rank, residual } = withPoisonedMemory(() =>
      linalg.weightedLstsq(a.toArray(dtype), b.toArray(dtype), weights, {}, { backend }),
    );
    expect(result.dtype).toBe(dtype);
    return { x: Dense.of(result), rank: rank.data[0], residuals: residual.data };
  };

  test.each(FLOAT_TYPES)('rounds the exact solution, in %s', (dtype) => {
    const random = createRandom(1);
    for (const round of rounds(8)) {
      const n = 1 + random.below(6);
      const m = n + 1 + random.below(30);
      const last = epsilonOf(dtype) ** random.pick([0, 0.2, 0.5]);
      const a = held(withSpectrum(random, m, n, spaced(n, last), dtype).a, dtype);
      const b = held(gaussian(random, m, 1 + (round % 2), dtype), dtype);
      const w = Array.from({ length: m }, () => Math.fround(0.1 + random.uniform()));
      const [got, exact] = [fit(a, b, w, dtype), exactWeighted(a, b, w)];
      expect(got.rank).toBe(n);
      expect(errorOf(got.x, exact.x, dtype)).toBeLessThan(2);
      for (const [j, norm] of exact.residuals.entries())
        expect(epsilonsApart(got.residuals[j], norm, norm, epsilonOf(dtype))).toBeLessThan(8);
    }
  });

  test.each(DOUBLES)('does not depend on units or on the order of rows, in %s', (dtype) => {
    const random = createRandom(2);
    for (const _ of rounds(8)) {
      const n = 1 + random.below(5);
      const m = n + 2 + random.below(25);
      const [a, b] = [gaussian(random, m, n, dtype), gaussian(random, m, 1, dtype)];
      const w = Array.from({ length: m }, () => 0.1 + random.uniform());
      const [rows, columns, [side, heft]] = [
        units(random, m, random.pick([0, 20, 200])),
        units(random, n, 400),
        units(random, 2, 300),
      ];
      const order = shuffled(random, m);
      const got = fit(
        rowsOf(
          a.scaled((i, j) => rows[i] * columns[j]),
          order,
        ),
        rowsOf(
          b.scaled((i) => rows[i] * side),
          order,
        ),
        order.map((i) => (w[i] / rows[i] ** 2) * heft),
        dtype,
      );
      expect(got.rank).toBe(n);
      expect(
        errorOf(
          got.x.scaled((j) => columns[j] / side),
          exactWeighted(a, b, w).x,
        ),
      ).toBeLessThan(200);
    }
  });

  test('takes a whole weight as that many copies of its row', () => {
    const random = createRandom(3);
    const [a, b] = [gaussian(random, 20, 4, 'float64'), gaussian(random, 20, 1, 'float64')];
    const w = Array.from({ length: 20 }, () => 1 + random.below(400));
    const order = w.flatMap((count, i) => Array(count).fill(i));
    const repeated = fit(
      rowsOf(a, order),
      rowsOf(b, order),
      order.map(() => 1),
    );
    expect(errorOf(repeated.x, exactWeighted(a, b, w).x)).toBeLessThan(2);
  });

  test.each(DOUBLES)('lets light rows settle what heavy ones leave open, in %s', (dtype) => {
    const random = createRandom(4);
    for (const _ of rounds(16)) {
      const n = 2 + random.below(4);
      const [rank, heavy] = [1 + random.below(n - 1), n + random.below(4)];
      const m = heavy + n + 3 + random.below(15);
      const top = integers(random, heavy, rank, dtype).times(integers(random, rank, n, dtype));
      const rest = gaussian(random, m, n, dtype);
      const order = shuffled(random, m);
      const a = rowsOf(new Dense(m, n, (i, j) => (i < heavy ? top : rest).at(i, j)), order);
      const b = gaussian(random, m, 1, dtype);
      const spread = 10 ** random.pick([2, 3, 4, 5, 6, 8, 12, 20, 60, 150, 300]);
      const w = order.map((i) => (0.5 + random.uniform()) * (i < heavy ? spread : 1 / spread));
      const [got, exact] = [fit(a, b, w, dtype), exactWeighted(a, b, w)];
      expect(got.rank).toBe(n);
      expect(errorOf(got.x, exact.x), `spread ${spread}`).toBeLessThan(UNREFINED);
      expect(got.residuals[0] / exact.residuals[0]).toBeCloseTo(1, 10);
      const roots = w.map((weight) => 2 ** Math.round(Math.log2(weight) / 2));
      const moved = fit(
        a.scaled((i) => roots[i]),
        b.scaled((i) => roots[i]),
        w.map((weight, i) => weight / roots[i] ** 2),
        dtype,
      );
      expect(errorOf(moved.x, exact.x), `spread ${spread}, in the rows`).toBeLessThan(UNREFINED);
    }
  });

  test.each(FLOAT_TYPES)('gives the shortest solution where columns are dependent, in %s', (dtype) => {
    const random = createRandom(5);
    for (const _ of rounds(12)) {
      const n = 2 + random.below(6);
      const rank = 1 + random.below(n - 1);
      const m = rank + random.below(25);
      const strong = (rows: number, columns: number) => {
        const drawn = integers(random, rows, columns, dtype);
        return new Dense(rows, columns, (i, j) => (i === j ? 40 : drawn.at(i, j)));
      };
      const span = strong(n, rank);
      const [a, b] = [strong(m, rank).times(span.adjoint), integers(random, m, 2, dtype)];
      const w = units(random, m, random.pick([0, 3, 40]));
      const got = fit(a, b, w, dtype);
      expect(got.rank).toBe(rank);
      expect(errorOf(got.x, exactWeighted(a, b, w, span).x, dtype)).toBeLessThan(UNREFINED);
    }
  });

  test('shares a coefficient between equal columns, whatever the units', () => {
    const random = createRandom(7);
    for (const _ of rounds(12)) {
      const [m, n] = [8 + random.below(20), 2 + random.below(3)];
      const [own, twin] = [units(random, n, 100), random.below(n)];
      const a = new Dense(m, n + 1, (i, j) => (1 + i / m) ** (j < n ? j : twin) * own[j < n ? j : twin]);
      const span = new Dense(n + 1, n, (i, j) => Number((i < n ? i : twin) === j));
      const [b, w] = [gaussian(random, m, 1, 'float64'), units(random, m, 10)];
      const [got, exact] = [fit(a, b, w), exactWeighted(a, b, w, span)];
      expect(got.rank).toBe(n);
      expect(worstEntry(got.x, exact.x)).toBeLessThan(1e-8);
    }
  });

  test('fits bumps whose tails are nearly 0, under stiff weights', () => {
    const random = createRandom(8);
    for (const _ of rounds(8)) {
      const [n, width] = [3 + random.below(2), random.pick([0.25, 0.4, 0.6])];
      const a = new Dense(3 * n, n, (i, j) => Math.exp(-(((i / 3 - 0.3 - j) / width) ** 2)));
      const [b, w] = [
        gaussian(random, a.m, 1, 'float64'),
        Array.from({ length: a.m }, (_, i) => (i === 4 ? 1e120 : 1)),
      ];
      const got = fit(a, b, w);
      expect(got.rank).toBe(n);
      expect(errorOf(got.x, exactWeighted(a, b, w).x)).toBeLessThan(200);
    }
  });

  test('takes rows with zeros in any units', () => {
    const random = createRandom(9);
    for (const _ of rounds(12)) {
      const n = 2 + random.below(4);
      const m = 2 * n + random.below(12);
      const a = gaussian(random, m, n, 'float64').scaled((i, j) => Number(i % n === j || random.uniform() < 0.6));
      const [b, rows, columns] = [gaussian(random, m, 1, 'float64'), units(random, m, 200), units(random, n, 200)];
      const own = rows.map((_, i) => (i === 0 ? random.pick([1, 2 ** 130]) : 1));
      const w = rows.map((unit, i) => own[i] / unit ** 2);
      const got = fit(
        a.scaled((i, j) => rows[i] * columns[j]),
        b.scaled((i) => rows[i]),
        w,
      );
      expect(
        errorOf(
          got.x.scaled((j) => columns[j]),
          exactWeighted(a, b, own).x,
        ),
      ).toBeLessThan(UNREFINED);
    }
  });

  test('solves each problem of a stack, and marks those that are not finite', () => {
    const random = createRandom(6);
    const items = [0, 1, 2, 3].map(() => gaussian(random, 20, 3, 'complex128'));
    items[1].im[7] = NaN;
    items[2] = items[2].scaled(0);
    const [b, w] = [gaussian(random, 20, 1, 'float64'), units(random, 20, 4)];
    const call = (on_error) =>
      linalg.weightedLstsq(stackOf(items, 'complex128'), arrayOf(b.re), arrayOf(w), { on_error }, { backend });
    const { result, rank, state } = call('nan');
    expect([[...state.data], [...rank.data]]).toEqual([
      [0, -1, 0, 0],
      [3, 0, 0, 3],
    ]);
    for (const at of [0, 3]) expect(errorOf(itemOf(result, at), exactWeighted(items[at], b, w).x)).toBeLessThan(2);
    expect([itemOf(result, 1).re[0], itemOf(result, 2).norm]).toEqual([NaN, 0]);
    expect(() => call('raise')).toThrow(/NaN is not finite/);
  });
});

it('weighted_lstsq keeps the line through single-precision years', () => {
  const years = Array.from({ length: 3000 }, (_, i) => 2020 + (i % 5));
  const single = (values: number[]) => arrayOf(values, [3000], 'float32');
  const a = matrixOf(
    years.map((year) => [1, year]),
    'float32',
  );
  const { result, rank } = linalg.weightedLstsq(a, single(years.map((year) => 3 * year - 6055)), single(years));
  expect([...result.data, rank.data[0]]).toEqual([-6055, 3, 2]);
});

it('weighted_lstsq keeps the minimum when dependent columns are in a large unit', () => {
  const a = matrixOf([1, 2, 4].map((t) => [1, t * 1e18, t * 1e18]));
  const { result, residual } = linalg.weightedLstsq(a, arrayOf([1, 2, 3]), arrayOf([4, 4, 4]));
  for (const [j, expected] of [0.5, 9 / 28e18, 9 / 28e18].entries())
    expect(result.data[j] / expected).toBeCloseTo(1, 12);
  expect(residual.data[0]).toBeCloseTo(2 / Math.sqrt(14), 13);
});
