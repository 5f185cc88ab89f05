import { describe, expect, it } from 'vitest';
import { det, inv, lstsq, solve } from '../../src/linalg/index.js';
import { arrayOf } from '../helpers/arrays.js';
import { BACKENDS } from '../helpers/backends.js';
import { epsilonsApart } from '../helpers/exact.js';
import {
  Dense,
  FLOAT_TYPES,
  gaussian,
  growthMatrix,
  residual,
  SHAPES,
  SQUARE_ORDERS,
  spaced,
  withSpectrum,
} from '../helpers/matrices.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom } from '../helpers/random.js';

const LIMIT = 20;

describe.each(BACKENDS)('$name', ({ backend, missing }) => {
  describe.skipIf(missing).each(FLOAT_TYPES)('%s', (dtype) => {
    it('inv and solve match a known inverse, and agree on rcond', () => {
      const random = createRandom();
      for (const n of [...SQUARE_ORDERS, 131]) {
        const { a, inverse } = withSpectrum(random, n, n, spaced(n, 0.1), dtype);
        const b = gaussian(random, n, 1 + random.below(3), dtype);
        const inverted = withPoisonedMemory(() => inv(a.toArray(dtype), {}, { backend }));
        const solved = withPoisonedMemory(() => solve(a.toArray(dtype), b.toArray(dtype), {}, { backend }));
        expect(residual(Dense.of(inverted.result), inverse, dtype)).toBeLessThan(LIMIT);
        expect(residual(Dense.of(solved.result), inverse.times(b), dtype)).toBeLessThan(LIMIT);
        expect(solved.rcond.data[0] / inverted.rcond.data[0]).toBeGreaterThan(0.999);
        expect(solved.rcond.data[0] / inverted.rcond.data[0]).toBeLessThan(3);
      }
    });

    it('inv and solve refuse a singular matrix', () => {
      const random = createRandom();
      for (const n of [4, 17, 40]) {
        const a = withSpectrum(random, n, n, spaced(n / 2 - (n % 2) / 2, 0.1), dtype).a.toArray(dtype);
        expect(() => inv(a, {}, { backend })).toThrow(/^singular matrix/);
        expect(() => solve(a, a, {}, { backend })).toThrow(/^singular matrix/);
      }
    });

    it('det matches the product of known triangular factors', () => {
      const random = createRandom();
      for (const n of SQUARE_ORDERS) {
        const [lower, upper] = [1, -1].map((side) =>
          gaussian(random, n, n, dtype).scaled((i, j) => (side * (i - j) > 0 ? 0.3 / n : 0)),
        );
        const diagonal = Array.from({ length: n }, () => gaussian(random, 1, 1, dtype)).map((value) =>
          value.scaled((0.5 + random.uniform()) / value.norm),
        );
        const product = Dense.identity(n)
          .minus(lower)
          .times(Dense.diagonal(new Dense(n, 1, (i) => diagonal[i].at(0, 0))).minus(upper));
        // Moving the first row to the end takes n - 1 swaps.
        const expected = diagonal.reduce((total, value) => total.times(value)).scaled((-1) ** (n - 1));
        const found = det(new Dense(n, n, (i, j) => product.at((i + 1) % n, j)).toArray(dtype), {}, { backend });
        expect(residual(Dense.of(found.result), expected, dtype) / n).toBeLessThan(LIMIT);
        expect(residual(Dense.of(found.sign), expected.scaled(1 / expected.norm), dtype) / n).toBeLessThan(LIMIT);
        expect(found.log_abs.data[0]).toBeCloseTo(Math.log(expected.norm), 3);
      }
    });

    it('lstsq gives the least-norm solution, its rank and its residuals, for any shape and rank', () => {
      const random = createRandom();
      for (const [m, n] of [...SHAPES, [200, 90], [90, 200]]) {
        for (const rank of new Set([Math.min(m, n), Math.ceil(Math.min(m, n) / 2)])) {
          const { a, inverse } = withSpectrum(random, m, n, spaced(rank, 0.2), dtype);
          const b = gaussian(random, m, 2, dtype);
          const cond = random.pick([undefined, 1e-3]);
          const found = withPoisonedMemory(() => lstsq(a.toArray(dtype), b.toArray(dtype), { cond }, { backend }));
          const what = `${m} x ${n} of rank ${rank}`;
          const rest = a.times(inverse).times(b).minus(b);
          expect(found.rank.data[0], what).toBe(rank);
          expect(residual(Dense.of(found.result), inverse.times(b), dtype, inverse.norm * b.norm), what).toBeLessThan(
            LIMIT,
          );
          expect(
            residual(
              Dense.of(found.residual),
              new Dense(2, 1, (j) => new Dense(m, 1, (i) => rest.at(i, j)).norm),
              dtype,
              m * b.norm,
            ),
            what,
          ).toBeLessThan(LIMIT);
        }
      }
    });
  });

  describe.skipIf(missing)('hard cases', () => {
    it('inv and solve accept a matrix that is only badly scaled', () => {
      const random = createRandom();
      for (const n of [3, 30]) {
        const { a, inverse } = withSpectrum(random, n, n, spaced(n, 0.3), 'float64');
        const [rows, columns] = [0, 1].map(() => Array.from({ length: n }, () => 2 ** (random.below(900) - 450)));
        const scaled = a.scaled((i, j) => rows[i] * columns[j]).toArray('float64');
        const inverted = Dense.of(inv(scaled, {}, { backend }).result).scaled((i, j) => columns[i] * rows[j]);
        expect(residual(inverted, inverse, 'float64')).toBeLessThan(LIMIT);
        const solved = Dense.of(solve(scaled, arrayOf(rows), {}, { backend }).result).scaled((i) => columns[i]);
        expect(residual(solved, inverse.times(new Dense(n, 1, () => 1)), 'float64')).toBeLessThan(LIMIT);
      }
    });

    it('inv, solve and det stay accurate where LU grows', () => {
      const grown = growthMatrix(createRandom(), 70);
      const x = gaussian(createRandom(), 70, 1, 'float64');
      const dets = [grown, grown.adjoint].map((a) => {
        const array = a.toArray('float64');
        expect(
          residual(a.times(Dense.of(inv(array, {}, { backend }).result)), Dense.identity(70), 'float64'),
        ).toBeLessThan(LIMIT);
        expect(
          residual(Dense.of(solve(array, a.times(x).toArray('float64'), {}, { backend }).result), x, 'float64'),
        ).toBeLessThan(LIMIT);
        return det(array, {}, { backend }).result.data[0];
      });
      expect(dets[0] / dets[1]).toBeCloseTo(1, 11);
    });

    it('lstsq finds an exact solution under a large residual and a condition number of 1e10', () => {
      // Differences of order 9 vanish on polynomials of degree 7, so they are orthogonal to every column.
      const differences = [1, -9, 36, -84, 126, -126, 84, -36, 9, -1];
      const a = new Dense(30, 8, (i, j) => (i + 10) ** j);
      const x = new Dense(8, 1, (j) => (-1) ** j * (j + 1));
      const b = a.times(x).minus(new Dense(30, 1, (i) => 1e7 * (differences[i - 5] ?? 0)));
      const found = lstsq(a.toArray('float64'), b.toArray('float64'), {}, { backend });
      for (let j = 0; j < 8; j++) expect(epsilonsApart(found.result.data[j], x.re[j])).toBeLessThan(4);
      expect(epsilonsApart(found.residual.data[0], 1e7 * Math.hypot(...differences))).toBeLessThan(4);
    });
  });
});

