import { describe, expect, test } from 'vitest';
import { linalg } from '../../src/quad/index.js';
import { BACKENDS } from '../helpers/backends.js';
import { createRandom } from '../helpers/random.js';
import { wordsOf } from './exact.js';
import {
  adjoint,
  diagonal,
  eliminate,
  expectWithin,
  identity,
  integers,
  inverse,
  norm,
  ONE,
  product,
  pseudoInverse,
  randomQuads,
  read,
  scaled,
  written,
} from './fixed.js';

const matrixOf = (m: number, n: number, entry: (i: number, j: number) => number | bigint) =>
  integers(Array.from({ length: m }, (_, i) => Array.from({ length: n }, (_, j) => entry(i, j))));

// From order 16 products are cut into doubles, and from 32 factorisations are halved.
describe.each(BACKENDS)('products on the $name backend', ({ backend, missing }) => {
  test.skipIf(missing).each([
    [17, 40, 19, false],
    [16, 17, 18, true],
    [16, 700, 16, false],
  ])('%i x %i x %i, complex: %s', (m, k, n, complex) => {
    const random = createRandom(k);
    const [a, b] = [randomQuads(random, [m, k], complex), randomQuads(random, [k, n], complex)];
    expectWithin(0.5, linalg.matmul(a, b, {}, { backend }).result, product(read(a), read(b)));
  });

  test.skipIf(missing).each([10, 40, 90, 7000])('keep every entry when sizes spread over 2^%i', (spread) => {
    const random = createRandom(spread);
    const [rows, inner, columns] = [0, 1, 2].map(() => Array.from({ length: 20 }, () => random.below(spread)));
    const [a, b] = [0, 1].map(() => randomQuads(random, [20, 20]));
    const left = scaled(a, (i, j) => rows[i] + inner[j]);
    const right = scaled(b, (i, j) => -inner[i] - columns[j]);
    const { result } = linalg.matmul(left, right, {}, { backend });
    expectWithin(
      0.5,
      scaled(result, (i, j) => columns[j] - rows[i]),
      product(read(a), read(b)),
    );
  });

  test.skipIf(missing)('keep a tiny entry that stands among large ones', () => {
    const a = scaled(randomQuads(createRandom(1), [20, 20]), (i, j) => (i === 3 && j === 5 ? -9000 : 0));
    const { result } = linalg.matmul(a, written(identity(20)), {}, { backend });
    expect(wordsOf(result.data)).toEqual(wordsOf(a.data));
  });
});

describe.each([
  [1, false],
  [5, true],
  [36, false],
  [33, true],
])('order %i, complex: %s', (n, complex) => {
  const random = createRandom(n);
  const [a, b] = [randomQuads(random, [n, n], complex), randomQuads(random, [n, 2], complex)];
  const [A, B] = [a, b].map(read);

  test('square systems, in any units', () => {
    const { x: X, determinant } = eliminate(A, identity(n));
    // The working form has 15 bits to spare.
    const room = 0.5 + (norm(A) * norm(X)) / 2 ** 10;
    expectWithin(room, linalg.pinv(a).result, X);
    expectWithin(room, linalg.det(a).result, determinant);
    for (const spread of [1, 7000]) {
      const [rows, columns] = [0, 1].map(() => Array.from({ length: n }, () => random.below(spread)));
      const other = scaled(a, (i, j) => rows[i] - columns[j]);
      const solution = linalg.solve(
        other,
        scaled(b, (i) => rows[i]),
      ).result;
      expectWithin(
        0.51,
        scaled(solution, (i) => -columns[i]),
        product(X, B),
      );
      expectWithin(
        room,
        scaled(linalg.inv(other).result, (i, j) => rows[j] - columns[i]),
        X,
      );
    }
  });

  test('Hermitian matrices', () => {
    const h = written(product(A, adjoint(A)), complex);
    const H = read(h);
    const factor = read(linalg.cholesky(h).result);
    expectWithin(2, product(factor, adjoint(factor)), H);
    expectWithin(0.51, linalg.solveChol(h, b).result, eliminate(H, B).x);
    const { values, vectors } = linalg.eigh(h);
    expectWithin(2, product(read(vectors), diagonal(read(values)), adjoint(read(vectors))), H);
    expectWithin(2, product(adjoint(read(vectors)), read(vectors)), identity(n));
  });

  test('eig', () => {
    const { values, vectors } = linalg.eig(a);
    expectWithin(2, product(read(vectors), diagonal(read(values))), product(A, read(vectors)));
  });
});

