// Each statistic of a table's columns, held to itself under changes that leave the exact answer as it is.
import { describe, expect, it } from 'vitest';
import { transpose } from '../../src/array/permute.js';
import { take } from '../../src/array/take.js';
import { timesPowerOfTwo } from '../../src/floats.js';
import { stats } from '../../src/index.js';
import { arrayOf, randomArray, scalarOf } from '../helpers/arrays.js';
import { epsilonsApart } from '../helpers/exact.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom } from '../helpers/random.js';

const COLUMNS = 5;
const described = (name) => (x, options) => stats.describe(x, options, (other) => other === name)[name];
const momentOf = (order) => (x, options) => stats.moment(x, { ...options, order });
const uncorrected = (routine) => (x, options) => routine(x, { ...options, corrected: false });

/**
 * `degree` is the power of a column's unit that the result carries. Errors are in epsilons of the result, or if `spread`,
 * of the standard deviation to that power. A `paired` result has an entry for each two columns. `counts` says that
 * repeating the rows changes it.
 */
const STATISTICS = {
  sum: { of: stats.sum, degree: 1, epsilons: 1, complex: true, counts: true },
  mean: { of: stats.mean, degree: 1, epsilons: 1, complex: true },
  var: { of: uncorrected(stats.variance), degree: 2, epsilons: 4, complex: true },
  std: { of: uncorrected(stats.standardDeviation), degree: 1, epsilons: 4, complex: true },
  'third moment': { of: momentOf(3), degree: 3, epsilons: 20, spread: true, complex: true },
  'tenth moment': { of: momentOf(10), degree: 10, epsilons: 20 },
  geometric_mean: { of: stats.geometricMean, degree: 1, epsilons: 4, complex: true },
  median: { of: stats.median, degree: 1, epsilons: 1 },
  quantile: {
    of: (x, options) => stats.quantile(x, { ...options, q: scalarOf(0.3) }),
    degree: 1,
    epsilons: 1,
    counts: true,
  },
  mode: { of: (x, options) => stats.mode(x, options).result, degree: 1, epsilons: 0 },
  max: { of: described('max'), degree: 1, epsilons: 0 },
  "describe's std": { of: described('std'), degree: 1, epsilons: 4, counts: true },
  skewness: { of: described('skewness'), degree: 0, epsilons: 40, spread: true },
  kurtosis: { of: described('kurtosis'), degree: 0, epsilons: 40, spread: true },
  cov: { of: uncorrected(stats.cov), degree: 1, epsilons: 40, spread: true, paired: true, complex: true },
  corr: { of: stats.corr, degree: 0, epsilons: 40, spread: true, paired: true, complex: true },
};
/** Whole numbers below 2^12 stay exact in all of these units. */
const EXPONENTS = [
  -1074, -1070, -1040, -1022, -800, -545, -520, -360, -110, -45, 0, 35, 95, 250, 335, 505, 950, 1003, 1012,
];

