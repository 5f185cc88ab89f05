import { describe, expect, it } from 'vitest';
import { cast } from '../../src/array/cast.js';
import { isSingle, partsOf } from '../../src/array/dtype.js';
import { transpose } from '../../src/array/permute.js';
import { embeddedBackend } from '../../src/linalg/backend/embedded/embedded-backend.js';
import { onePassProducts } from '../../src/stats/covariance/one-pass.js';
import { corr, cov } from '../../src/stats/index.js';
import { arrayOf, randomArray } from '../helpers/arrays.js';
import { BACKENDS } from '../helpers/backends.js';
import { epsilonsApart, fromUnits, scaledDeviations, sum, toUnits } from '../helpers/exact.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom } from '../helpers/random.js';

/** Exactly: the covariance of columns i and j, conjugating i, and the product of their standard deviations. */
function exactPair(x, mask, i: number, j: number) {
  const [rows, width] = x.shape;
  const parts = partsOf(x.dtype);
  const shared = [...Array(rows).keys()].filter(
    (row) => !mask || (mask.data[row * width + i] && mask.data[row * width + j]),
  );
  const [a, b, c, d] = [i, j].flatMap((column) =>
    [0, 1].map((part) =>
      scaledDeviations(
        shared.map((row) => (part < parts ? toUnits(x.data[(row * width + column) * parts + part]) : 0n)),
      ),
    ),
  );
  const n = BigInt(shared.length);
  const mean = (term) => (n < 2n ? NaN : fromUnits(sum(shared.map((_, at) => term(at))), n * n * (n - 1n), 2));
  const spread =
    Math.sqrt(mean((at) => a[at] ** 2n + b[at] ** 2n)) * Math.sqrt(mean((at) => c[at] ** 2n + d[at] ** 2n));
  return { value: [mean((at) => a[at] * c[at] + b[at] * d[at]), mean((at) => a[at] * d[at] - b[at] * c[at])], spread };
}

describe.each(BACKENDS)('cov and corr on $name', ({ backend, missing }) => {
  it.skipIf(missing).each(['float64', 'float32', 'complex128', 'int16', 'int64', 'bool'])(
    'match exact arithmetic for %s',
    (dtype) => {
      const random = createRandom();
      const [parts, epsilon] = [partsOf(dtype), isSingle(dtype) ? 2 ** -23 : Number.EPSILON];
      for (const shape of [
        [1, 2],
        [2, 3],
        [6, 4],
        [40, 3],
        [300, 140],
        [9000, 5],
      ]) {
        for (const mask of [undefined, randomArray(random, 'bool', shape)]) {
          const x = randomArray(random, dtype, shape);
          if (dtype === 'float64')
            x.data.set(x.data.map((value, at) => (mask && !mask.data[at] ? NaN : value + 1e8 * (at % shape[1]))));
          const [covariances, correlations] = [cov, corr].map(
            (routine) => withPoisonedMemory(() => routine(x, { mask }, { backend })).data,
          );
          const byRows = cov(transpose(x), { dim: 2, mask: mask && transpose(mask) }, { backend }).data;
          for (let turn = 0; turn < (shape[0] > 1000 ? 2 : 12); turn++) {
            const [i, j] = [random.below(shape[1]), random.below(shape[1])];
            const { value, spread } = exactPair(x, mask, i, j);
            for (let part = 0; part < parts; part++) {
              const at = (i * shape[1] + j) * parts + part;
              expect(epsilonsApart(covariances[at], value[part], spread, epsilon)).toBeLessThan(40);
              expect(epsilonsApart(byRows[at], part ? -value[part] : value[part], spread, epsilon)).toBeLessThan(40);
              expect(epsilonsApart(correlations[at], value[part] / spread, 1, epsilon)).toBeLessThan(40);
            }
          }
          expect(correlations.some((value) => Math.abs(value) > 1)).toBe(false);
        }
      }
    },
  );
});

