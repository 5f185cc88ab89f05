import { describe, expect, it } from 'vitest';
import { cholesky, eig, eigh, matmul, mnorm, qr, svd, svdvals } from '../../src/linalg/index.js';
import { BACKENDS } from '../helpers/backends.js';
import {
  Dense,
  FLOAT_TYPES,
  gaussian,
  KINDS,
  orthogonality,
  residual,
  SHAPES,
  SQUARE_ORDERS,
  shareOf,
  spaced,
  withSpectrum,
} from '../helpers/matrices.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom } from '../helpers/random.js';

const LIMIT = 20;
const SQUARES = SQUARE_ORDERS.map((n) => [n, n]);
const isSorted = (values, sign) => values.every((value, at) => at === 0 || sign * value >= sign * values[at - 1]);
const hermitian = (a: Dense) => a.minus(a.adjoint.scaled(-1));
const triangle = (a: Dense, upper: boolean, other = 0) =>
  new Dense(a.m, a.n, (i, j) => ((upper ? i <= j : i >= j) ? a.at(i, j) : other));

function* grid(shapes: number[][], dtype, shape = (a: Dense) => a) {
  const random = createRandom();
  for (const [place, [kind, make]] of Object.entries(KINDS).entries()) {
    for (const [m, n] of shareOf(shapes, place, dtype)) {
      const array = shape(make(random, m, n, dtype)).toArray(dtype);
      yield { array, a: Dense.of(array), what: `${kind} ${m} x ${n}`, flag: random.below(2) === 1 };
    }
  }
}

