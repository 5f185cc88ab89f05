// The embedded backend's eigh and svd, at orders where they divide and conquer, on the spectra that are hard for that.
import { describe, expect, it } from 'vitest';
import { trimKernels } from '../../src/kernels/kernel.js';
import { eigh, svd, svdvals } from '../../src/linalg/index.js';
import { Dense, gaussian, orthogonality, orthonormal, residual, spaced } from '../helpers/matrices.js';
import { createRandom } from '../helpers/random.js';

const LIMIT = 5;
const list = (n: number, entry: (k: number) => number) => Array.from({ length: n }, (_, k) => entry(k));
const vector = (values: number[]) => new Dense(values.length, 1, (i) => values[i]);
const ascending = (values: number[]) => values.toSorted((x, y) => x - y);

const SPECTRA: Record<string, (n: number) => number[]> = {
  even: (n) => list(n, (k) => k + 1),
  geometric: (n) => spaced(n, 1e-20),
  repeated: (n) => list(n, (k) => 1 + (k % 3)),
  'a few epsilons apart': (n) => list(n, (k) => 1 + 3 * k * Number.EPSILON),
  'in clusters': (n) => list(n, (k) => (k % 4) + k * 1e-13),
  'one large, the rest tiny': (n) => list(n, (k) => (k === 0 ? 1 : k * 1e-16)),
  'half zero': (n) => list(n, (k) => Math.max(k - n / 2, 0)),
};

/** Each gives the diagonal's and the next diagonal's element k. */
const BANDS: Record<string, (k: number, n: number) => number[]> = {
  constant: () => [2, -1],
  'no diagonal': () => [0, 1],
  diagonal: (k) => [(k % 5) - 2, 0],
  Wilkinson: (k, n) => [Math.abs(k - (n - 1) / 2), 1],
  'glued Wilkinson': (k) => [Math.abs((k % 11) - 5), k % 11 === 10 ? 1e-12 : 1],
  Clement: (k, n) => [0, Math.sqrt((k + 1) * (n - k - 1))],
  'weak links': (k) => [1, 10 ** -(k % 20)],
  'subnormal links': (k) => [1 + (k % 2), 1e-320],
};

function checkEigh(a: Dense, dtype, what: string) {
  // With no memory left from other calls, taking more than was reserved traps.
  trimKernels(0);
  const found = eigh(a.toArray(dtype));
  const [values, vectors] = [found.values, found.vectors].map(Dense.of);
  const scaled = vectors.scaled((_, k) => values.re[k]);
  expect(residual(a.times(vectors), scaled, dtype, a.norm), what).toBeLessThan(LIMIT);
  expect(orthogonality(vectors, dtype), what).toBeLessThan(LIMIT);
  const alone = eigh(a.toArray(dtype), {}, { wanted: (name) => name === 'values' });
  expect(residual(Dense.of(alone.values), values, dtype), what).toBeLessThan(1);
  return values;
}

function checkSvd(a: Dense, dtype, what: string) {
  trimKernels(0);
  const found = svd(a.toArray(dtype), { full_matrices: false });
  const [u, s, vt] = [found.u, found.s, found.vt].map(Dense.of);
  expect(residual(u.scaled((_, k) => s.re[k]).times(vt), a, dtype), what).toBeLessThan(LIMIT);
  expect(Math.max(orthogonality(u, dtype), orthogonality(vt, dtype)), what).toBeLessThan(LIMIT);
  expect(svdvals(a.toArray(dtype)).s.data, what).toEqual(found.s.data);
  return s;
}

describe.each(['float64', 'complex128'])('%s', (dtype) => {
  it.each(Object.keys(SPECTRA))('finds planted values: %s', (kind) => {
    const random = createRandom();
    for (const n of [40, 41 + random.below(30)]) {
      const planted = ascending(SPECTRA[kind](n));
      const [q, p] = [orthonormal(random, n, n, dtype), orthonormal(random, n + random.below(20), n, dtype)];
      const right = q.scaled((_, k) => planted[k]).adjoint;
      const square = q.times(right);
      const values = checkEigh(square.minus(square.adjoint.scaled(-1)).scaled(0.5), dtype, `${n}`);
      expect(residual(values, vector(planted), dtype)).toBeLessThan(1);
      expect(residual(checkSvd(p.times(right), dtype, `${n}`), vector(planted.toReversed()), dtype)).toBeLessThan(1);
    }
  });

  it('makes vectors in several batches', () => {
    const a = gaussian(createRandom(), 150, 150, dtype);
    checkSvd(a, dtype, 'svd');
    checkEigh(a.minus(a.adjoint.scaled(-1)), dtype, 'eigh');
  });

  it.each([1e-30, 1e-150, 1e-250])('keeps the values of a block that is %s times the rest', (tiny) => {
    const [random, n] = [createRandom(), 45];
    const planted = list(n, (k) => n - k);
    const q = orthonormal(random, n, n, dtype);
    const core = q.scaled((_, k) => planted[k]).times(q.adjoint);
    const blocks = new Dense(2 * n, 2 * n, (i, j) => (i < n === j < n ? core.at(i % n, j % n) : 0));
    const a = blocks.scaled((i) => (i < n ? 1 : tiny));
    const small = checkSvd(a, dtype, 'svd').re.slice(n);
    expect(residual(vector([...small]).scaled(1 / tiny), vector(planted), dtype)).toBeLessThan(1);
  });

  it('keeps the small values of a graded matrix, and their vectors', () => {
    const [random, n] = [createRandom(), 48];
    // Scaling an orthonormal matrix's columns gives these singular values, and the axes as right vectors.
    const planted = spaced(n, 1e-40);
    const a = orthonormal(random, n, n, dtype).scaled((_, k) => planted[k]);
    const found = svd(a.toArray(dtype));
    const vt = Dense.of(found.vt);
    for (let k = 0; k < n; k++) {
      expect(found.s.data[k] / planted[k]).toBeCloseTo(1, 12);
      expect(Math.hypot(...vt.at(k, k))).toBeCloseTo(1, 12);
    }
  });
});

it.each(Object.keys(BANDS))('a tridiagonal or bidiagonal matrix: %s', (kind) => {
  for (const n of [40, 63, 88]) {
    const upper = new Dense(n, n, (i, j) => BANDS[kind](i, n)[j - i] ?? 0);
    checkSvd(upper, 'float64', `${n}`);
    checkEigh(new Dense(n, n, (i, j) => upper.at(Math.min(i, j), Math.max(i, j))), 'float64', `${n}`);
  }
});

it("a bidiagonal matrix's least singular value has all its digits", () => {
  const n = 100;
  // A square matrix is factored as it lies, which is transposed, so this one needs no reduction.
  const { s } = svd(new Dense(n, n, (i, j) => [1, 2][i - j] ?? 0).toArray('float64'));
  // The product of the values is the determinant, 1, and the least is near 2^-n.
  expect(s.data.reduce((product, value) => product * value)).toBeCloseTo(1, 12);
});
