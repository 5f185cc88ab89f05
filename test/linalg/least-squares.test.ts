import { describe, expect, it } from 'vitest';
import { lstsq, pinv } from '../../src/linalg/index.js';
import { arrayOf } from '../helpers/arrays.js';
import { BACKENDS } from '../helpers/backends.js';
import { exactLeastSquares } from '../helpers/exact-solutions.js';
import { Dense, gaussian, integers, shuffled, spaced, withSpectrum, worstEntry } from '../helpers/matrices.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom } from '../helpers/random.js';

describe.each(BACKENDS)('least squares on $name', ({ backend, missing }) => {
  const fit = (a, b, dtype) => withPoisonedMemory(() => lstsq(a.toArray(dtype), b.toArray(dtype), {}, { backend }));

  describe.skipIf(missing).each(['float64', 'complex128'])('%s', (dtype) => {
    it('is right to the last digit at full rank, by whichever route', () => {
      const random = createRandom();
      for (const [m, n] of [
        [3, 3],
        [5, 2],
        [9, 4],
        [2, 4],
        [1101, 3],
      ]) {
        for (const least of [1, 1e-2, 1e-4, 1e-6, 1e-10]) {
          const { a } = withSpectrum(random, m, n, spaced(Math.min(m, n), least), dtype);
          const b = gaussian(random, m, 2, dtype);
          const [found, x] = [fit(a, b, dtype), exactLeastSquares(a, b)];
          const what = `${m} x ${n}, ${least}`;
          expect(Dense.of(found.result).minus(x).norm / x.norm, what).toBeLessThan(Number.EPSILON);
          const rest = a.times(x).minus(b).norm;
          expect(Math.abs(Dense.of(found.residual).norm - rest), what).toBeLessThan(
            20 * Number.EPSILON * (x.norm + b.norm),
          );
        }
      }
    });

    it('gives the shortest minimiser where columns repeat, in any units', () => {
      const random = createRandom();
      for (let trial = 0; trial < 40; trial++) {
        const rank = 1 + random.below(3);
        const m = rank + random.below(6);
        const basis = withSpectrum(random, m, rank, spaced(rank, 0.3), dtype).a;
        const picks = shuffled(random, rank + 1 + random.below(2)).map((j) => (j < rank ? j : random.below(rank)));
        const units = picks.map(() => 2 ** (random.below(140) - 70));
        const a = new Dense(m, picks.length, (i, j) => basis.at(i, picks[j])).scaled(
          (_, j) => units[trial % 2 ? j : picks[j]],
        );
        const b = gaussian(random, m, 1, dtype);
        const [found, x] = [fit(a, b, dtype), exactLeastSquares(a, b)];
        const what = `${m} rows, columns ${picks}, units ${units.map(Math.log2)}`;
        expect(found.rank.data[0], what).toBe(rank);
        expect(a.times(Dense.of(found.result).minus(x)).norm, what).toBeLessThan(1e-12 * b.norm);
        expect(Dense.of(found.result).minus(x).norm, what).toBeLessThan(1e-11 * x.norm);
      }
    });

    it('keeps the minimum under any exact dependence, tall or wide', () => {
      const random = createRandom();
      for (let trial = 0; trial < 40; trial++) {
        const [m, n] = [2 + random.below(4), 2 + random.below(3)];
        const rank = 1 + random.below(Math.min(m, n));
        const units = Array.from({ length: n }, () => 2 ** random.below(1 + 3 * trial));
        const mix = integers(random, rank, n, dtype).scaled((_, j) => units[j] * random.below(2));
        const [a, b] = [integers(random, m, rank, dtype).times(mix), integers(random, m, 1, dtype)];
        const [found, x] = [fit(a, b, dtype), exactLeastSquares(a, b)];
        expect(a.times(Dense.of(found.result).minus(x)).norm, `${a.re}`).toBeLessThan(1e-10 * b.norm);
        expect(Dense.of(found.result).minus(x).norm, `${a.re}`).toBeLessThanOrEqual(1e-9 * (x.norm || 1));
      }
    });
  });

  it.skipIf(missing)('keeps the rank of single-precision data, however often its rows repeat', () => {
    for (const m of [5, 3000, 100_000]) {
      const a = new Dense(m, 2, (i, j) => (j ? 2020 + (i % 5) : 1));
      const found = fit(a, a.times(new Dense(2, 1, (i) => [-6055, 3][i])), 'float32');
      expect([found.rank.data[0], ...found.result.data]).toEqual([2, -6055, 3]);
    }
    const pair = Dense.of(gaussian(createRandom(), 5000, 2, 'float32').toArray('float32'));
    const withSum = pair.times(new Dense(2, 3, (i, j) => Number(i === j || j === 2)));
    expect(fit(withSum, pair, 'float32').rank.data[0]).toBe(2);
  });

  it.skipIf(missing)('pinv of single-precision data drops no more than its rounding', () => {
    const s = [...spaced(18, 0.05), 2e-5, 2e-5];
    const array = withSpectrum(createRandom(), 2000, 20, s, 'float32').a.toArray('float32');
    const [single, widened] = [array, Dense.of(array).toArray('float64')].map((a) =>
      Dense.of(pinv(a, { rtol: 1e-3 }, { backend }).result),
    );
    expect(single.minus(widened).norm / widened.norm).toBeLessThan(2 ** -23);
  });
});

it('lstsq shares a huge repeated column evenly', () => {
  const found = lstsq(arrayOf([1, 1e18, 1e18, 1, 2e18, 2e18, 1, 4e18, 4e18], [3, 3]), arrayOf([1, 2, 3]));
  expect(worstEntry(Dense.of(found.result), new Dense(3, 1, (i) => (i ? 9 / 28e18 : 0.5)))).toBeLessThan(1e-14);
  expect(found.residual.data[0]).toBeCloseTo(Math.sqrt(1 / 14), 14);
});

it("pinv's default cutoff never takes the largest singular value", () => {
  const m = 2 ** 23;
  const found = pinv({ dtype: 'float32', shape: [m, 1], data: new Float32Array(m).fill(1) });
  expect([found.rank.data[0], found.result.data[0]]).toEqual([1, 1 / m]);
});
