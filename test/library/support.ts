import { isComplex } from '../../src/array/dtype.js';
import { ndArray } from '../../src/array/nd-array.js';
import { arrayOf } from '../helpers/arrays.js';
import { Dense, epsilonOf } from '../helpers/matrices.js';
import type { Random } from '../helpers/random.js';

/** `LIBRARY_ROUNDS=50` makes each property test a longer search. */
export const rounds = (usual: number) => [...Array(usual * Number(process.env.LIBRARY_ROUNDS ?? 1)).keys()];

/** With the entries that `dtype` can hold. */
export const held = (a: Dense, dtype) => Dense.of(a.toArray(dtype));

export const rowsOf = (a: Dense, order: number[]) => new Dense(order.length, a.n, (i, j) => a.at(order[i], j));

/** Powers of two, up to 2^`most` either way. */
export const units = (random: Random, count: number, most: number) =>
  Array.from({ length: count }, () => 2 ** (random.below(2 * most + 1) - most));

/** The error, in epsilons of the norm. */
export function errorOf(got: Dense, expected: Dense, dtype = 'float64') {
  const error = got.minus(expected).norm;
  return error === 0 ? 0 : error / expected.norm / epsilonOf(dtype);
}

export const stackOf = (items: Dense[], dtype) =>
  arrayOf(
    items.flatMap((item) => [...item.toArray(dtype).data]),
    [items.length, items[0].m, items[0].n],
    dtype,
  );

export function itemOf({ dtype, shape: [, m = 1, n = 1], data }, at: number) {
  const size = m * n * (isComplex(dtype) ? 2 : 1);
  return Dense.of(ndArray(dtype, [m, n], data.slice(at * size, (at + 1) * size)));
}

export const matrixOf = (rows: number[][], dtype = 'float64') =>
  arrayOf(rows.flat(), [rows.length, rows[0].length], dtype);