describe.each(Object.keys(STATISTICS))('%s', (name) => {
  const { of, degree, epsilons, spread, paired, complex, counts } = STATISTICS[name];
  const random = createRandom(name.length);
  const tables = [7, 60, 530].flatMap((rows) =>
    (complex ? [1, 2] : [1]).map((parts) => {
      const offset = random.pick([1, 3800]);
      const values = Array.from({ length: rows * COLUMNS * parts }, () => offset + random.below(290));
      return arrayOf(values, [rows, COLUMNS], parts === 2 ? 'complex128' : 'float64');
    }),
  );
  const down = (x, options = {}) => withPoisonedMemory(() => of(x, { dim: 1, ...options })).data;

  /** `got` is the statistic of a table like `x`, with each column in units of 2 to its exponent. */
  function expectAsFor(x, got, { exponents = Array(COLUMNS).fill(0), single = false, options = {} } = {}) {
    const expected = down(x, options);
    const deviations = stats.standardDeviation(x, { dim: 1, ...options }).data;
    const parts = expected.length / COLUMNS ** (paired ? 2 : 1);
    expect(got.length).toBe(expected.length);
    expected.forEach((value, at) => {
      const entry = Math.floor(at / parts);
      const columns = paired ? [Math.floor(entry / COLUMNS), entry % COLUMNS] : [entry];
      const inUnits = (size) => timesPowerOfTwo(size, degree * columns.reduce((total, j) => total + exponents[j], 0));
      const scale = spread
        ? columns.reduce((product, j) => product * deviations[j] ** degree, 1)
        : Math.hypot(...expected.subarray(entry * parts, (entry + 1) * parts));
      const apart = single
        ? epsilonsApart(got[at], Math.fround(value), scale, 2 ** -23)
        : epsilonsApart(got[at], inUnits(value), Math.min(inUnits(scale), Number.MAX_VALUE));
      expect(apart, `${x.dtype} [${x.shape}], entry ${entry}, units ${exponents}`).toBeLessThanOrEqual(
        single ? 1 : epsilons,
      );
    });
  }

  it('follows a change of unit, to the ends of the range', () => {
    for (const x of tables) {
      const parts = x.data.length / x.shape[0] / COLUMNS;
      const mixed = Array.from({ length: 4 }, () => Array.from({ length: COLUMNS }, () => random.pick(EXPONENTS)));
      for (const exponents of [...EXPONENTS.map((exponent) => Array(COLUMNS).fill(exponent)), ...mixed]) {
        const data = x.data.map((value, at) => value * 2 ** exponents[Math.floor(at / parts) % COLUMNS]);
        const options = x.shape[0] > 7 && random.below(2) ? { mask: randomArray(random, 'bool', x.shape) } : {};
        expectAsFor(x, down({ ...x, data }, options), { exponents, options });
      }
    }
  });

  it('is the same for rows in any order, and along either dimension', () => {
    for (const x of tables) {
      const keys = random.normals(x.shape[0]);
      const order = Int32Array.from(keys.keys()).sort((i, j) => keys[i] - keys[j]);
      expectAsFor(x, down(take(x, order, 0)));
      // Along rows, the other variable of a pair is the conjugated one.
      const across = of(transpose(x), { dim: 2 });
      expectAsFor(x, (paired ? transpose(across) : across).data);
    }
  });

  it.skipIf(counts)('is the same when the rows are repeated, in turn or in runs', () => {
    for (const x of tables.filter(({ shape }) => shape[0] === 7)) {
      const repeats = paired ? 30_000 : 3000;
      const places = new Int32Array(7 * repeats);
      expectAsFor(
        x,
        down(
          take(
            x,
            places.map((_, at) => at % 7),
            0,
          ),
        ),
      );
      expectAsFor(
        x,
        down(
          take(
            x,
            places.map((_, at) => at / repeats),
            0,
          ),
        ),
      );
    }
  });

  it('is that of the widened copy, for singles and integers', () => {
    for (const x of tables) {
      const isReal = x.dtype === 'float64';
      for (const unit of [2 ** -140, 1, 2 ** 115]) {
        const wide = { ...x, data: x.data.map((value) => value * unit) };
        expectAsFor(wide, down(arrayOf(wide.data, x.shape, isReal ? 'float32' : 'complex64')), { single: true });
      }
      for (const dtype of isReal ? ['int16', 'uint32', 'int64'] : [])
        expectAsFor(x, Float64Array.from(down(arrayOf(x.data, x.shape, dtype)), Number));
    }
  });

  it('is blind to rows that are masked or skipped, whatever they hold', () => {
    for (const x of tables) {
      const rows = Array.from({ length: x.shape[0] }, (_, row) => (random.below(3) ? [row] : [-1, row])).flat();
      const padded = take(x, Int32Array.from(rows, Math.abs), 0);
      const width = padded.data.length / rows.length;
      const filled = (junk) => ({
        ...padded,
        data: padded.data.map((value, at) => (rows[Math.floor(at / width)] < 0 ? random.pick(junk) : value)),
      });
      const mask = arrayOf(
        rows.flatMap((row) => Array(COLUMNS).fill(row >= 0)),
        padded.shape,
        'bool',
      );
      expectAsFor(x, down(filled([NaN, Infinity, -Number.MAX_VALUE, 0, 5e-324]), { mask }));
      expectAsFor(x, down(filled([NaN]), { skip_nan: true }));
    }
  });
});
