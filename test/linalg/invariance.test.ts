// What mathematics leaves unchanged, each routine must: under exact changes of unit, order and type.
import { describe, expect, it } from 'vitest';
import { isComplex } from '../../src/array/dtype.js';
import { linalg } from '../../src/index.js';
import { arrayOf } from '../helpers/arrays.js';
import { BACKENDS } from '../helpers/backends.js';
import { Dense, gaussian, integers, shuffled, spaced, withSpectrum } from '../helpers/matrices.js';
import { createRandom } from '../helpers/random.js';

const SQUARES = [
  [1, 1],
  [3, 3],
  [9, 9],
  [35, 35],
];
const OBLONGS = [...SQUARES, [7, 3], [3, 7], [700, 4], [4, 700]];

/** For each routine, the power of a's unit and of b's that each output carries. */
const ROUTINES = {
  solve: { shapes: SQUARES, powers: { result: [-1, 1], rcond: [0, 0] } },
  lstsq: { shapes: OBLONGS, powers: { result: [-1, 1], rank: [0, 0] } },
  inv: { shapes: SQUARES, powers: { result: [-1] } },
  pinv: { shapes: OBLONGS, powers: { result: [-1], rank: [0] } },
  det: { shapes: SQUARES, powers: { sign: [0] } },
  cholesky: { shapes: SQUARES, powers: { result: [0.5] }, definite: true },
  eigh: { shapes: SQUARES, powers: { values: [1] }, definite: true },
  qr: { shapes: OBLONGS, powers: { q: [0], r: [1] } },
  svdvals: { shapes: OBLONGS, powers: { s: [1] } },
  mnorm: { shapes: OBLONGS, powers: { result: [1] } },
  norm: { shapes: OBLONGS, powers: { result: [1] } },
};

const gap = (got: Dense, expected: Dense) => got.minus(expected).norm / (expected.norm || 1);
const rounded = (a: Dense, dtype) => Dense.of(a.toArray(isComplex(dtype) ? 'complex64' : 'float32'));
const unitsOf = (random, count, reach) => Array.from({ length: count }, () => 2 ** (random.below(2 * reach) - reach));

