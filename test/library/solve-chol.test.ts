import { describe, expect, it } from 'vitest';
import { linalg } from '../../src/index.js';
import { arrayOf } from '../helpers/arrays.js';
import { BACKENDS } from '../helpers/backends.js';
import { Dense, epsilonOf, FLOAT_TYPES, gaussian, integers, orthonormal, spaced } from '../helpers/matrices.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom, type Random } from '../helpers/random.js';
import { exactSolve } from './oracles.js';
import { errorOf, held, itemOf, matrixOf, rounds, stackOf, units } from './support.js';

/** Exactly Hermitian, with these eigenvalues to within rounding. */
function hermitian(random: Random, values: number[], dtype) {
  const q = orthonormal(random, values.length, values.length, dtype);
  const half = q.scaled((_, j) => values[j] / 2).times(q.adjoint);
  return held(half.minus(half.adjoint.scaled(-1)), dtype);
}

describe.each(BACKENDS)('solve_chol on the $name backend', ({ backend, missing }) => {
  const test = it.skipIf(missing);
  /** The triangle that is not to be read holds NaNs. */
  const solve = (a: Dense, b: Dense, dtype, lower = true) => {
    const half = a.scaled((i, j) => (i === j || i > j === lower ? 1 : NaN));
    return Dense.of(
      withPoisonedMemory(() => linalg.solveChol(half.toArray(dtype), b.toArray(dtype), { lower }, { backend })).result,
    );
  };

  test.each(FLOAT_TYPES)('rounds the exact solution from either triangle, in %s', (dtype) => {
    const random = createRandom(1);
    for (const round of rounds(8)) {
      const n = 1 + random.below(7);
      const a = hermitian(random, spaced(n, epsilonOf(dtype) ** random.pick([0, 0.3, 0.75])), dtype);
      const b = held(gaussian(random, n, 1 + random.below(3), dtype), dtype);
      expect(errorOf(solve(a, b, dtype, round % 2 === 0), exactSolve(a, b), dtype)).toBeLessThan(2);
    }
  });

  test.each(['float64', 'complex128'])('finds whole solutions at any order and in any units, in %s', (dtype) => {
    const random = createRandom(2);
    for (const [round, n] of [2, 5, 16, 17, 32, 33, 70, 131].entries()) {
      const root = integers(random, n + 2, n, dtype);
      const [a, x] = [root.adjoint.times(root), integers(random, n, 2, dtype)];
      for (const most of [0, 20, 450]) {
        const [own, sides] = [units(random, n, most), units(random, 2, most)];
        const b = a.times(x).scaled((i, j) => own[i] * sides[j]);
        const got = solve(
          a.scaled((i, j) => own[i] * own[j]),
          b,
          dtype,
          round % 2 === 0,
        );
        expect(
          errorOf(
            got.scaled((i, j) => own[i] / sides[j]),
            x,
          ),
        ).toBeLessThan(1);
      }
    }
  });

  test.each(FLOAT_TYPES)('refuses a matrix that is indefinite or singular, in %s', (dtype) => {
    const random = createRandom(3);
    for (const n of [2, 6, 40]) {
      const [b, root] = [gaussian(random, n, 1, dtype), integers(random, n - 1, n, dtype)];
      const indefinite = hermitian(random, [-0.01, ...spaced(n - 1, 0.5)], dtype);
      expect(() => solve(indefinite, b, dtype)).toThrow(/not positive definite/);
      expect(() => solve(root.adjoint.times(root), b, dtype)).toThrow(/not positive definite|singular/);
      expect(() => solve(new Dense(n, n), b, dtype)).toThrow(/minor of order 1 /);
    }
  });

  test.each([3, 36])('solves a stack of order %d, and marks the matrices that fail', (n) => {
    const random = createRandom(4);
    const x = integers(random, n, 1, 'float64');
    const items = [1, -1, 1, NaN, 1].map((sign) => {
      const root = integers(random, n + 5, n, 'float64');
      return root.adjoint.times(root).scaled(sign);
    });
    const b = stackOf(
      items.map((a) => a.times(x)),
      'float64',
    );
    const { result, state } = linalg.solveChol(stackOf(items, 'float64'), b, { on_error: 'nan' }, { backend });
    expect([...state.data]).toEqual([0, -2, 0, -1, 0]);
    for (const at of [0, 2, 4]) expect(itemOf(result, at)).toEqual(x);
    expect(itemOf(result, 1).re.every(Number.isNaN)).toBe(true);
  });
});

it.each([2 ** -1074, 2 ** 1019])('solve_chol is right at the end of the range, in units of %d', (unit) => {
  const a = matrixOf([
    [4 * unit, 2 * unit],
    [2 * unit, 3 * unit],
  ]);
  expect([...linalg.solveChol(a, arrayOf([8 * unit, 8 * unit])).result.data]).toEqual([1, 2]);
});
