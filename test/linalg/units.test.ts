import { describe, expect, it } from 'vitest';
import { isComplex } from '../../src/array/dtype.js';
import { det, inv, solve } from '../../src/linalg/index.js';
import { arrayOf } from '../helpers/arrays.js';
import { BACKENDS } from '../helpers/backends.js';
import { exactLeastSquares } from '../helpers/exact-solutions.js';
import {
  Dense,
  epsilonOf,
  FLOAT_TYPES,
  integers,
  shuffled,
  spaced,
  withSpectrum,
  worstEntry,
} from '../helpers/matrices.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom } from '../helpers/random.js';

/** Well conditioned as they stand, and mostly sparse, which is where the largest entries mislead. */
const CORES = {
  bidiagonal: (_, i, j) => (i === j ? 3 : Number(j === i + 1)),
  banded: (_, i, j) => (i === j ? 3 : Number(j === i + 1 || j === i - 2)),
  laplacian: (_, i, j) => (i === j ? 2 : -Number(Math.abs(i - j) === 1)),
  arrow: (_, i, j, n) => (i === j ? (i === 0 ? n : 2) : Number(i === 0 || j === 0)),
  triangular: (random, i, j, n) => (i === j ? 2 * n : j > i ? random.below(5) - 2 : 0),
  sparse: (random, i, j, n) => (i === j ? 12 : random.below(n) < 2 ? random.below(7) - 3 : 0),
  dense: (random, i, j, n) => (i === j ? 3 * n : random.below(7) - 3),
};

describe.each(BACKENDS)('square systems on $name', ({ backend, missing }) => {
  describe.skipIf(missing).each(FLOAT_TYPES)('%s', (dtype) => {
    it.each(Object.keys(CORES))('a %s matrix gives the same answers in any units and order', (kind) => {
      const random = createRandom();
      const reach = epsilonOf(dtype) > 1e-10 ? 25 : 200;
      for (const n of [3, 4, 7, 12, 30, 45]) {
        for (const graded of [false, false, true]) {
          const [order, phases] = [shuffled(random, n), integers(random, n, 1, dtype)];
          const turned = Dense.diagonal(new Dense(n, 1, (i) => (isComplex(dtype) && phases.re[i] > 0 ? [1, 1] : 1)));
          const core = new Dense(n, n, (i, j) => CORES[kind](random, order[i], j, n)).times(turned);
          const [rows, columns] = [random.below(2), 1].map((used) =>
            order.map(
              (_, i) => used * (graded ? Math.round(reach * ((2 * i) / n - 1)) : random.below(2 * reach) - reach),
            ),
          );
          const a = core.scaled((i, j) => 2 ** (rows[i] + columns[j])).toArray(dtype);
          const x = integers(random, n, 2, dtype);
          const b = core.times(x).scaled((i) => 2 ** rows[i]);
          const what = `order ${n}, rows ${rows}, columns ${columns}`;

          const solved = Dense.of(withPoisonedMemory(() => solve(a, b.toArray(dtype), {}, { backend })).result);
          expect(
            worstEntry(
              solved.scaled((i) => 2 ** columns[i]),
              x,
            ),
            what,
          ).toBeLessThan(epsilonOf(dtype));
          const inverse = Dense.of(inv(a, {}, { backend }).result).scaled((i, j) => 2 ** (columns[i] + rows[j]));
          expect(inverse.times(core).minus(Dense.identity(n)).norm, what).toBeLessThan(1e3 * n * epsilonOf(dtype));
          const [found, plain] = [a, core.toArray(dtype)].map((array) => det(array, {}, { backend }));
          const shift = [...rows, ...columns].reduce((sum, value) => sum + value) * Math.LN2;
          expect(Dense.of(found.sign).minus(Dense.of(plain.sign)).norm, what).toBeLessThan(1e3 * epsilonOf(dtype));
          expect(Math.abs(found.log_abs.data[0] - shift - plain.log_abs.data[0]), what).toBeLessThan(
            (1e3 + 10 * Math.abs(shift)) * epsilonOf(dtype),
          );
        }
      }
    });
  });

  describe.skipIf(missing).each(['float64', 'complex128'])('%s', (dtype) => {
    it('solve is right to the last digit, up to a condition number of 1e13', () => {
      const random = createRandom();
      for (const n of [2, 3, 5]) {
        for (const least of [1, 1e-4, 1e-9, 1e-13]) {
          const { a } = withSpectrum(random, n, n, spaced(n, least), dtype);
          const b = integers(random, n, 2, dtype);
          const found = Dense.of(solve(a.toArray(dtype), b.toArray(dtype), {}, { backend }).result);
          expect(worstEntry(found, exactLeastSquares(a, b)), `${n}, ${least}`).toBeLessThan(1.5 * Number.EPSILON);
        }
      }
    });

    it('no change of units makes a singular matrix pass', () => {
      const random = createRandom();
      for (const n of [2, 3, 4, 6, 10, 20, 40]) {
        for (let trial = 0; trial < 8; trial++) {
          const core = integers(random, n, n - 1, dtype).times(integers(random, n - 1, n, dtype));
          const [rows, columns] = [0, 1].map(() => Array.from({ length: n }, () => 2 ** random.below(1 + 20 * trial)));
          const a = core.scaled((i, j) => rows[i] * columns[j]).toArray(dtype);
          expect(() => inv(a, {}, { backend })).toThrow(/^singular matrix/);
          expect(() => solve(a, a, {}, { backend })).toThrow(/^singular matrix/);
        }
      }
    });
  });
});

describe('solve', () => {
  it('takes one column in a tiny unit', () => {
    const a = arrayOf([1, 0, 1e17, 0, 1, 1e17, 1, 1, 0], [3, 3]);
    expect([...solve(a, arrayOf([4, 5, 3])).result.data]).toEqual([1, 2, 3 / 1e17]);
    expect(det(a).result.data[0]).toBe(-2e17);
  });

  it('gives small integers exactly, and zeros too', () => {
    const a = arrayOf([1, 3, 3, 1, 3, 4, 1, 4, 3], [3, 3]);
    expect([...solve(a, arrayOf([1, 4, -1])).result.data]).toEqual([-2, -2, 3]);
    const random = createRandom();
    for (const n of [3, 6, 20, 50]) {
      const core = new Dense(n, n, (i, j) => CORES.dense(random, i, j, n));
      const x = new Dense(n, 1, () => random.below(3));
      const found = solve(core.toArray('float64'), core.times(x).toArray('float64')).result.data;
      expect(found.map((value) => value + 0)).toEqual(x.re);
    }
  });
});