describe.each([
  [7, 3, true],
  [3, 7, false],
  [56, 35, false],
  [17, 40, true],
])('%i x %i, complex: %s', (m, n, complex) => {
  const random = createRandom(m);
  const [a, b] = [randomQuads(random, [m, n], complex), randomQuads(random, [m, 1], complex)];
  const [A, B] = [a, b].map(read);

  test('svd and qr', () => {
    const { u, s, vt } = linalg.svd(a);
    expectWithin(2, product(read(u), diagonal(read(s), m, n), read(vt)), A);
    for (const factor of [u, vt].map(read)) expectWithin(2, product(factor, adjoint(factor)), identity(factor.length));
    for (const pivot of [false, true]) {
      const { q, r, pivots } = linalg.qr(a, { pivot });
      const ordered = A.map((row) => row.map((_, j) => row[pivots ? pivots.data[j] - 1 : j]));
      expectWithin(2, product(read(q), read(r)), ordered);
      expectWithin(2, product(adjoint(read(q)), read(q)), identity(Math.min(m, n)));
    }
  });

  test('pinv and lstsq', () => {
    const X = pseudoInverse(A);
    expectWithin(0.6, linalg.pinv(a).result, X);
    expectWithin(0.6, linalg.lstsq(a, b).result, product(X, B));
  });
});

test('a Hilbert matrix of order 16 is inverted, and one of order 30 refused', () => {
  const hilbert = (n: number) => matrixOf(n, n, (i, j) => 9690712164777231700912800n / BigInt(i + j + 1));
  const H = hilbert(16);
  const exact = product(inverse(H), diagonal(matrixOf(16, 1, () => 2n ** 80n)));
  for (const routine of [linalg.inv, linalg.pinv]) {
    const got = scaled(routine(written(H)).result, () => 80);
    // The condition number is 2e22.
    expectWithin(2e22 / 2 ** 12, got, exact);
  }
  expect(() => linalg.inv(written(hilbert(30)))).toThrow(/singular/);
});

test('growth in the elimination costs no digits', () => {
  const A = matrixOf(130, 130, (i, j) => (i === j || j === 129 ? 3 : -3 * +(i > j)));
  const x = randomQuads(createRandom(1), [130, 1]);
  const X = read(linalg.inv(written(A)).result);
  expectWithin(4, product(X, product(A, read(x))), read(x));
});

test('a huge column, or a tiny corner, misleads nothing', () => {
  const big = 10n ** 40n;
  const solution = linalg.solve(
    written(
      integers([
        [1, 0, big],
        [0, 1, big],
        [1, 1, 0],
      ]),
    ),
    written(integers([[4], [5], [3]])),
  );
  expectWithin(1, solution.result, integers([[1], [2], [0]]).with(2, [[(3n * ONE) / big, 0n]]));
  const design = written(integers([1n, 2n, 4n].map((k) => [1, k * big, k * big])));
  const { rank, residual } = linalg.lstsq(design, written(integers([[1], [2], [3]])));
  expect(rank.data[0]).toBe(2);
  expectWithin(2, product(read(residual), read(residual)), [[[ONE / 14n, 0n]]]);

  const a = scaled(
    written(
      integers([
        [1, 1],
        [1, 0],
      ]),
    ),
    (i, j) => (j > i ? -230 : 0),
  );
  const { values, vectors } = linalg.eig(a);
  expectWithin(2, product(read(a), read(vectors)), product(read(vectors), diagonal(read(values))));
  const uneven = scaled(
    written(
      integers([
        [1, 1],
        [1, 1],
      ]),
    ),
    (i, j) => 16_000 * (j - i),
  );
  expectWithin(
    1,
    read(linalg.eig(uneven).values).sort(([[x]], [[y]]) => Number(x - y)),
    integers([[0], [2]]),
  );
});

test('rank is judged by this epsilon, or by rtol', () => {
  const a = scaled(written(matrixOf(3, 3, (i, j) => +(i === j))), (i) => [0, -100, -115][i]);
  const ranks = [undefined, 1e-20, 0].map((rtol) => linalg.pinv(a, { rtol }).rank.data[0]);
  expect(ranks).toEqual([2, 1, 3]);
});

test('the shortest solution of a deficient system, with columns in any units', () => {
  const random = createRandom(2);
  for (const spread of [1, 40]) {
    const L = matrixOf(9, 3, (i, j) => (i + 1) ** j);
    const U = matrixOf(3, 6, (i, j) => (j + 1) ** i);
    const units = diagonal(matrixOf(6, 1, () => 2 ** random.below(spread)));
    const [a, b] = [written(product(L, U, units)), randomQuads(random, [9, 1])];
    const { result, rank } = linalg.lstsq(a, b);
    expect(rank.data[0]).toBe(3);
    expectWithin(4, result, product(pseudoInverse(product(U, units)), pseudoInverse(L), read(b)));
  }
});

