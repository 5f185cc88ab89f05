import { describe, expect, it } from 'vitest';
import { eigh, inv, mnorm, norm, qr } from '../../src/linalg/index.js';
import { arrayOf, randomArray, slicePositions } from '../helpers/arrays.js';
import { BACKENDS } from '../helpers/backends.js';
import {
  Dense,
  epsilonOf,
  FLOAT_TYPES,
  gaussian,
  KINDS,
  orthogonality,
  residual,
  spaced,
  withSpectrum,
} from '../helpers/matrices.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom } from '../helpers/random.js';

const hermitian = (a: Dense) => a.minus(a.adjoint.scaled(-1));
const triangle = (a: Dense, upper: boolean) =>
  new Dense(a.m, a.n, (i, j) => ((upper ? i <= j : i >= j) ? a.at(i, j) : NaN));

describe.each(BACKENDS)('$name', ({ backend, missing }) => {
  describe.skipIf(missing).each(FLOAT_TYPES)('%s', (dtype) => {
    it('pivoted qr takes the longest remaining column each time', () => {
      const random = createRandom();
      for (const kind of ['gaussian', 'zero', 'ones', 'rank-deficient', 'graded up', 'huge', 'zero rows and columns']) {
        for (const [m, n] of [
          [1, 1],
          [4, 4],
          [3, 7],
          [9, 4],
          [40, 35],
        ]) {
          const array = KINDS[kind](random, m, n, dtype).toArray(dtype);
          const [a, what] = [Dense.of(array), `${kind} ${m} x ${n}`];
          const found = qr(array, { pivot: true, mode: random.pick(['full', 'reduced']) }, { backend });
          const [q, r, pivots] = [Dense.of(found.q), Dense.of(found.r), found.pivots.data];
          expect([...pivots.toSorted()], what).toEqual(Array.from(pivots, (_, j) => j + 1));
          expect(residual(q.times(r), new Dense(m, n, (i, j) => a.at(i, pivots[j] - 1)), dtype), what).toBeLessThan(20);
          expect(orthogonality(q, dtype), what).toBeLessThan(20);
          const rest = (k, j) => new Dense(r.m - k, 1, (i) => r.at(k + i, j)).norm;
          for (let k = 0; k < Math.min(m, n, 6); k++)
            for (let j = k + 1; j < n; j++)
              expect(rest(k, j), what).toBeLessThanOrEqual(rest(k, k) * (1 + 1e-6) + 1e-14 * a.norm);
        }
      }
    });

    it('eigh with b gives b-orthonormal vectors, in any units', () => {
      const random = createRandom();
      const reach = epsilonOf(dtype) > 1e-10 ? 20 : 200;
      for (const n of [1, 2, 5, 17, ...(dtype === 'float64' ? [131] : [])]) {
        for (const spread of [0, reach]) {
          const upper = random.below(2) === 1;
          const root = withSpectrum(random, n, n, spaced(n, 0.3), dtype).a;
          const [a, b] = [gaussian(random, n, n, dtype), root.times(root.adjoint)].map((each) =>
            Dense.of(hermitian(each).toArray(dtype)),
          );
          const [size, ...units] = Array.from({ length: n + 1 }, () => 2 ** (random.below(2 * spread) - spread));
          const [left, right] = [a.scaled(size), b].map((each) =>
            triangle(
              each.scaled((i, j) => units[i] * units[j]),
              upper,
            ).toArray(dtype),
          );
          const found = withPoisonedMemory(() => eigh(left, { b: right, upper }, { backend }));
          const [values, v] = [
            Dense.of(found.values).scaled(1 / size),
            Dense.of(found.vectors).scaled((i) => units[i]),
          ];
          expect(residual(b.times(v).times(Dense.diagonal(values)), a.times(v), dtype, a.norm * v.norm)).toBeLessThan(
            20,
          );
          expect(residual(v.adjoint.times(b).times(v), Dense.identity(n), dtype)).toBeLessThan(20);
          expect(values.re).toEqual(values.re.toSorted());
          const alone = eigh(left, { b: right, upper }, { backend, wanted: (name) => name === 'values' });
          expect(residual(Dense.of(alone.values).scaled(1 / size), values, dtype)).toBeLessThan(20);
        }
      }
    });
  });
});

