import { describe, expect, it } from 'vitest';
import { schur } from '../../src/linalg/eig/schur.js';
import { arrayOf } from '../helpers/arrays.js';
import { BACKENDS } from '../helpers/backends.js';
import { Dense, FLOAT_TYPES, KINDS, orthogonality, residual } from '../helpers/matrices.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom } from '../helpers/random.js';

const LIMIT = 20;

describe.each(BACKENDS)('$name', ({ backend, missing }) => {
  it.skipIf(missing).each(FLOAT_TYPES)('%s: schur reconstructs, with a unitary z and t in standard form', (dtype) => {
    const random = createRandom();
    for (const [kind, make] of Object.entries(KINDS)) {
      for (const n of [1, 2, 2, 3, 5, 17, 36]) {
        const [array, what] = [make(random, n, n, dtype).toArray(dtype), `${kind} ${n}`];
        const found = withPoisonedMemory(() => schur(array, {}, { backend }));
        const [a, t, z, values] = [array, found.t, found.z, found.values].map(Dense.of);
        expect(residual(z.times(t).times(z.adjoint), a, dtype), what).toBeLessThan(LIMIT);
        expect(orthogonality(z, dtype), what).toBeLessThan(LIMIT);
        const startsBlock = (k: number) => dtype.startsWith('float') && values.im[k] > 0;
        expect(t.scaled((i, j) => Number(i > j + Number(startsBlock(j)))).norm, what).toBe(0);
        const diagonal = new Dense(n, 1, (k) => {
          const first = startsBlock(k) ? k : k - 1;
          if (!startsBlock(first)) return t.at(k, k);
          const [above, below] = [t.at(first, first + 1)[0], t.at(first + 1, first)[0]];
          expect([Math.sign(above) * Math.sign(below) <= 0, t.at(first, first)], what).toEqual([true, t.at(k, k)]);
          return [t.at(k, k)[0], (first === k ? 1 : -1) * Math.sqrt(Math.abs(above)) * Math.sqrt(Math.abs(below))];
        });
        expect(residual(values, diagonal, dtype, a.norm), what).toBeLessThan(1);
      }
    }
  });
});

it('schur keeps a tiny entry that moves the eigenvalues', () => {
  const { values } = schur(arrayOf([1, 1e110, 1e-110, 1], [2, 2], 'float64'));
  expect([values.data[0], values.data[2]].sort()).toEqual([expect.closeTo(0, 14), expect.closeTo(2, 14)]);
});

it('schur goes on past a matrix that is not finite, if asked', () => {
  const { values, state } = schur(arrayOf([NaN, 0, 0, 1, 0, -4, 1, 0], [2, 2, 2], 'float64'), { on_error: 'nan' });
  expect([...state.data]).toEqual([-1, 0]);
  expect([...values.data]).toEqual([NaN, NaN, NaN, NaN, 0, 2, 0, -2]);
});
