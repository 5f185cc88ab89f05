import { linalg } from '../src/index.js';
import { type Body, coinFlips, csv, type Doubles, json, normals, npy, npz } from './data.js';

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