describe.each(BACKENDS)('$name', ({ backend, missing }) => {
  describe.skipIf(missing).each(['float64', 'complex128'])('%s', (dtype) => {
    const random = createRandom();
    const sound = (m, n) => withSpectrum(random, m, n, spaced(Math.min(m, n), 0.1), dtype).a;
    const call = (name, matrices, options = {}, type = dtype): Record<string, Dense> => {
      const outputs = linalg[name](...matrices.map((each) => each.toArray(type)), options, { backend });
      return Object.fromEntries(Object.entries(outputs).map(([key, output]) => [key, Dense.of(output)]));
    };

    it.each(Object.keys(ROUTINES))('%s follows the unit of the whole, and single data as its widened copy', (name) => {
      const { shapes, powers, definite } = ROUTINES[name];
      for (const [m, n] of shapes) {
        const root = sound(m, n);
        const given = [definite ? root.times(root.adjoint) : root, gaussian(random, m, 2, dtype)]
          .slice(0, Object.values(powers)[0].length)
          .map((each) => rounded(each, dtype));
        const plain = call(name, given);
        for (const shifts of [
          [-980, -960],
          [1018, 1000],
          [-540, 0],
          [520, 0],
          [-270, 260],
          [170, -170],
          [-90, 850],
          [0, -980],
        ]) {
          const found = call(
            name,
            given.map((each, at) => each.scaled(2 ** shifts[at])),
          );
          for (const [key, [ofA, ofB = 0]] of Object.entries(powers)) {
            const back = found[key].scaled(2 ** -(ofA * shifts[0] + ofB * shifts[1]));
            if (key !== 'rcond' || n <= 16)
              expect(gap(back, plain[key]), `${key}, ${m} x ${n}, ${shifts}`).toBeLessThan(1e-13);
          }
        }
        const single = call(name, given, {}, isComplex(dtype) ? 'complex64' : 'float32');
        for (const key in plain) expect(gap(single[key], plain[key]), `${key}, ${m} x ${n}`).toBeLessThan(2 ** -23);
      }
    });

    it('fits, inverses and singular values follow the order of rows and columns, and repeated rows', () => {
      for (const [m, n] of OBLONGS) {
        for (const rank of new Set([Math.min(m, n), Math.ceil(Math.min(m, n) / 2)])) {
          const { a } = withSpectrum(random, m, n, spaced(rank, 0.1), dtype);
          const b = gaussian(random, m, 1, dtype);
          const [rows, columns] = [shuffled(random, 4 * m).map((i) => i % m), shuffled(random, n)];
          const pick = (from: Dense, down, across) =>
            new Dense(down.length, across.length, (i, j) => from.at(down[i], across[j]));
          const [moved, what] = [pick(a, rows, columns), `${m} x ${n} of rank ${rank}`];
          const cond = 1e-10;
          const [fit, other] = [call('lstsq', [a, b], { cond }), call('lstsq', [moved, pick(b, rows, [0])], { cond })];
          expect(gap(other.result, pick(fit.result, columns, [0])), what).toBeLessThan(1e-12);
          expect([fit.rank.re[0], other.rank.re[0], other.residual.re[0]], what).toEqual([
            rank,
            rank,
            expect.closeTo(2 * fit.residual.re[0], 11),
          ]);
          const inverse = pick(call('pinv', [a], { rtol: cond }).result, columns, rows).scaled(1 / 4);
          expect(gap(call('pinv', [moved], { rtol: cond }).result, inverse), what).toBeLessThan(1e-13);
          const [s, doubled] = [a, moved].map((each) => call('svdvals', [each]).s);
          expect(gap(new Dense(s.m, 1, (i) => doubled.re[i] / 2), s), what).toBeLessThan(1e-13);
        }
      }
    });

    it('lstsq and qr follow the unit of each column, and cholesky that of each variable', () => {
      for (const [m, n] of OBLONGS.filter(([m, n]) => m >= n)) {
        for (const reach of [20, 150, 450]) {
          const [a, b, units] = [sound(m, n), gaussian(random, m, 1, dtype), unitsOf(random, n, reach)];
          const [changed, what] = [a.scaled((_, j) => units[j]), `${m} x ${n}, ${reach}`];
          expect(
            gap(
              call('lstsq', [changed, b]).result.scaled((i) => units[i]),
              call('lstsq', [a, b]).result,
            ),
            what,
          ).toBeLessThan(1e-15);
          expect(
            gap(
              call('qr', [changed]).r.scaled((_, j) => 1 / units[j]),
              call('qr', [a]).r,
            ),
            what,
          ).toBeLessThan(1e-13);
          const gram = a.adjoint.times(a);
          const factor = call('cholesky', [gram.scaled((i, j) => units[i] * units[j])]).result;
          expect(
            gap(
              factor.scaled((i) => 1 / units[i]),
              call('cholesky', [gram]).result,
            ),
            what,
          ).toBeLessThan(1e-13);
        }
      }
    });

    it('equations that can all be met are met, in any units that leave each above rounding', () => {
      for (const [m, n] of OBLONGS.filter(([m, n]) => m <= n)) {
        for (const reach of [5, 16]) {
          const [a, b, units] = [sound(m, n), gaussian(random, m, 1, dtype), unitsOf(random, m, reach)];
          const found = call(
            'lstsq',
            [a, b].map((each) => each.scaled((i) => units[i])),
          );
          expect(found.rank.re[0], `${m} x ${n}, ${reach}`).toBe(m);
          expect(gap(found.result, call('lstsq', [a, b]).result), `${m} x ${n}, ${reach}`).toBeLessThan(1e-15);
        }
      }
    });

    it('inv keeps its digits in any units, and leaves a small residual on both sides', () => {
      for (const n of [3, 5, 8, 14, 14, 33]) {
        for (const reach of [6, 15, 30, 100]) {
          const [order, rows, columns] = [shuffled(random, n), unitsOf(random, n, reach), unitsOf(random, n, reach)];
          const core = new Dense(n, n, (i, j) => (order[i] === j ? 4 : Number(random.below(n) < 2) * random.uniform()));
          const found = call('inv', [core.scaled((i, j) => rows[i] * columns[j])]).result.scaled(
            (i, j) => columns[i] * rows[j],
          );
          expect(gap(found.times(core), Dense.identity(n)), `${n}, ${reach}`).toBeLessThan(100 * Number.EPSILON);
        }
        for (const [name, least] of [
          ['inv', 1e-4],
          ['pinv', 1e-11],
        ]) {
          const { a } = withSpectrum(
            random,
            n,
            n,
            Array.from({ length: n }, (_, at) => (at ? least : 1)),
            dtype,
          );
          const x = call(name, [a]).result;
          for (const unit of [a.times(x), x.times(a)])
            expect(unit.minus(Dense.identity(n)).norm / x.norm, `${name} ${n}`).toBeLessThan(20 * Number.EPSILON);
        }
      }
    });

    it('solve keeps its digits in any units with too many right-hand sides to refine', () => {
      const n = 45;
      for (const reach of [8, 12, 16, 24, 100]) {
        const [order, rows, columns] = [shuffled(random, n), unitsOf(random, n, reach), unitsOf(random, n, reach)];
        const core = new Dense(n, n, (i, j) => (order[i] === j ? 3 : Number(j === order[i] + 1 || j === order[i] - 2)));
        const x = integers(random, n, 40, dtype);
        const found = call('solve', [
          core.scaled((i, j) => rows[i] * columns[j]),
          core.times(x).scaled((i) => rows[i]),
        ]);
        expect(
          gap(
            found.result.scaled((i) => columns[i]),
            x,
          ),
          `${reach}`,
        ).toBeLessThan(1e-12);
      }
    });
  });
});