describe('edges', () => {
  it('det is exact for small integers, and does not overflow on the way', () => {
    const detOf = (values, n) => Object.values(det(arrayOf(values, [n, n]))).map(({ data }) => data[0]);
    expect(detOf([1, 2, 3, 4], 2)).toEqual([-2, -1, Math.log(2)]);
    expect(detOf([0, 1, 1, 0], 2)).toEqual([-1, -1, 0]);
    expect(detOf([1, 2, 3, 4, 5, 6, 7, 8, 9], 3)).toEqual([0, 0, -Infinity]);
    expect(detOf([2 ** 1000, 2 ** -1000, 2 ** 1000, 2 ** -999], 2)).toEqual([1, 1, 0]);
    expect(detOf([1e200, 0, 0, -1e200], 2)).toEqual([-Infinity, -1, expect.closeTo(400 * Math.LN10, 10)]);
  });

  it('lstsq judges the rank after scaling columns, unless cond is given', () => {
    const [a, b] = [arrayOf([1, 0, 0, 1e-30, 0, 0], [3, 2]), arrayOf([1, 1, 1])];
    expect([...lstsq(a, b).result.data]).toEqual([1, 1 / 1e-30]);
    expect([...lstsq(a, b, { cond: 1e-10 }).result.data].map(Math.abs)).toEqual([1, 0]);
  });

  it('lstsq minimises the norm of the unscaled solution', () => {
    for (const [values, m] of [
      [[1, 1024, 0], 1],
      [[1, 1024, 0, 1, 1024, 0, 1, 1024, 0], 3],
    ]) {
      const found = lstsq(arrayOf(values, [m, 3]), arrayOf(Array(m).fill(1 + 2 ** 20)));
      expect([...found.result.data]).toEqual([expect.closeTo(1, 11), expect.closeTo(1024, 11), expect.closeTo(0, 15)]);
    }
  });

  it('lstsq of a zero matrix is zero, with all of b left over', () => {
    const found = lstsq(arrayOf([0, 0, 0, 0], [2, 2]), arrayOf([3, 4]));
    expect([[...found.result.data], found.rank.data[0], found.residual.data[0]]).toEqual([[0, 0], 0, 5]);
  });
});
