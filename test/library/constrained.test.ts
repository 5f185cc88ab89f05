import { describe, expect, it } from 'vitest';
import { linalg } from '../../src/index.js';
import { arrayOf } from '../helpers/arrays.js';
import { BACKENDS } from '../helpers/backends.js';
import { epsilonsApart } from '../helpers/exact.js';
import { Dense, epsilonOf, FLOAT_TYPES, gaussian, integers, spaced, withSpectrum } from '../helpers/matrices.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom, type Random } from '../helpers/random.js';
import { exactConstrained } from './oracles.js';
import { errorOf, held, itemOf, rounds, stackOf, units } from './support.js';

const DOUBLES = ['float64', 'complex128'];

/** From as few rows as determine the solution, and from one constraint to as many as there are unknowns. */
function sizes(random: Random) {
  const n = 1 + random.below(6);
  const p = 1 + random.below(n);
  return { n, p, m: Math.max(n - p, 1) + random.pick([0, 1, 5, 25]) };
}

describe.each(BACKENDS)('constrained_lstsq on the $name backend', ({ backend, missing }) => {
  const test = it.skipIf(missing);
  const fit = (problem: Dense[], dtype = 'float64') => {
    const [a, b, c, d] = problem.map((matrix) => matrix.toArray(dtype));
    const { result, residual } = withPoisonedMemory(() => linalg.constrainedLstsq(a, b, c, d, {}, { backend }));
    expect(result.dtype).toBe(dtype);
    return { x: Dense.of(result), residuals: residual.data };
  };

  test.each(FLOAT_TYPES)('rounds the exact solution, in %s', (dtype) => {
    const random = createRandom(1);
    for (const round of rounds(10)) {
      const [{ m, n, p }, sides] = [sizes(random), 1 + (round % 2)];
      const spread = (rows: number) => {
        const s = spaced(Math.min(rows, n), epsilonOf(dtype) ** random.pick([0, 0.2, 0.4]));
        return withSpectrum(random, rows, n, s, dtype).a;
      };
      const problem = [spread(m), gaussian(random, m, sides, dtype), spread(p), gaussian(random, p, sides, dtype)].map(
        (matrix) => held(matrix, dtype),
      );
      const [got, exact] = [fit(problem, dtype), exactConstrained(...problem)];
      expect(errorOf(got.x, exact.x, dtype)).toBeLessThan(2);
      for (const [j, norm] of exact.residuals.entries())
        expect(epsilonsApart(got.residuals[j], norm, norm + 1, epsilonOf(dtype))).toBeLessThan(8);
    }
  });

  test.each(DOUBLES)('does not depend on the units of unknowns, constraints or data, in %s', (dtype) => {
    const random = createRandom(2);
    for (const _ of rounds(16)) {
      const { m, n, p } = sizes(random);
      const [a, b, c, d] = [
        [m, n],
        [m, 1],
        [p, n],
        [p, 1],
      ].map(([rows, columns]) => gaussian(random, rows, columns, dtype));
      const most = random.pick([10, 40, 300]);
      const [columns, rows, [whole, side]] = [units(random, n, most), units(random, p, most), units(random, 2, most)];
      const scaled = [
        a.scaled((_, j) => whole * columns[j]),
        b.scaled(whole * side),
        c.scaled((i, j) => rows[i] * columns[j]),
        d.scaled((i) => rows[i] * side),
      ];
      const x = fit(scaled, dtype).x.scaled((j) => columns[j] / side);
      expect(errorOf(x, exactConstrained(a, b, c, d).x)).toBeLessThan(2);
    }
  });

  test('finds unknowns that only the constraints mention, in any units', () => {
    const random = createRandom(3);
    for (const _ of rounds(16)) {
      const { m, n, p } = sizes(random);
      const absent = 1 + random.below(p);
      const [a, b, c, d] = [
        [m, n],
        [m, 1],
        [p, n],
        [p, 1],
      ].map(([rows, columns]) => gaussian(random, rows, columns, 'float64'));
      const hollow = a.scaled((_, j) => Number(j >= absent));
      const [columns, rows] = [units(random, n, 100), units(random, p, 100)];
      const scaled = [
        hollow.scaled((_, j) => columns[j]),
        b,
        c.scaled((i, j) => rows[i] * columns[j]),
        d.scaled((i) => rows[i]),
      ];
      const x = fit(scaled).x.scaled((j) => columns[j]);
      expect(errorOf(x, exactConstrained(hollow, b, c, d).x)).toBeLessThan(2);
    }
  });

  test('meets plain constraints on a polynomial whose columns differ widely', () => {
    const random = createRandom(4);
    for (const _ of rounds(8)) {
      const [n, reach] = [3 + random.below(3), 10 ** random.below(7)];
      const p = 1 + random.below(n - 1);
      const a = new Dense(30, n, (i, j) => ((i * reach) / 30) ** j);
      const problem = [
        a,
        ...[
          [30, 1],
          [p, n],
          [p, 1],
        ].map(([rows, columns]) => gaussian(random, rows, columns, 'float64')),
      ];
      expect(errorOf(fit(problem).x, exactConstrained(...problem).x), `${n} ${p} ${reach}`).toBeLessThan(2);
    }
  });

  test.each(FLOAT_TYPES)('refuses dependent constraints and an open solution, in %s', (dtype) => {
    const random = createRandom(5);
    for (const _ of rounds(6)) {
      const [m, n] = [20, 3 + random.below(4)];
      const p = 2 + random.below(n - 2);
      const draw = (rows: number, columns: number) => gaussian(random, rows, columns, dtype);
      const ofRank = (rows: number, span: Dense) => draw(rows, span.m).times(span);
      const [b, d, span] = [draw(m, 1), draw(p, 1), draw(n - 1, n)];
      expect(() => fit([draw(m, n), b, ofRank(p, draw(p - 1, n)), d], dtype)).toThrow(/c does not have full row rank/);
      expect(() => fit([ofRank(m, span), b, ofRank(p, span), d], dtype)).toThrow(/not unique/);
      expect(() => fit([draw(m, n), b, draw(n + 1, n), draw(n + 1, 1)], dtype)).toThrow(/full row rank/);
      expect(() => fit([draw(1, n), draw(1, 1), draw(1, n), draw(1, 1)], dtype)).toThrow(/not unique/);
    }
  });

  test('gives an exact 0 for an unknown that is held to it', () => {
    const random = createRandom(7);
    for (const _ of rounds(8)) {
      const [a, b] = [gaussian(random, 20, 4, 'float64'), gaussian(random, 20, 1, 'float64')];
      expect(fit([a, b, new Dense(1, 4, (_, j) => Number(j === 2)), new Dense(1, 1)]).x.re[2]).toBe(0);
    }
  });

  test('shares a problem among a stack of constraints, and marks those that fail', () => {
    const random = createRandom(6);
    const [a, b, d] = [
      [20, 4],
      [20, 1],
      [2, 1],
    ].map(([rows, columns]) => gaussian(random, rows, columns, 'float64'));
    const items = [0, 1, 2, 3].map(() => integers(random, 2, 4, 'complex128'));
    items[1] = items[1].scaled((i) => i);
    items[2].re[3] = Infinity;
    const args = [a.toArray('float64'), arrayOf(b.re), stackOf(items, 'complex128'), arrayOf(d.re)];
    const { result, state } = linalg.constrainedLstsq(...args, { on_error: 'nan' }, { backend });
    expect([...state.data]).toEqual([0, -2, -1, 0]);
    for (const at of [0, 3])
      expect(errorOf(itemOf(result, at), exactConstrained(a, b, items[at], d).x)).toBeLessThan(2);
    expect(itemOf(result, 1).re.every(Number.isNaN)).toBe(true);
  });
});