describe('pairwise deletion', () => {
  it('is not misled by an outlier that the pair does not share', () => {
    const x = arrayOf([1e200, NaN, 1, 2, 2, 4, 3, 6], [4, 2]);
    expect([...cov(x, { skip_nan: true }).data]).toEqual([Infinity, 2, 2, 4]);
    expect([...corr(x, { skip_nan: true }).data]).toEqual([1, 1, 1, 1]);
  });

  it('lets a selected NaN spoil only the pairs that share its observation', () => {
    const x = arrayOf([NaN, 0, 5, 1, 2, 1, 3, 6, 3], [3, 3]);
    const mask = arrayOf([1, 0, 1, 1, 1, 1, 1, 1, 1], [3, 3], 'bool');
    expect([...cov(x, { mask }).data]).toEqual([NaN, 4, NaN, 4, 8, 4, NaN, 4, 4]);
  });
});

it('corr is right at any scale, and NaN for a constant variable', () => {
  const x = arrayOf([1e300, -1e-300, 0.1, 2e300, -2e-300, 0.1, 4e300, -4e-300, 0.1], [3, 3]);
  expect([...corr(x).data]).toEqual([1, expect.closeTo(-1, 15), NaN, expect.closeTo(-1, 15), 1, NaN, NaN, NaN, NaN]);
});

describe('a long table, which is read once if that is safe', () => {
  const rows = 1500;
  const columns = {
    normal: (random) => random.normal(),
    'far from 0': (random) => 1e12 + random.normal(),
    drifting: (random, row) => row + random.normal(),
    periodic: (_, row) => 1e6 + (row % 4),
    'led by an outlier': (random, row) => (row === 0 ? 1e15 : random.normal()),
    'nearly constant': (_, row) => (row === 777 ? 0.1 + 2 ** -56 : 0.1),
    huge: (random) => 1e100 * random.normal(),
    tiny: (random) => 1e-165 * random.normal(),
  };
  const tableOf = (column) => {
    const random = createRandom();
    const values = Array.from({ length: rows }, (_, row) => [
      column(random, row),
      random.normal(),
      1e30 * random.normal(),
    ]);
    return arrayOf(values.flat(), [rows, 3]);
  };

  it.each(Object.keys(columns))(
    'matches exact arithmetic and the two-pass route, with a variable that is %s',
    (kind) => {
      const x = tableOf(columns[kind]);
      // Complex data always takes two passes.
      const twoPass = corr(cast(x, 'complex128', 'x')).data;
      const [covariances, correlations] = [cov, corr].map((routine) => withPoisonedMemory(() => routine(x)).data);
      for (let j = 0; j < 3; j++) {
        expect(epsilonsApart(correlations[j], twoPass[2 * j], 1)).toBeLessThan(40);
        const { value, spread } = exactPair(x, undefined, 0, j);
        if (spread > 0) expect(epsilonsApart(covariances[j], value[0], spread)).toBeLessThan(40);
      }
    },
  );

  it('takes one pass for ordinary and constant variables, and not where it would have to scale', () => {
    const isOnePass = (column) => onePassProducts(tableOf(column), embeddedBackend) !== undefined;
    expect(
      [columns.normal, columns['far from 0'], columns.drifting, columns.periodic, () => 0.1].map(isOnePass),
    ).not.toContain(false);
    expect([columns.huge, columns.tiny].map(isOnePass)).not.toContain(true);
  });

  it.each([0.1, 0, 1e-200, 1e300])('gives a variable that is always %d no covariance, and no correlation', (value) => {
    const x = tableOf(() => value);
    expect([...cov(x).data.slice(0, 3)]).toEqual([0, 0, 0]);
    expect([...corr(x).data.slice(0, 3)]).toEqual([NaN, NaN, NaN]);
  });

  it.each([NaN, Infinity])('lets a stray %d spoil only its own variable', (stray) => {
    const result = cov(tableOf((random, row) => (row === 777 ? stray : random.normal()))).data;
    expect([...result].map(Number.isNaN)).toEqual([true, true, true, true, false, false, true, false, false]);
  });
});
