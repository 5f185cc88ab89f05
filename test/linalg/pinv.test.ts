import { describe, expect, it } from 'vitest';
import { pinv, svd } from '../../src/linalg/index.js';
import { arrayOf } from '../helpers/arrays.js';
import { BACKENDS } from '../helpers/backends.js';
import {
  Dense,
  epsilonOf,
  FLOAT_TYPES,
  growthMatrix,
  KINDS,
  residual,
  SHAPES,
  shareOf,
  spaced,
  withSpectrum,
} from '../helpers/matrices.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom } from '../helpers/random.js';

const LIMIT = 20;

/** A backend that notes which factorisations are asked of it. */
function watched(backend) {
  const used = new Set();
  const get = (target, name) => {
    if (['lu', 'cholesky', 'qr', 'pivotedQr', 'svd'].includes(name)) used.add(name);
    return typeof target[name] === 'function' ? target[name].bind(target) : target[name];
  };
  return { used, backend: new Proxy(backend, { get }) };
}

describe.each(BACKENDS)('pinv on $name', ({ backend, missing }) => {
  describe.skipIf(missing).each(FLOAT_TYPES)('%s', (dtype) => {
    it('meets the four Penrose conditions', () => {
      const random = createRandom();
      for (const [place, [kind, make]] of Object.entries(KINDS).entries()) {
        for (const [m, n] of shareOf(SHAPES, place, dtype)) {
          const array = make(random, m, n, dtype).toArray(dtype);
          const [a, x] = [array, pinv(array, {}, { backend }).result].map(Dense.of);
          const [ax, xa, condition] = [a.times(x), x.times(a), Math.max(a.norm * x.norm, 1)];
          const residuals = [
            residual(ax.times(a), a, dtype, a.norm * condition),
            residual(xa.times(x), x, dtype, x.norm * condition),
            residual(ax.adjoint, ax, dtype, condition * Math.max(m / n, n / m)),
            residual(xa.adjoint, xa, dtype, condition * Math.max(m / n, n / m)),
          ];
          expect(Math.max(...residuals), `${kind} ${m} x ${n}`).toBeLessThan(LIMIT);
        }
      }
    });

    it('cuts where the SVD would, on each side of the cutoff', () => {
      const random = createRandom();
      const rtol = Math.sqrt(epsilonOf(dtype));
      for (const [m, n] of [
        [6, 6],
        [30, 30],
        [50, 24],
        [24, 50],
      ]) {
        for (const ratio of [1e-12, 1e-3, 0.5, 0.9, 1.1, 2, 4, 30]) {
          const s = [...spaced(Math.min(m, n) - 2, 0.3), ratio * rtol, ratio * rtol];
          const rank = s.length - (ratio < 1 ? 2 : 0);
          const { a, inverse } = withSpectrum(random, m, n, s, dtype, rank);
          const found = pinv(a.toArray(dtype), { rtol }, { backend });
          expect(found.rank.data[0], `${m} x ${n} at ${ratio}`).toBe(rank);
          expect(
            residual(Dense.of(found.result), inverse, dtype, inverse.norm ** 2),
            `${m} x ${n} at ${ratio}`,
          ).toBeLessThan(LIMIT);
        }
      }
    });
  });

  describe.skipIf(missing)('routes', () => {
    it.each([
      [140, 140, 140, ['lu']],
      [200, 130, 130, ['qr']],
      [130, 200, 130, ['qr']],
      [200, 35, 35, ['cholesky']],
      [35, 200, 35, ['cholesky']],
      [150, 35, 30, ['cholesky', 'qr', 'pivotedQr']],
      [140, 140, 131, ['lu', 'pivotedQr', 'qr']],
      [200, 140, 70, ['qr', 'pivotedQr']],
      [140, 200, 70, ['qr', 'pivotedQr']],
    ])('%i x %i of rank %i takes %j, and no SVD', (m, n, rank, routes) => {
      for (const dtype of ['float64', 'complex128']) {
        const { a, inverse } = withSpectrum(createRandom(), m, n, spaced(rank, 0.1), dtype);
        const spy = watched(backend);
        const found = withPoisonedMemory(() => pinv(a.toArray(dtype), {}, spy));
        expect([...spy.used]).toEqual(routes);
        expect(found.rank.data[0]).toBe(rank);
        expect(residual(Dense.of(found.result), inverse, dtype)).toBeLessThan(LIMIT);
      }
    });

    it.each([
      [120, 120, 'lu'],
      [150, 120, 'qr'],
    ])('proves %i x %i to have full rank by %s, where Frobenius norms cannot', (m, n, route) => {
      for (const dtype of ['float32', 'complex64', 'float64']) {
        const { a, inverse } = withSpectrum(createRandom(), m, n, spaced(n, 0.1), dtype);
        // The condition number is 10, and the product of the norms some hundreds.
        for (const rtol of [5e-3, 1.5e-2]) {
          const spy = watched(backend);
          const found = withPoisonedMemory(() => pinv(a.toArray(dtype), { rtol }, spy));
          expect([...spy.used]).toEqual([route]);
          expect(residual(Dense.of(found.result), inverse, dtype)).toBeLessThan(LIMIT);
        }
        const kept = spaced(n, 0.1).filter((value) => value > 0.11).length;
        expect(pinv(a.toArray(dtype), { rtol: 0.11 }, { backend }).rank.data[0]).toBe(kept);
      }
    });

    it('loses only the condition number on a thin matrix, and not its square', () => {
      const random = createRandom();
      for (const least of [1, 0.5, 0.2, 0.05, 1e-2, 1e-3, 1e-4, 1e-5, 1e-8]) {
        for (const [m, n] of [
          [1500, 3],
          [3, 1500],
          [240, 36],
          [36, 240],
        ]) {
          const dtype = random.pick(['float64', 'complex128']);
          const { a, inverse } = withSpectrum(random, m, n, spaced(Math.min(m, n), least), dtype);
          const x = Dense.of(withPoisonedMemory(() => pinv(a.toArray(dtype), {}, { backend })).result);
          const [unit, bound] = [m > n ? x.times(a) : a.times(x), (40 * Number.EPSILON) / least];
          expect(x.minus(inverse).norm / inverse.norm, `${m} x ${n}, ${least}`).toBeLessThan(bound);
          expect(unit.minus(Dense.identity(unit.n)).norm / Math.sqrt(unit.n), `${m} x ${n}, ${least}`).toBeLessThan(
            bound,
          );
        }
      }
    });

    it('inverts a slender matrix whose columns need no reflecting', () => {
      // Too large for the Gram matrix, so that it takes QR.
      const a = new Dense(300, 40, (i, j) => (i === j ? j + 1 : Number(j > 35 && i % 7 === j % 7))).scaled(2 ** 400);
      expect(
        residual(Dense.of(pinv(a.toArray('float64'), {}, { backend }).result).times(a), Dense.identity(40), 'float64'),
      ).toBeLessThan(LIMIT);
    });

    it('leaves LU where its elements grow', () => {
      const grown = growthMatrix(createRandom(), 70);
      for (const a of [grown, grown.adjoint]) {
        const x = Dense.of(pinv(a.toArray('float64'), {}, { backend }).result);
        expect(residual(a.times(x), Dense.identity(70), 'float64')).toBeLessThan(LIMIT);
      }
    });

    it("is not fooled by Kahan's matrix, whose pivoted QR hides its small singular value", () => {
      const a = new Dense(90, 90, (i, j) =>
        i > j ? 0 : Math.sin(1.2) ** i * (i === j ? 1 : -Math.cos(1.2)) * (1 - 1e-10) ** j,
      ).toArray('float64');
      const { s } = svd(a, {}, { backend });
      expect(pinv(a, { rtol: 1e-9 }, { backend }).rank.data[0]).toBe(
        s.data.filter((value) => value > 1e-9 * s.data[0]).length,
      );
    });
  });
});

describe('pinv', () => {
  it('keeps every singular value that is not zero, with rtol 0', () => {
    const found = pinv(arrayOf([2, 0, 0, 0, 2 ** -900, 0, 0, 0, 0], [3, 3]), { rtol: 0 });
    expect([...found.result.data].map(Math.abs)).toEqual([0.5, 0, 0, 0, 2 ** 900, 0, 0, 0, 0]);
    expect(found.rank.data[0]).toBe(2);
  });
});