describe.each(BACKENDS)('$name', ({ backend, missing }) => {
  describe.skipIf(missing).each(FLOAT_TYPES)('%s', (dtype) => {
    it('svd reconstructs, with orthonormal vectors and descending values', () => {
      for (const { array, a, what, flag } of grid(SHAPES, dtype)) {
        const found = svd(array, { full_matrices: flag }, { backend });
        const [u, s, vt] = [found.u, found.s, found.vt].map(Dense.of);
        expect([u.n, vt.m], what).toEqual(flag ? [a.m, a.n] : [s.m, s.m]);
        expect(residual(u.times(Dense.diagonal(s, u.n, vt.m)).times(vt), a, dtype), what).toBeLessThan(LIMIT);
        expect(Math.max(orthogonality(u, dtype), orthogonality(vt.adjoint, dtype)), what).toBeLessThan(LIMIT);
        expect(isSorted([...s.re, 0], -1), what).toBe(true);
        expect(residual(Dense.of(svdvals(array, {}, { backend }).s), s, dtype), what).toBeLessThan(LIMIT);
        expect(
          residual(Dense.of(mnorm(array, { order: '2' }, { backend }).result), new Dense(1, 1, () => s.re[0]), dtype),
          what,
        ).toBeLessThan(LIMIT);
      }
    });

    it('the 2-norm of negative zeros is 0', () => {
      expect([...mnorm(new Dense(70, 1, () => -0).toArray(dtype), { order: '2' }, { backend }).result.data]).toEqual([
        0,
      ]);
    });

    it('qr reconstructs, with an orthonormal q and a triangular r', () => {
      for (const { array, a, what, flag } of grid(SHAPES, dtype)) {
        const found = qr(array, { mode: flag ? 'full' : 'reduced' }, { backend });
        const [q, r] = [found.q, found.r].map(Dense.of);
        expect(q.n, what).toBe(flag ? a.m : Math.min(a.m, a.n));
        expect(residual(q.times(r), a, dtype), what).toBeLessThan(LIMIT);
        expect(orthogonality(q, dtype), what).toBeLessThan(LIMIT);
        expect(r.minus(triangle(r, true)).norm, what).toBe(0);
      }
    });

    it('eigh reconstructs from one triangle, with ascending values', () => {
      for (const { a, what, flag: upper } of grid(SQUARES, dtype, hermitian)) {
        const array = triangle(a, upper, NaN).toArray(dtype);
        const found = eigh(array, { upper }, { backend });
        const [values, vectors] = [found.values, found.vectors].map(Dense.of);
        expect(residual(vectors.times(Dense.diagonal(values)).times(vectors.adjoint), a, dtype), what).toBeLessThan(
          LIMIT,
        );
        expect(orthogonality(vectors, dtype), what).toBeLessThan(LIMIT);
        expect(isSorted(values.re, 1), what).toBe(true);
        const alone = eigh(array, { upper }, { backend, wanted: (name) => name === 'values' });
        expect(residual(Dense.of(alone.values), values, dtype), what).toBeLessThan(LIMIT);
      }
    });

    it('eig gives unit eigenvectors, and eigenvalues that sum to the trace', () => {
      for (const { array, a, what } of grid(SQUARES, dtype)) {
        const found = eig(array, {}, { backend });
        const [values, vectors] = [found.values, found.vectors].map(Dense.of);
        expect(residual(vectors.times(Dense.diagonal(values)), a.times(vectors), dtype, a.norm), what).toBeLessThan(
          LIMIT,
        );
        const lengths = new Dense(a.n, 1, (j) => new Dense(a.n, 1, (i) => vectors.at(i, j)).norm);
        expect(residual(lengths, new Dense(a.n, 1, () => 1), dtype), what).toBeLessThan(LIMIT);
        const ones = new Dense(1, a.n, () => 1);
        const trace = ones.times(new Dense(a.n, 1, (i) => a.at(i, i)));
        const alone = Dense.of(eig(array, {}, { backend, wanted: (name) => name === 'values' }).values);
        for (const each of [values, alone])
          expect(residual(ones.times(each), trace, dtype, a.n * a.norm), what).toBeLessThan(LIMIT);
        if (dtype.startsWith('float'))
          expect(values.im.toSorted().map(Math.abs), what).toEqual(values.im.toSorted().reverse().map(Math.abs));
      }
    });

    it('cholesky reconstructs from one triangle, and refuses an indefinite matrix', () => {
      const random = createRandom();
      for (const n of SQUARE_ORDERS) {
        for (const lower of [true, false]) {
          const root = withSpectrum(random, n, n, spaced(n, 0.05), dtype).a;
          const scale = dtype === 'float64' ? random.pick([1, 1e-290, 1e290]) : 1;
          const a = Dense.of(hermitian(root.times(root.adjoint)).scaled(scale).toArray(dtype));
          const factor = Dense.of(cholesky(triangle(a, !lower, NaN).toArray(dtype), { lower }, { backend }).result);
          expect(residual(lower ? factor.times(factor.adjoint) : factor.adjoint.times(factor), a, dtype)).toBeLessThan(
            LIMIT,
          );
          expect(factor.minus(triangle(factor, !lower)).norm).toBe(0);
          const spoiled = a.scaled((i, j) => (i === n - 1 && j === i ? -1 : 1)).toArray(dtype);
          expect(() => cholesky(spoiled, { lower }, { backend })).toThrow(`leading minor of order ${n}`);
        }
      }
    });

    it("matmul agrees with the plain product, across the multiply's blocks", () => {
      const random = createRandom();
      for (const [m, k, n] of [
        [1, 1, 1],
        [3, 5, 2],
        [9, 9, 9],
        [1, 40, 30],
        [30, 40, 1],
        [30, 1, 40],
        [131, 259, 7],
        [5, 130, 515],
        [515, 17, 66],
      ]) {
        const [a, b] = [gaussian(random, m, k, dtype), gaussian(random, k, n, dtype)].map((each) =>
          each.toArray(dtype),
        );
        const expected = Dense.of(a).times(Dense.of(b));
        expect(
          residual(
            Dense.of(matmul(a, b, {}, { backend }).result),
            expected,
            dtype,
            Dense.of(a).norm * Dense.of(b).norm,
          ),
        ).toBeLessThan(2);
      }
    });
  });

  it.skipIf(missing).each(['float64', 'complex128'])(
    '%s results do not depend on what borrowed memory held',
    (dtype) => {
      for (const [m, n] of [
        [140, 140],
        [300, 131],
        [131, 170],
      ]) {
        const a = gaussian(createRandom(), m, n, dtype).toArray(dtype);
        for (const routine of m === n ? [svd, qr, eig, eigh] : [svd, qr]) {
          const [plain, pooled] = [routine(a, {}, { backend }), withPoisonedMemory(() => routine(a, {}, { backend }))];
          for (const name in plain)
            expect(residual(Dense.of(pooled[name]), Dense.of(plain[name]), dtype)).toBeLessThan(1e4);
        }
      }
    },
  );
});
