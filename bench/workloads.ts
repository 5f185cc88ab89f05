import { linalg } from '../src/index.js';
import { type Body, coinFlips, csv, type Doubles, hermitian, json, normals, normalsOf, npy, npz } from './data.js';

export interface Workload {
  readonly name: string;
  /** At the usual size. */
  readonly data: string;
  readonly route: string;
  /** The most that ten times the data may add to memory, in bodies. */
  readonly mostBodies?: number;
  /** With `scale` times the data. */
  make(scale: number): Body;
}

const MILLION = 1e6;
const side = (order: number, scale: number): number => Math.round(order * Math.sqrt(scale));

function inRuns(count: number): Doubles {
  const x = normals(count);
  for (let run = 0; run < 8; run++) x.data.subarray((run * count) / 8, ((run + 1) * count) / 8).sort();
  return x;
}

function halfRank(n: number): Doubles {
  return linalg.matmul(normals(n, n >> 1), normals(n >> 1, n)).result as Doubles;
}

const PINV = 'linalg/pinv?format=npy';
const SORT_INDEX = 'sorting/sort_index?format=npz';

export const WORKLOADS: readonly Workload[] = [
  {
    name: 'pinv-square',
    data: '1000 x 1000',
    route: PINV,
    mostBodies: 8,
    make: (k) => npy(normals(side(1000, k), side(1000, k))),
  },
  {
    name: 'pinv-stack',
    data: '10,000 of 6 x 6',
    route: PINV,
    mostBodies: 8,
    make: (k) => npy(normals(10_000 * k, 6, 6)),
  },
  { name: 'pinv-tall', data: '2000 x 200', route: PINV, mostBodies: 8, make: (k) => npy(normals(2000 * k, 200)) },
  { name: 'pinv-deficient', data: '500 x 500, rank 250', route: PINV, make: (k) => npy(halfRank(side(500, k))) },
  { name: 'sort-index', data: 'a million', route: SORT_INDEX, mostBodies: 6, make: (k) => npy(normals(MILLION * k)) },
  {
    name: 'sort-presorted',
    data: 'a million, in 8 runs',
    route: SORT_INDEX,
    mostBodies: 6,
    make: (k) => npy(inRuns(MILLION * k)),
  },
  { name: 'sort', data: 'a million', route: 'sorting/sort?format=npy', make: (k) => npy(normals(MILLION * k)) },
  {
    name: 'var-json',
    data: 'a million',
    route: 'stats/var?format=plain',
    mostBodies: 2,
    make: (k) => json(normals(MILLION * k)),
  },
  { name: 'sort-json', data: 'a million', route: 'sorting/sort?format=plain', make: (k) => json(normals(MILLION * k)) },
  {
    name: 'mean-csv',
    data: '100,000 x 10',
    route: 'stats/mean?dim=1&format=npy',
    mostBodies: 2,
    make: (k) => csv(normals(100_000 * k, 10)),
  },
  {
    name: 'var-masked',
    data: 'a million',
    route: 'stats/var?format=npy',
    mostBodies: 2,
    make: (k) => npz({ x: normals(MILLION * k), mask: coinFlips(MILLION * k) }),
  },
  {
    name: 'median',
    data: 'a million',
    route: 'stats/median?format=npy',
    mostBodies: 2,
    make: (k) => npy(normals(MILLION * k)),
  },
  {
    name: 'cov',
    data: '10,000 x 100',
    route: 'stats/cov?format=npy',
    mostBodies: 2,
    make: (k) => npy(normals(10_000 * k, 100)),
  },
  {
    name: 'lstsq',
    data: '10,000 x 100',
    route: 'linalg/lstsq?format=npy',
    make: (k) => npz({ a: normals(10_000 * k, 100), b: normals(10_000 * k) }),
  },
  {
    name: 'svdvals',
    data: '500 x 500',
    route: 'linalg/svdvals?format=npy',
    make: (k) => npy(normals(side(500, k), side(500, k))),
  },
];

/** A workload that is raced at one size only. */
export interface Raced extends Workload {
  /** It is sent over many connections at once, and rates are compared. */
  readonly underLoad?: boolean;
}

function raced(name: string, data: string, route: string, make: () => Body): Raced {
  return { name, data, route, make, underLoad: name === 'small' || name.startsWith('load-') };
}

const EIGH = 'linalg/eigh?format=npz';
const VAR = 'stats/var?format=npy';

export const RACED: readonly Raced[] = [
  ...WORKLOADS,
  raced('pinv-200', '200 x 200', PINV, () => npy(normals(200, 200))),
  raced('pinv-thin', '20,000 x 20', PINV, () => npy(normals(20_000, 20))),
  raced('pinv-stack-24', '1000 of 24 x 24', PINV, () => npy(normals(1000, 24, 24))),
  raced('pinv-stack-complex', '5000 of 6 x 6', PINV, () => npy(normalsOf('complex128', 5000, 6, 6))),
  raced('solve-stack', '20,000 of 4 x 4', 'linalg/solve?format=npy', () =>
    npz({ a: normals(20_000, 4, 4), b: normals(20_000, 4, 1) }),
  ),
  raced('eigh-stack', '20,000 of 3 x 3', EIGH, () => npy(hermitian('float64', [20_000], 3))),
  raced('eigh', '400 x 400', EIGH, () => npy(hermitian('float64', [], 400))),
  raced('svd', '400 x 400', 'linalg/svd?outputs=s,u,vt&format=npz', () => npy(normals(400, 400))),
  raced('lstsq-thin', '50,000 x 20', 'linalg/lstsq?format=npy', () =>
    npz({ a: normals(50_000, 20), b: normals(50_000) }),
  ),
  raced('cov-wide', '2000 x 500', 'stats/cov?format=npy', () => npy(normals(2000, 500))),
  raced('var-float32', '2000 x 1000, by column', `${VAR}&dim=1`, () => npy(normalsOf('float32', 2000, 1000))),
  raced('median-columns', '1000 x 1000', 'stats/median?dim=1&format=npy', () => npy(normals(1000, 1000))),
  raced('sort-rows', '20,000 rows of 50', 'sorting/sort?dim=2&format=npy', () => npy(normals(20_000, 50))),
  raced('small', 'var of 32, in JSON', 'stats/var', () => json(normals(32))),
  raced('load-var-json', '2000, in JSON', 'stats/var', () => json(normals(2000))),
  raced('load-var', '20,000', VAR, () => npy(normals(20_000))),
  raced('load-sort-index', '10,000', SORT_INDEX, () => npy(normals(10_000))),
  raced('load-pinv', '40 x 40', PINV, () => npy(normals(40, 40))),
];
