// An oracle for results: complex matrices of BigInts with 600 binary places, which hold moderate binary128 numbers exactly.
import { expect } from 'vitest';
import type { Random } from '../helpers/random.js';
import { dataOf, type Fraction, fractionOf, nearest, randomWord, timesPower, wordsOf } from './exact.js';

const PLACES = 600n;
export const ONE = 1n << PLACES;
export const EPSILON = 2 ** -112;

export type Entry = readonly [re: bigint, im: bigint];
export type Fixed = Entry[][];

const grid = (m: number, n: number, entry: (i: number, j: number) => Entry): Fixed =>
  Array.from({ length: m }, (_, i) => Array.from({ length: n }, (_, j) => entry(i, j)));
const times = ([a, b]: Entry, [c, d]: Entry): Entry => [(a * c - b * d) >> PLACES, (a * d + b * c) >> PLACES];
const over = ([a, b]: Entry, [c, d]: Entry): Entry => [
  ((a * c + b * d) << PLACES) / (c * c + d * d),
  ((b * c - a * d) << PLACES) / (c * c + d * d),
];
const less = ([a, b]: Entry, [c, d]: Entry): Entry => [a - c, b - d];
const size = ([re, im]: Entry) => Math.hypot(Number(re) / Number(ONE), Number(im) / Number(ONE));

export const fixedOf = ([top, bottom]: Fraction) => (top << PLACES) / bottom;

/** A vector becomes a column. */
export function read({ dtype, shape: [m = 1, n = 1], data }): Fixed {
  const values = wordsOf(data).map((word) => fixedOf(fractionOf(word)));
  return grid(m, n, (i, j) =>
    dtype === 'float128' ? [values[i * n + j], 0n] : [values[2 * (i * n + j)], values[2 * (i * n + j) + 1]],
  );
}

export const quads = (shape: number[], words: bigint[], complex = false) => ({
  dtype: complex ? 'complex256' : 'float128',
  shape,
  data: dataOf(words),
});

export function written(a: Fixed, complex = false) {
  const parts = a.flat().flatMap((entry) => entry.slice(0, complex ? 2 : 1));
  return quads(
    [a.length, a[0].length],
    parts.map((part) => nearest([part, ONE])),
    complex,
  );
}

/** Of either sign, from 1/8 to 2 in size. */
export function randomQuads(random: Random, shape: number[], complex = false) {
  const length = shape.reduce((product, extent) => product * extent, complex ? 2 : 1);
  const word = () => randomWord(random, 0x3ffc, 0x3fff) ^ (BigInt(random.bits()) << 80n);
  return quads(shape, Array.from({ length }, word), complex);
}

export const integers = (rows: (number | bigint)[][]): Fixed =>
  rows.map((row) => row.map((value) => [BigInt(value) * ONE, 0n]));

/** Entry (i, j) times 2^power(i, j). */
export function scaled(array, power: (i: number, j: number) => number) {
  const [parts, [, n = 1]] = [array.dtype === 'complex256' ? 2 : 1, array.shape];
  const words = wordsOf(array.data).map((word, at) =>
    nearest(timesPower(fractionOf(word), power(Math.floor(at / parts / n), Math.floor(at / parts) % n))),
  );
  return { ...array, data: dataOf(words) };
}

export const identity = (n: number) => grid(n, n, (i, j) => [i === j ? ONE : 0n, 0n]);
export const diagonal = (values: Fixed, m = values.length, n = m) =>
  grid(m, n, (i, j) => (i === j ? values[i][0] : [0n, 0n]));
export const adjoint = (a: Fixed) => grid(a[0].length, a.length, (i, j) => [a[j][i][0], -a[j][i][1]]);
export const difference = (a: Fixed, b: Fixed) => grid(a.length, a[0].length, (i, j) => less(a[i][j], b[i][j]));
export const norm = (a: Fixed) => Math.sqrt(a.flat().reduce((sum, entry) => sum + size(entry) ** 2, 0));

export const product = (...factors: Fixed[]) =>
  factors.reduce((a, b) =>
    grid(a.length, b[0].length, (i, j) => {
      let [re, im] = [0n, 0n];
      for (const [k, [x, y]] of a[i].entries()) {
        re += x * b[k][j][0] - y * b[k][j][1];
        im += x * b[k][j][1] + y * b[k][j][0];
      }
      return [re >> PLACES, im >> PLACES];
    }),
  );

/** a^-1 b and a's determinant, by Gauss and Jordan. */
export function eliminate(a: Fixed, b: Fixed) {
  const rows = a.map((row, i) => [...row, ...b[i]]);
  let determinant: Entry = [ONE, 0n];
  for (let k = 0; k < a.length; k++) {
    const best = rows.reduce((most, row, i) => (i > k && size(row[k]) > size(rows[most][k]) ? i : most), k);
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivot = rows[k][k];
    determinant = times(determinant, best === k ? pivot : less([0n, 0n], pivot));
    rows[k] = rows[k].map((entry) => over(entry, pivot));
    for (const [i, row] of rows.entries())
      if (i !== k) rows[i] = row.map((entry, j) => (j < k ? entry : less(entry, times(row[k], rows[k][j]))));
  }
  return { x: rows.map((row) => row.slice(a.length)), determinant: [[determinant]] };
}

export const inverse = (a: Fixed) => eliminate(a, identity(a.length)).x;

/** Of a matrix of full rank. */
export const pseudoInverse = (a: Fixed): Fixed =>
  a.length < a[0].length ? adjoint(pseudoInverse(adjoint(a))) : eliminate(product(adjoint(a), a), adjoint(a)).x;

/** In the Frobenius norm, relative to that of `wanted`. Rounding the exact result once costs up to half an epsilon. */
export function expectWithin(epsilons: number, got, wanted: Fixed, what = '') {
  const found = Array.isArray(got) ? got : read(got);
  expect([found.length, found[0].length], what).toEqual([wanted.length, wanted[0].length]);
  expect(norm(difference(found, wanted)) / norm(wanted) / EPSILON, what).toBeLessThanOrEqual(epsilons);
}
