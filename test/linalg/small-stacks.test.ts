// The kernel takes two real matrices at a time, a window of them at a time, and leaves some to the general route.
import { describe, expect, it } from 'vitest';
import { linalg } from '../../src/index.js';
import { arrayOf, firstDifference } from '../helpers/arrays.js';
import { Dense, gaussian, KINDS, residual, spaced, withSpectrum } from '../helpers/matrices.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom } from '../helpers/random.js';

const SQUARES = [
  [1, 1],
  [2, 2],
  [5, 5],
  [9, 9],
];
const OBLONGS = [...SQUARES, [7, 3], [3, 7], [1, 6]];
const gram = (a: Dense) => a.times(a.adjoint);

/** Each routine's shapes, and its arguments from a matrix and a right-hand side. */
const CALLS = {
  solve: [SQUARES, (a, b) => [a, b]],
  solveChol: [SQUARES, (a, b) => [gram(a), b]],
  inv: [SQUARES, (a) => [a]],
  det: [SQUARES, (a) => [a]],
  cholesky: [SQUARES, (a) => [gram(a)]],
  eigh: [SQUARES, (a) => [a]],
  pinv: [OBLONGS, (a) => [a]],
  lstsq: [OBLONGS, (a, b) => [a, b]],
  qr: [OBLONGS, (a) => [a]],
  svd: [OBLONGS, (a) => [a]],
  matmul: [OBLONGS, (a, b) => [a.adjoint, b]],
};

function stacked(items) {
  const [{ dtype, shape, data: first }] = items;
  const data = new first.constructor(items.length * first.length);
  for (const [at, item] of items.entries()) data.set(item.data, at * first.length);
  return { dtype, shape: [items.length, ...shape], data };
}

describe.each(['float64', 'complex128'])('%s', (dtype) => {
  it.each(Object.keys(CALLS))('%s gives a matrix the same bits alone and among any neighbours', (name) => {
    const random = createRandom();
    const [shapes, argumentsOf] = CALLS[name];
    const kinds = [...Object.values(KINDS), gaussian, gaussian, (_, m, n) => new Dense(m, n, () => NaN)];
    const options = { on_error: 'nan' };
    for (const [m, n] of shapes) {
      const calls = kinds.map((make) =>
        argumentsOf(make(random, m, n, dtype), gaussian(random, m, 2, dtype)).map((each) => each.toArray(dtype)),
      );
      const alone = calls.map((arrays) => linalg[name](...arrays, options));
      // An odd count, which at the largest order fills several windows.
      const picks = Array.from({ length: m === 9 ? 251 : 51 }, () => random.below(kinds.length));
      const stacks = calls[0].map((_, slot) => stacked(picks.map((pick) => calls[pick][slot])));
      const found = withPoisonedMemory(() => linalg[name](...stacks, options));
      for (const key in found) {
        const expected = stacked(picks.map((pick) => alone[pick][key])).data;
        const unsigned = [found[key].data, expected].map((data) => data.map((value) => value + 0));
        expect(firstDifference(...unsigned), `${key}, ${m} x ${n}`).toBe(-1);
      }
    }
  });

  it('inverts, multiplies and takes determinants at odd and even orders, up to the largest and past it', () => {
    const random = createRandom();
    for (const n of [4, 5, 12, 13, 27, 40, 41, 48, 49]) {
      const s = spaced(n, 0.01);
      const { a, inverse } = withSpectrum(random, n, n, s, dtype);
      const [array, other] = [a.toArray(dtype), inverse.toArray(dtype)];
      for (const name of ['inv', 'pinv'])
        expect(residual(Dense.of(linalg[name](array).result), inverse, dtype), `${name} ${n}`).toBeLessThan(20);
      expect(residual(Dense.of(linalg.matmul(array, other).result), Dense.identity(n), dtype), `${n}`).toBeLessThan(20);
      const [found, ofInverse] = [linalg.det(array), linalg.det(other)];
      expect(found.log_abs.data[0], `${n}`).toBeCloseTo(
        s.reduce((sum, value) => sum + Math.log(value), 0),
        11,
      );
      expect(Dense.of(found.sign).times(Dense.of(ofInverse.sign)).re[0], `${n}`).toBeCloseTo(1, 11);
    }
  });
});

it('broadcasts both operands across windows', () => {
  const factors = Array.from({ length: 150 }, (_, at) => at + 1);
  const { result } = linalg.solve(arrayOf(factors, [150, 1, 1, 1]), arrayOf(factors, [1, 150, 1, 1]));
  expect(
    firstDifference(
      result.data,
      factors.flatMap((a) => factors.map((b) => b / a)),
    ),
  ).toBe(-1);
});

it('gives matrices of integers their exact determinants, up to the largest that a double holds', () => {
  const random = createRandom();
  const expand = (rows: bigint[][]): bigint =>
    rows.reduce(
      (sum, [first], i) => sum + (i % 2 ? -first : first) * expand(rows.toSpliced(i, 1).map((row) => row.slice(1))),
      rows.length ? 0n : 1n,
    );
  for (let trial = 0; trial < 600; trial++) {
    const n = 2 + (trial % 4);
    const reach = Math.floor(2 ** ((30 + 20 * random.uniform()) / n));
    const rows = Array.from({ length: n }, () => Array.from({ length: n }, () => random.below(2 * reach) - reach));
    const expected = Number(expand(rows.map((row) => row.map(BigInt))));
    if (Number.isSafeInteger(expected)) expect(linalg.det(arrayOf(rows.flat(), [n, n])).result.data[0]).toBe(expected);
  }
});
