import { chosen } from '../choice.js';
import { type Doubles, definite, hermitian, normals, npz, positives } from '../data.js';
import { holdTo, short, table } from '../report.js';
import { type Call, sideBySide } from '../side-by-side.js';
import { costOf } from './memory.js';

/** The routine, its data in words, its arguments, and the least ratio if that is not the usual one. */
type Case = readonly [id: string, data: string, make: () => Omit<Call, 'id'>, least?: number];

const LEAST_RATIO = 0.9;
const MOST_MEMORY = 8;
const BUDGET_MS = 400;

const tall = (): Call['arrays'] => ({ a: normals(10_000, 100), b: normals(10_000) });

/** Each column is a third as wide as the last, so the covariance would lose too much of the fifth component. */
function falling(): Doubles {
  const x = normals(10_000, 100);
  return { ...x, data: x.data.map((value, at) => value / 3 ** Math.min(at % 100, 10)) };
}

const CASES: readonly Case[] = [
  ['stats/sum', 'a million', () => ({ arrays: { x: normals(1e6) } })],
  [
    'stats/var',
    '100 x 100 x 100, dim [1, 3], keepdims',
    () => ({ arrays: { x: normals(100, 100, 100) }, options: { dim: [1, 3], keepdims: true } }),
  ],
  ['stats/pca', '10,000 x 100, k = 5', () => ({ arrays: { x: normals(10_000, 100) }, options: { k: 5 } }), 2],
  ['stats/pca', '10,000 x 100 of falling variance, k = 5', () => ({ arrays: { x: falling() }, options: { k: 5 } }), 2],
  ['stats/pca', '1000 x 500', () => ({ arrays: { x: normals(1000, 500) } })],
  ['stats/regress', '10,000 x 100', () => ({ arrays: { x: normals(10_000, 100), y: normals(10_000) } })],
  ['stats/regress', '200,000 x 5', () => ({ arrays: { x: normals(200_000, 5), y: normals(200_000) } })],
  ['linalg/weighted_lstsq', '10,000 x 100', () => ({ arrays: { ...tall(), w: positives('float64', 10_000) } })],
  [
    'linalg/constrained_lstsq',
    '10,000 x 100, 10 constraints',
    () => ({ arrays: { ...tall(), c: normals(10, 100), d: normals(10) } }),
  ],
  ['linalg/solve_chol', '1000 x 1000', () => ({ arrays: { a: definite('float64', [], 1000), b: normals(1000) } })],
  [
    'linalg/solve_chol',
    '20,000 of 4 x 4',
    () => ({ arrays: { a: definite('float64', [20_000], 4), b: normals(20_000, 4) } }),
  ],
  ['linalg/expm', '500 x 500', () => ({ arrays: { a: normals(500, 500) } })],
  ['linalg/expm', '10,000 of 6 x 6', () => ({ arrays: { a: normals(10_000, 6, 6) } }), 3],
  ['linalg/schur', '500 x 500', () => ({ arrays: { a: normals(500, 500) } })],
  ['linalg/qr', '1000 x 500, pivoted', () => ({ arrays: { a: normals(1000, 500) }, options: { pivot: true } })],
  ['linalg/eig', '300 x 300, with b', () => ({ arrays: { a: normals(300, 300), b: normals(300, 300) } })],
  [
    'linalg/eig',
    '400 x 400, with left vectors',
    () => ({ arrays: { a: normals(400, 400) }, outputs: ['values', 'vectors', 'left_vectors'] }),
  ],
  [
    'linalg/eigh',
    '500 x 500, with b',
    () => ({ arrays: { a: hermitian('float64', [], 500), b: definite('float64', [], 500) } }),
  ],
  [
    'linalg/mnorm',
    '100 x 100 x 100, dim [1, 3]',
    () => ({ arrays: { a: normals(100, 100, 100) }, options: { dim: [1, 3], order: 1 } }),
  ],
];

/** Models, matrix functions and the less common factorisations, beside SciPy and NumPy. It fails where a bound is missed. */
export function library(only: readonly string[]): Promise<void> {
  return sideBySide('native', async (time) => {
    const row = table(
      'Called on the native backend, on one thread; memory as served',
      'routine',
      'data',
      'ms',
      "SciPy's or NumPy's ms",
      'ratio',
      'memory, over input and output',
    );
    const cases = CASES.map(([id, data, make, least]) => ({ name: id.split('/')[1], id, data, make, least }));
    for (const { name, id, data, make, least = LEAST_RATIO } of chosen(cases, only)) {
      const call = { id, ...make() };
      const { ours, theirs } = await time(call, BUDGET_MS);
      const query = Object.entries({ ...call.options, ...(call.outputs && { outputs: call.outputs }), format: 'npz' });
      const route = `${id}?${query.map((pair) => pair.join('=')).join('&')}`;
      const body = npz(call.arrays);
      const { addedBytes, replyBytes } = await costOf(route, body, 0, '--backend=native', '--workers=1');
      const memory = addedBytes / (body.bytes.length + replyBytes);
      row(name, data, ours, theirs, short(theirs / ours), short(memory));
      holdTo(1 / least, ours / theirs, `for ${data}, ${name}'s time over its counterpart's`);
      holdTo(MOST_MEMORY, memory, `for ${data}, ${name}'s memory over its input and output`);
    }
  });
}