it('lstsq takes a row of rounding for no equation, as in the triangle of a deficient matrix', () => {
  const { result, rank } = linalg.lstsq(arrayOf([1, 1, 0, 1e-17], [2, 2]), arrayOf([2, 1]));
  expect([...rank.data, ...result.data]).toEqual([1, expect.closeTo(1, 14), expect.closeTo(1, 14)]);
});

it('det of small integers stays exact in any units, 0 included', () => {
  const random = createRandom();
  for (let trial = 0; trial < 60; trial++) {
    const n = 2 + random.below(4);
    const inner = n - (trial % 2);
    const core =
      trial % 2
        ? integers(random, n, inner, 'float64').times(
            integers(random, inner, n, 'float64').scaled(() => random.below(2)),
          )
        : integers(random, n, n, 'float64');
    const [rows, columns] = [0, 1].map(() => unitsOf(random, n, 1 + trial));
    const unit = [...rows, ...columns].reduce((product, each) => product * each);
    const [found, plain] = [core.scaled((i, j) => rows[i] * columns[j]), core].map(
      (a) => linalg.det(a.toArray('float64')).result.data[0],
    );
    if (trial % 2) expect([found, plain], `${core.re}`).toEqual([0, 0]);
    else expect(Math.abs(found / unit - plain)).toBeLessThanOrEqual(1e-12 * Math.abs(plain));
  }
  expect(linalg.det(arrayOf([0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5], [3, 3])).result.data[0]).toBe(0);
});

it('det of a small matrix that is nearly singular has every digit, and its sign', () => {
  const determinant = (a: Dense) => linalg.det(a.toArray('float64')).result.data[0];
  expect(determinant(new Dense(2, 2, (i, j) => 1e10 + j - i))).toBe(1);
  const random = createRandom();
  for (let trial = 0; trial < 50; trial++) {
    const n = 2 + random.below(5);
    const [a, order] = [gaussian(random, n, n, 'float64'), shuffled(random, n)];
    const repeated = new Dense(n, n, (i, j) => a.at(Math.max(order[i], 1), j));
    expect([determinant(repeated), determinant(repeated.adjoint)]).toEqual([0, 0]);
    // Twice the signed area between a point and a line through (12, 12) and (24, 24).
    const [x, y] = [0, 1].map(() => 0.5 + random.below(9) * 2 ** -53);
    expect(determinant(Dense.of(arrayOf([x, y, 1, 12, 12, 1, 24, 24, 1], [3, 3])))).toBe(12 * (y - x));
  }
});
