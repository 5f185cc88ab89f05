import { describe, expect, it } from 'vitest';
import { eig } from '../../src/linalg/eig/eig.js';
import { schur } from '../../src/linalg/eig/schur.js';
import { BACKENDS } from '../helpers/backends.js';
import { Dense, gaussian, orthonormal, shuffled } from '../helpers/matrices.js';
import { createRandom } from '../helpers/random.js';
import { column, distance, listOf, pairError } from './eig-measures.js';

const of = (rows: number[][]) => new Dense(rows.length, rows.length, (i, j) => rows[i][j]);
const masked = (keep) => (random, n, dtype) => gaussian(random, n, n, dtype).scaled((i, j) => Number(keep(i, j, n)));

/** Each has eigenvalues that are well conditioned in its own units. */
const CORES = {
  dense: masked(() => true),
  triangular: masked((i, j) => i <= j),
  'block triangular': masked((i, j, n) => i < n / 2 || j >= n / 2),
  tridiagonal: (random, n) => new Dense(n, n, (i, j) => (i === j ? random.normal() : Number(Math.abs(i - j) === 1))),
  cyclic: (_, n) => new Dense(n, n, (i, j) => Number(i === (j + 1) % n)),
  arrow: masked((i, j) => i === j || i === 0 || j === 0),
};

describe.each(BACKENDS)('$name', ({ backend, missing }) => {
  const solve = (a: Dense, b?: Dense, dtype = 'float64') =>
    eig(a.toArray(dtype), { b: b?.toArray(dtype), left: true }, { backend });
  const valuesOf = (found, scale = 1) => listOf(Dense.of(found.values).scaled(1 / scale));

  describe.skipIf(missing).each(['float64', 'complex128'])('%s', (dtype) => {
    it.each(Object.keys(CORES))('%s: exact similarities, permutations and scalings keep the values', (kind) => {
      const random = createRandom();
      for (const n of [2, 5, 12, 24]) {
        const core = CORES[kind](random, n, dtype);
        const expected = valuesOf(solve(core, undefined, dtype));
        const irregular = (reach) => Array.from({ length: n }, () => random.below(2 * reach) - reach);
        const graded = (slope) => Array.from({ length: n }, (_, i) => slope * i);
        for (const d of [irregular(6), irregular(100), irregular(390), graded(2), graded(-30)]) {
          const [order, scale] = [shuffled(random, n), 2 ** random.pick([0, -200, 200])];
          const similar = core.scaled((i, j) => 2 ** (d[i] - d[j]) * scale);
          const a = new Dense(n, n, (i, j) => similar.at(order[i], order[j]));
          const found = solve(a, undefined, dtype);
          const alone = eig(a.toArray(dtype), {}, { backend, wanted: (name) => name === 'values' });
          for (const each of [found, alone])
            expect(distance(valuesOf(each, scale), expected), `${d}`).toBeLessThan(1e-11);
          expect(pairError(a, undefined, found, dtype), `${d}`).toBeLessThan(10);
        }
      }
    });

    it.each(Object.keys(CORES))("%s: the units of a pencil's rows and columns do not matter", (kind) => {
      const random = createRandom();
      for (const n of [2, 5, 20]) {
        const core = CORES[kind](random, n, dtype);
        for (const other of [Dense.identity(n), orthonormal(random, n, n, dtype)]) {
          const expected = valuesOf(solve(core, other, dtype));
          for (const reach of [10, 150]) {
            const [rows, columns] = [0, 1].map(() => Array.from({ length: n }, () => random.below(2 * reach) - reach));
            const scale = 2 ** random.pick([0, -300, 300]);
            const [a, b] = [core.scaled(scale), other].map((each) =>
              each.scaled((i, j) => 2 ** (rows[i] + columns[j])),
            );
            const found = solve(a, b, dtype);
            expect(distance(valuesOf(found, scale), expected), `${n} ${reach}`).toBeLessThan(1e-10);
            expect(pairError(a, b, found, dtype), `${n} ${reach}`).toBeLessThan(10);
          }
        }
      }
    });

    it('tiny entries beside a triangle or a Hessenberg matrix spoil no vector', () => {
      const random = createRandom();
      for (const n of [2, 3, 4, 9, 30]) {
        for (const tiny of [0, 1e-8, 1e-18, 1e-32, 1e-150, 1e-310]) {
          for (const reach of [0, 1]) {
            const a = gaussian(random, n, n, dtype).scaled((i, j) =>
              i > j + reach ? tiny : i === n - 1 && j === i ? 0 : 1,
            );
            expect(pairError(a, undefined, solve(a, undefined, dtype), dtype), `${n} ${tiny}`).toBeLessThan(10);
          }
        }
      }
    });
  });

  it.skipIf(missing).each([
    ['float32', 'float64'],
    ['complex64', 'complex128'],
  ])('%s gives the rounded results of its widened copy', (narrow, wide) => {
    const random = createRandom();
    for (const n of [2, 7, 20]) {
      const d = Array.from({ length: n }, () => random.below(40));
      const draw = () => gaussian(random, n, n, narrow).scaled((i, j) => 2 ** (d[i] - d[j]));
      const [a, b] = [draw(), draw()].map((each) => Dense.of(each.toArray(narrow)));
      const all = (dtype) =>
        [solve(a, undefined, dtype), solve(a, b, dtype), schur(a.toArray(dtype), {}, { backend })]
          .flatMap(Object.values)
          .map(({ data }) => Float32Array.from(data));
      expect(all(narrow)).toEqual(all(wide));
    }
  });

  it.skipIf(missing).each([1e-18, 1e-32, 1e-300])(
    'the vector for 1 of [[1, %s], [1, 0]] has equal elements',
    (tiny) => {
      const found = solve(
        of([
          [1, tiny],
          [1, 0],
        ]),
      );
      const vector = column(
        Dense.of(found.vectors),
        valuesOf(found).findIndex(([re]) => re > 0.5),
      );
      expect(vector.minus(new Dense(2, 1, () => Math.SQRT1_2)).norm).toBeLessThan(1e-15);
    },
  );

  it.skipIf(missing).each([1e110, 1e300])('[[1, %s], [its inverse, 1]] has the values 0 and 2', (large) => {
    expect(
      distance(
        valuesOf(
          solve(
            of([
              [1, large],
              [1 / large, 1],
            ]),
          ),
        ),
        [
          [0, 0],
          [2, 0],
        ],
      ),
    ).toBeLessThan(1e-15);
  });
});
