import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../helpers/environment.js';
import { expectProblem, useService } from '../helpers/service.js';
import { exactRegression } from './oracles.js';

const service = useService();
const WEATHER = readFileSync(`${ROOT}/examples/weather.csv`);
const LINE = {
  a: [
    [1, 0],
    [1, 1],
    [1, 2],
  ],
  b: [1, 3, 4],
};
const TABLE = [
  [1, 2],
  [3, 6],
  [5, 7],
];

describe('regress on a table', () => {
  const send = (query: string) => service.send(`stats/regress?${query}`, WEATHER, 'text/csv');
  const rows = WEATHER.toString()
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').slice(2).map(Number));
  const exact = exactRegression(
    rows.map(([temperature, , pressure]) => [temperature, pressure]),
    rows.map((row) => row[1]),
  );

  it.each(['rainfall', '2'])('names each coefficient, with response=%s', async (response) => {
    const { body } = await send(`response=${response}`);
    expect(body.labels).toEqual({ term: ['intercept', 'temperature', 'pressure'] });
    expect(body.coefficients.data).toEqual(exact.coefficients.map((value) => expect.closeTo(value, 11)));
  });

  it('gives a row for each term as a table', async () => {
    const { bytes } = await send('response=temperature&intercept=false&format=table');
    const names = bytes
      .toString()
      .trim()
      .split('\n')
      .map((line) => line.split(',')[0]);
    expect(names).toEqual(['term', 'rainfall', 'pressure']);
  });

  it('says which column was meant', async () => {
    expectProblem(await send('response=rainfal'), 400, /^response: .*rainfall/);
    expectProblem(await send('response=station'), 400, /^response: .*column of numbers/);
    expectProblem(await send(''), 400, /^y: .*response/);
  });
});

it.each([
  ['stats/pca', { x: TABLE, k: 3 }, 'k'],
  ['stats/pca', { x: TABLE, k: 0 }, 'k'],
  ['stats/pca', { x: [[1, 2]] }, 'x'],
  ['stats/pca', { x: [] }, 'x'],
  ['stats/pca', { x: [[], []] }, 'x'],
  ['stats/pca', { x: [TABLE] }, 'x'],
  ['stats/pca', { x: { dtype: 'complex128', shape: [2], data: [1, 2, 3, 4] } }, 'x'],
  ['stats/regress', { x: TABLE, y: [1, 2] }, 'y'],
  ['stats/regress', { x: TABLE, y: TABLE }, 'y'],
  ['stats/regress', { x: TABLE, y: [1, null, 3] }, 'y'],
  ['stats/regress', { x: [], y: [] }, 'x'],
  ['stats/regress', { x: TABLE, response: 3 }, 'response'],
  ['stats/regress', { x: TABLE, y: [1, 2, 3], response: 1 }, 'response'],
  ['linalg/weighted_lstsq', { ...LINE, w: [1, 0, 1] }, 'w'],
  ['linalg/weighted_lstsq', { ...LINE, w: [1, -1, 1], on_error: 'nan' }, 'w'],
  ['linalg/weighted_lstsq', { ...LINE, w: [1, null, 1] }, 'w'],
  ['linalg/weighted_lstsq', { ...LINE, w: [1, 1] }, 'w'],
  ['linalg/weighted_lstsq', { ...LINE, b: [1, 2], w: [1, 1, 1] }, 'b'],
  ['linalg/weighted_lstsq', { a: [LINE.a, LINE.a], b: LINE.b, w: [LINE.b, LINE.b, LINE.b] }, 'w'],
  ['linalg/constrained_lstsq', { ...LINE, c: [[1, 0, 0]], d: [1] }, 'c'],
  ['linalg/constrained_lstsq', { ...LINE, c: [1, 0], d: [1] }, 'c'],
  ['linalg/constrained_lstsq', { ...LINE, c: [[1, 0]], d: [1, 2] }, 'd'],
  ['linalg/solve_chol', LINE, 'a'],
  ['linalg/solve_chol', { a: [[1]], b: [1, 2] }, 'b'],
  ['linalg/expm', { a: TABLE }, 'a'],
  ['linalg/expm', { a: [[]] }, 'a'],
])('refuses %s of %j, naming %s', async (route, body, name) => {
  expectProblem(await service.json(route, body), 400, new RegExp(`^${name}\\b`));
});

it.each([
  [
    'constrained_lstsq',
    {
      ...LINE,
      c: [
        [1, 1],
        [2, 2],
      ],
      d: [1, 3],
    },
    /row rank/,
  ],
  [
    'solve_chol',
    {
      a: [
        [1, 2],
        [2, 1],
      ],
      b: [1, 1],
    },
    /minor of order 2/,
  ],
  ['expm', { a: [[1000]] }, /overflows/],
])('gives 422 where %s has no answer', async (name, body, message) => {
  expectProblem(await service.json(`linalg/${name}`, body), 422, message);
});

it('regresses on principal components in a pipeline', async () => {
  const { body } = await service.json('pipeline?format=plain', {
    arrays: {
      x: [
        [0, 0],
        [3, 4],
        [6, 8],
        [9, 12],
      ],
      y: [1, 11, 21, 31],
    },
    steps: [
      { name: 'reduced', routine: 'stats/pca', inputs: { x: 'x' }, options: { k: 1 } },
      { name: 'fit', routine: 'stats/regress', inputs: { x: 'reduced.scores', y: 'y' } },
    ],
    outputs: ['fit.coefficients'],
  });
  expect(body['fit.coefficients']).toEqual([expect.closeTo(16, 12), expect.closeTo(2, 12)]);
});