describe('eigh with b', () => {
  const a = arrayOf([2, 0, 0, 6], [2, 2]);

  it('broadcasts, and names the b that is not positive definite', () => {
    const b = arrayOf([1, 0, 0, 4, 1, 2, 2, 1], [2, 2, 2]);
    expect(() => eigh(a, { b })).toThrow('b[1]: matrix is not positive definite');
    const { values, state } = eigh(a, { b, on_error: 'nan' });
    expect([...values.data, ...state.data]).toEqual([1.5, 2, NaN, NaN, 0, -2]);
  });

  it('refuses a b that is definite only by rounding, or of another order', () => {
    expect(() => eigh(a, { b: arrayOf([1, 1, 1, 1 + 2 ** -52], [2, 2]) })).toThrow('b: singular matrix to working');
    expect(() => eigh(a, { b: arrayOf([1], [1, 1]) })).toThrow('it must be 2 x 2');
  });

  it('takes a matrix with rows of zeros beside a b of extreme range', () => {
    const { values } = eigh(arrayOf([0, 0, 0, 3], [2, 2]), { b: arrayOf([2 ** -1060, 0, 0, 2 ** 1000], [2, 2]) });
    expect([...values.data]).toEqual([0, 3 * 2 ** -1000]);
  });
});

describe('dimensions', () => {
  const x = randomArray(createRandom(), 'float64', [3, 4, 5]);
  const close = (values) => values.map((value) => expect.closeTo(value, 13));

  it('norm takes a list, and keeps dimensions', () => {
    const expected = slicePositions(x.shape, [0, 2]).map((slice) => Math.hypot(...slice.map((at) => x.data[at])));
    const { result, state } = norm(x, { dim: [3, 1], keepdims: true, on_error: 'nan' });
    expect([result.shape, state.shape, [...result.data]]).toEqual([[1, 4, 1], [1, 4, 1], close(expected)]);
    expect(norm(x, { keepdims: true }).result.shape).toEqual([1, 1, 1]);
  });

  it("mnorm takes the rows' dimension first", () => {
    const sumOver = (count, entry) =>
      Array.from({ length: count }, (_, at) => Math.abs(entry(at))).reduce((a, b) => a + b);
    const expected = [0, 1, 2, 3].map((j) =>
      Math.max(...[0, 1, 2, 3, 4].map((k) => sumOver(3, (i) => x.data[20 * i + 5 * j + k]))),
    );
    expect([...mnorm(x, { dim: [1, 3], order: '1' }).result.data]).toEqual(close(expected));
    const { result } = mnorm(x, { axis: [-1, 0], order: 'inf', keepdims: true });
    expect([result.shape, [...result.data]]).toEqual([[1, 4, 1], close(expected)]);
  });

  it('mnorm names faults as the caller sees them', () => {
    expect(() => mnorm(x, { dim: 1 })).toThrow('dim: a matrix has two dimensions, not 1');
    expect(() => mnorm(x, { dim: [2, 2] })).toThrow('twice');
    for (const order of ['fro', '1', '2'])
      expect(() => mnorm({ ...x, data: x.data.with(33, NaN) }, { dim: [3, 1], order })).toThrow('a[1][2][3]: NaN');
  });
});

it.each([2, 40])('a stack of order %d reports rising progress', (n) => {
  const told = [];
  const count = Math.ceil(100_000 / n ** 2);
  inv(randomArray(createRandom(), 'float64', [count, n, n]), {}, { onProgress: (share) => told.push(share) });
  expect(told.length).toBeGreaterThan(5);
  expect(told).toEqual(told.toSorted((a, b) => a - b));
  expect(told.at(-1)).toBeGreaterThan(0.8);
  expect(told.at(-1)).toBeLessThanOrEqual(1);
});
