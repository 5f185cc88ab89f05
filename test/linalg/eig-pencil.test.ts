import { describe, expect, it } from 'vitest';
import { eig } from '../../src/linalg/eig/eig.js';
import { arrayOf } from '../helpers/arrays.js';
import { BACKENDS } from '../helpers/backends.js';
import { Dense, FLOAT_TYPES, gaussian, KINDS, orthonormal, spaced, withSpectrum } from '../helpers/matrices.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom } from '../helpers/random.js';
import { conjugates, distance, listOf, pairError } from './eig-measures.js';

const square = (values: number[], batch: number[] = []) => arrayOf(values, [...batch, 2, 2], 'float64');

describe.each(BACKENDS)('$name', ({ backend, missing }) => {
  describe.skipIf(missing).each(FLOAT_TYPES)('%s', (dtype) => {
    it.each(['without b', 'as a', 'as b'])('right and left vectors fit their values, for each kind %s', (role) => {
      const random = createRandom();
      for (const [kind, make] of Object.entries(KINDS)) {
        for (const n of [1, 2, 3, 4, 7, 18]) {
          const pair = [make(random, n, n, dtype), gaussian(random, n, n, dtype)].map((each) => each.toArray(dtype));
          const [a, b] = role === 'as b' ? pair.reverse() : role === 'as a' ? pair : [pair[0]];
          const found = withPoisonedMemory(() => eig(a, { b, left: true }, { backend }));
          expect(pairError(Dense.of(a), b && Dense.of(b), found, dtype), `${kind} ${n}`).toBeLessThan(10);
          const finite = listOf(Dense.of(found.values)).filter((value) => value.every(Number.isFinite));
          if (dtype.startsWith('float') && finite.length > 0) expect(distance(finite, conjugates(finite))).toBe(0);
        }
      }
    });
  });

  describe.skipIf(missing).each(['float64', 'complex128'])('%s', (dtype) => {
    it('finds planted values, and an infinite one for each null vector of b', () => {
      const random = createRandom();
      for (const n of [2, 3, 6, 17, 40]) {
        for (const nullity of [0, 1, n >> 1, n]) {
          const [q, z] = [orthonormal(random, n, n, dtype), withSpectrum(random, n, n, spaced(n, 0.01), dtype).a];
          const [a, b] = [(k) => k + 1, (k) => Number(k >= nullity)].map((entry) =>
            q.scaled((_, k) => entry(k)).times(z),
          );
          for (const wanted of [() => true, (name) => name === 'values']) {
            const found = eig(a.toArray(dtype), { b: b.toArray(dtype) }, { backend, wanted });
            const values = listOf(Dense.of(found.values));
            expect(
              values.filter(([re]) => re === Infinity),
              `${n} ${nullity}`,
            ).toEqual(Array(nullity).fill([Infinity, 0]));
            const planted = Array.from({ length: n - nullity }, (_, k) => [nullity + k + 1, 0]);
            expect(
              distance(
                values.filter(([re]) => re < Infinity),
                planted,
              ),
            ).toBeLessThan(1e-9);
            if (found.vectors) expect(pairError(a, b, found, dtype)).toBeLessThan(10);
          }
        }
      }
    });

    it('loses nothing to a nearly singular b, as its inverse would', () => {
      const random = createRandom();
      const [a, b] = [gaussian(random, 20, 20, dtype), withSpectrum(random, 20, 20, spaced(20, 1e-13), dtype).a];
      const found = eig(a.toArray(dtype), { b: b.toArray(dtype), left: true }, { backend });
      expect(pairError(a, b, found, dtype)).toBeLessThan(2);
      expect(found.values.data.every(Number.isFinite)).toBe(true);
    });
  });
});

describe('the generalised problem', () => {
  it('keeps a large value finite if b is only badly scaled', () => {
    const { values } = eig(square([1, 0, 0, 1]), { b: square([1, 0, 0, 2 ** -200]) });
    expect([...values.data].sort((x, y) => x - y)).toEqual([0, 0, 1, 2 ** 200]);
  });

  it('broadcasts stacks, and reports a singular pencil and a value that is not finite', () => {
    const a = square([1, 2, 3, 4, 1, 0, 2, 0, NaN, 0, 0, 1], [3]);
    const b = square([1, 0, 0, 0]);
    expect(() => eig(a, { b })).toThrow('singular for every value');
    const { values, state } = eig(a, { b, on_error: 'nan' });
    expect([...state.data]).toEqual([0, -2, -1]);
    expect([values.data[0], values.data[2]].sort()).toEqual([expect.closeTo(-0.5, 14), Infinity]);
  });

  it('refuses a b of another order, by name', () => {
    const b = arrayOf([1, 2, 3, 4, 5, 6], [2, 3], 'float64');
    expect(() => eig(square([1, 2, 3, 4]), { b })).toThrow(/b: .*must be 2 x 2/);
  });

  it('gives left vectors only on request', () => {
    expect(Object.keys(eig(square([1, 2, 3, 4])))).toEqual(['values', 'vectors']);
  });
});
