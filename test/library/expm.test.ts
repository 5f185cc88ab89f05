import { describe, expect, it } from 'vitest';
import { linalg } from '../../src/index.js';
import { BACKENDS } from '../helpers/backends.js';
import { Dense, FLOAT_TYPES, gaussian, orthonormal, shuffled, worstEntry } from '../helpers/matrices.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom } from '../helpers/random.js';
import { exactExponential } from './oracles.js';
import { errorOf, held, itemOf, rounds, stackOf, units } from './support.js';

const from = (rows: number[][]) => new Dense(rows.length, rows.length, (i, j) => rows[i][j]);
/** Zeros become ones, so that `worstEntry` can compare them. */
const filled = (a: Dense, like: Dense) =>
  new Dense(a.m, a.n, (i, j) => (like.at(i, j).some(Boolean) ? a.at(i, j) : 1 + a.at(i, j)[0]));
const worst = (got: Dense, exact: Dense) => worstEntry(filled(got, exact), filled(exact, exact)) / Number.EPSILON;

describe.each(BACKENDS)('expm on the $name backend', ({ backend, missing }) => {
  const test = it.skipIf(missing);
  const expm = (a: Dense, dtype = 'float64') =>
    Dense.of(withPoisonedMemory(() => linalg.expm(a.toArray(dtype), {}, { backend })).result);

  test.each(FLOAT_TYPES)('loses no more than the norm must cost, in %s', (dtype) => {
    const random = createRandom(1);
    for (const _ of rounds(10)) {
      const n = 1 + random.below(5);
      const a = held(gaussian(random, n, n, dtype).scaled(10 ** (1 - 6 * random.uniform() ** 2)), dtype);
      expect(errorOf(expm(a, dtype), exactExponential(a), dtype)).toBeLessThan(2 + 2 * a.norm);
    }
  });

  test.each(['float64', 'complex128'])('takes the exponential of each eigenvalue of a large matrix, in %s', (dtype) => {
    const random = createRandom(2);
    for (const [n, size] of [
      [16, 3],
      [17, 1e-3],
      [33, 0.3],
      [50, 20],
    ]) {
      const [q, values] = [orthonormal(random, n, n, dtype), random.normals(n).map((value) => value * size)];
      const of = (f) => q.scaled((_, j) => f(values[j])).times(q.adjoint);
      expect(errorOf(expm(of(Number), dtype), of(Math.exp))).toBeLessThan(10 + 10 * size);
    }
  });

  test('gives every entry of a stiff chain of decays, in any order of its states', () => {
    const random = createRandom(3);
    for (const round of rounds(12)) {
      const n = 2 + random.below(5);
      const rates = Array.from({ length: n }, (_, j) => 10 ** (j === 0 ? -random.below(9) : 14 * random.uniform() - 3));
      const order = round % 2 ? shuffled(random, n) : [...rates.keys()];
      const entry = (i: number, j: number) => rates[j] * (Number(i === j + 1) - Number(i === j));
      const a = new Dense(n, n, (i, j) => entry(order[i], order[j]));
      const exact = exactExponential(a);
      const visible = (x: Dense) => x.scaled((i, j) => Number(exact.at(i, j)[0] > 1e-20));
      expect(worst(visible(expm(a)), visible(exact))).toBeLessThan(round % 2 ? 500 : 50);
    }
  });

  test.each(['float64', 'complex128'])('does not depend on the units of the states, in %s', (dtype) => {
    const random = createRandom(4);
    for (const round of rounds(16)) {
      const n = 2 + random.below(4);
      const kept = random.pick([
        () => true,
        (i, j) => i <= j,
        (i, j) => j === (i + 1) % n,
        (i, j) => Math.abs(i - j) < 2,
      ]);
      const a = gaussian(random, n, n, dtype).scaled((i, j) => Number(kept(i, j)));
      const own = units(random, n, [10, 60, 200, 490][round % 4]);
      const got = expm(
        a.scaled((i, j) => own[i] / own[j]),
        dtype,
      ).scaled((i, j) => own[j] / own[i]);
      expect(errorOf(got, exactExponential(a))).toBeLessThan(100);
    }
  });

  test.each([5, 18, 30])('reaches the far corner of a nilpotent matrix of order %d', (n) => {
    const factorial = (k: number) => (k < 2 ? 1 : k * factorial(k - 1));
    for (const size of [1e-3, 1, 1e6]) {
      const exact = new Dense(n, n, (i, j) => (j < i ? 0 : size ** (j - i) / factorial(j - i)));
      const got = expm(new Dense(n, n, (i, j) => size * Number(j === i + 1)));
      expect(n < 20 || size > 1 ? worst(got, exact) : errorOf(got, exact)).toBeLessThan(50);
    }
  });

  test('does not overscale', () => {
    for (const corner of [1e3, 1e12, 1e100, 1e300]) {
      const exact = from([
        [Math.E, corner * Math.sinh(1)],
        [0, 1 / Math.E],
      ]);
      expect(
        worst(
          expm(
            from([
              [1, corner],
              [0, -1],
            ]),
          ),
          exact,
        ),
      ).toBeLessThan(50);
      const turned = from([
        [Math.cos(1), corner * Math.sin(1)],
        [-Math.sin(1) / corner, Math.cos(1)],
      ]);
      expect(
        worst(
          expm(
            from([
              [0, corner],
              [-1 / corner, 0],
            ]),
          ),
          turned,
        ),
      ).toBeLessThan(50);
    }
  });

  test('gives zeros for what has died away, and the identity for nothing', () => {
    for (const size of [1e3, 1e20, 1e300])
      expect(
        expm(
          from([
            [-2, 1],
            [1, -2],
          ]).scaled(size),
        ).norm,
      ).toBe(0);
    for (const n of [1, 4, 20]) expect(expm(new Dense(n, n))).toEqual(Dense.identity(n));
  });

  test('refuses a result that overflows, or that rounding would swamp', () => {
    expect(
      expm(
        from([
          [709, 0],
          [0, 0],
        ]),
      ).re[0] / Math.exp(709),
    ).toBeCloseTo(1, 15);
    for (const a of [
      from([[710]]),
      from([
        [400, 400],
        [400, 400],
      ]),
      from([
        [1e308, 1e308],
        [1e308, 1e308],
      ]),
      new Dense(20, 20, () => 40),
    ])
      expect(() => expm(a)).toThrow(/overflows/);
    expect(() =>
      expm(
        from([
          [89, 0],
          [1, 0],
        ]),
        'float32',
      ),
    ).toThrow(/overflows/);
    expect(() =>
      expm(
        from([
          [0, 1e17],
          [-1e17, 0],
        ]),
      ),
    ).toThrow(/three correct digits/);
  });

  test('takes a stack, and marks the matrices that fail', () => {
    const random = createRandom(5);
    const items = [1, NaN, 0.01, 1, 3].map((size) => gaussian(random, 3, 3, 'float64').scaled(size));
    items[3].re[4] = 1e4;
    const { result, state } = linalg.expm(stackOf(items, 'float64'), { on_error: 'nan' }, { backend });
    expect([...state.data]).toEqual([0, -1, 0, -2, 0]);
    for (const at of [0, 2, 4]) expect(itemOf(result, at)).toEqual(expm(items[at]));
  });
});