test('light rows settle what heavy ones leave open', () => {
  const random = createRandom(3);
  const [a, b] = [randomQuads(random, [7, 4]), randomQuads(random, [7, 1])];
  const weights = matrixOf(7, 1, (i) => (i % 4 === 2 ? 3n << 150n : i + 1));
  const weighted = product(adjoint(read(a)), diagonal(weights));
  const exact = eliminate(product(weighted, read(a)), product(weighted, read(b))).x;
  expectWithin(1, linalg.weightedLstsq(a, b, { ...written(weights), shape: [7] }).result, exact);
});

test('heavy rows that contradict each other do not drown the light ones', () => {
  const random = createRandom(6);
  for (let round = 0; round < 40; round++) {
    const [p, q] = [1 + random.below(9), random.pick([0, random.below(9)])];
    const A = integers([
      [p, q],
      [2 * p, 2 * q],
      [-3 * p, -3 * q],
      [1, q + 1],
      [0, 1],
    ]);
    const weights = matrixOf(5, 1, (i) => 3n << BigInt(i < 3 ? 100 + random.below(200) : random.below(20)));
    const [b, weighted] = [randomQuads(random, [5, 1]), product(adjoint(A), diagonal(weights))];
    const exact = eliminate(product(weighted, A), product(weighted, read(b))).x;
    expectWithin(1, linalg.weightedLstsq(written(A), b, { ...written(weights), shape: [5] }).result, exact);
  }
});

test('weights do not bend the shortest solution of a system that can be met', () => {
  const A = integers([
    [2, 3, 0],
    [1, -1, 3],
  ]);
  const b = randomQuads(createRandom(7), [2, 1]);
  const weights = { ...written(integers([[1n << 70n], [1]])), shape: [2] };
  expectWithin(1, linalg.weightedLstsq(written(A), b, weights).result, product(pseudoInverse(A), read(b)));
});

test('nor do heavy rows that contradict each other, in a deficient system', () => {
  const [L, U] = [
    integers([
      [-7, 7],
      [-1, 1],
      [-9, 9],
      [-1, -5],
      [2, -6],
    ]),
    integers([
      [2, 3, 1],
      [1, -1, 3],
    ]),
  ];
  const weights = integers([98n, 79n, 21n, 5n, 0n].map((power) => [1n << power]));
  const [b, weighted] = [randomQuads(createRandom(8), [5, 1]), product(adjoint(L), diagonal(weights))];
  const exact = product(pseudoInverse(U), eliminate(product(weighted, L), product(weighted, read(b))).x);
  expectWithin(1, linalg.weightedLstsq(written(product(L, U)), b, { ...written(weights), shape: [5] }).result, exact);
});

test('constraints hold in any units, where a column is in no row of a too', () => {
  const random = createRandom(4);
  const A = matrixOf(
    2,
    5,
    (i, j) =>
      [
        [0, 0, 3, 0, 7],
        [8, 1, 0, 0, 0],
      ][i][j],
  );
  const C = matrixOf(
    3,
    5,
    (i, j) =>
      [
        [0, 2, 0, 0, 0],
        [1, 5, 0, 3, 0],
        [0, 0, 0, 4, 1],
      ][i][j],
  );
  const [B, D] = [2, 3].map((m) => read(randomQuads(random, [m, 1])));
  const exact = eliminate([...A, ...C], [...B, ...D]).x;
  for (let round = 0; round < 20; round++) {
    const [rows, columns] = [3, 5].map((length) => Array.from({ length }, () => random.below(2000)));
    const a = scaled(written(A), (_, j) => columns[j]);
    const c = scaled(written(C), (i, j) => columns[j] - rows[i]);
    const d = scaled(written(D), (i) => -rows[i]);
    const x = linalg.constrainedLstsq(a, written(B), c, d).result;
    expectWithin(
      1,
      scaled(x, (i) => columns[i]),
      exact,
    );
  }
});

test.each([16381, -16200])('a whole matrix times 2^%i scales its results exactly', (power) => {
  const a = scaled(randomQuads(createRandom(5), [3, 3]), () => -1);
  const other = scaled(a, () => power);
  for (const [name, output] of [
    ['svdvals', 's'],
    ['eigh', 'values'],
    ['eig', 'values'],
    ['qr', 'r'],
    ['norm', 'result'],
  ])
    expect(linalg[name](other)[output], name).toEqual(scaled(linalg[name](a)[output], () => power));
});
