import { allocateDirty, withScratch } from '../../array/memory.js';
import { ndArray } from '../../array/nd-array.js';
import { take } from '../../array/take.js';
import type { Backend } from '../../linalg/backend/backend.js';
import { embeddedBackend } from '../../linalg/backend/embedded/embedded-backend.js';
import { block, type Matrix, newMatrix, setDiagonal } from '../../linalg/backend/matrix.js';
import { Centered, type Observations } from './centered.js';
import { onePassProducts } from './one-pass.js';

/** A pair's own sum of squares is trusted if taking out the pair's mean left this share of it: three bits lost at most. */
const TRUSTED_SHARE = 1 / 8;
/** Below this, scaled squares may have underflowed. */
const LEAST_SQUARES = 1e-250;

/** Variables i and j over the observations that both have, in their scaled units. */
export interface Pair {
  count: number;
  /** sum d_i conj(d_j) */
  re: number;
  im: number;
  /** sum |d_i|^2 and sum |d_j|^2 */
  first: number;
  second: number;
  /** The power of two that scales the sum of products back. */
  exponent: number;
}

/** Fills `pair` for variables i <= j. */
export type PairReader = (i: number, j: number, pair: Pair) => void;

function zeroSquare(order: number, parts: number): Matrix {
  const square = newMatrix(order, order, parts);
  setDiagonal(square, 0);
  return square;
}

/** With every observation present, one symmetric product gives all pairs. */
export function completePairs(observations: Observations, backend: Backend): PairReader {
  const [rows, variables] = observations.x.shape;
  const quick = onePassProducts(observations.x, backend);
  if (quick) return readerOf(quick, rows, new Int32Array(variables));
  const centered = new Centered(observations);
  const products = zeroSquare(variables, centered.parts);
  centered.forEachBlock((deviations) => backend.addGram(deviations, 'none', products));
  return readerOf(products, rows, centered.exponents);
}

function readerOf({ data, parts, rows: variables }: Matrix, rows: number, exponents: Int32Array): PairReader {
  return (i, j, pair) => {
    pair.count = rows;
    pair.re = data[(i + j * variables) * parts];
    pair.im = parts === 2 && i !== j ? data[(i + j * variables) * 2 + 1] : 0 * pair.re;
    pair.first = data[i * (variables + 1) * parts];
    pair.second = data[j * (variables + 1) * parts];
    pair.exponent = exponents[i] + exponents[j];
  };
}

/** The plain way: pick out the observations that both variables have, and treat them as complete. */
export function directPairs({ x }: Observations, flags: Uint8Array): PairReader {
  const [rows, variables] = x.shape;
  const flat = ndArray(x.dtype, [rows * variables], x.data);
  const places = allocateDirty(Int32Array, 2 * rows);
  return (i, j, pair) => {
    let count = 0;
    for (let row = 0, at = 0; row < rows; row++, at += variables) {
      places[2 * count] = at + i;
      places[2 * count + 1] = at + j;
      count += flags[at + i] & flags[at + j];
    }
    withScratch(() => {
      const both = ndArray(x.dtype, [count, 2], take(flat, places.subarray(0, 2 * count), 0).data);
      completePairs({ x: both }, embeddedBackend)(0, 1, pair);
    });
  };
}

/** Sums, for each pair, over the observations that both have. Entry (i, j) of `sums` and `squares` is of variable i. */
interface Shared {
  readonly counts: Matrix;
  readonly products: Matrix;
  /** A row for each stored number of an observation. */
  readonly sums: Matrix;
  readonly squares: Matrix;
}

function sharedSums(centered: Centered, flags: Uint8Array, backend: Backend): Shared {
  const { variables, parts } = centered;
  const [counts, squares, products] = [
    zeroSquare(variables, 1),
    zeroSquare(variables, 1),
    zeroSquare(variables, parts),
  ];
  const sums = newMatrix(variables * parts, variables, 1);
  setDiagonal(sums, 0);
  const [maskRoom, squareRoom] = [0, 1].map(() => newMatrix(variables, centered.blockRows, 1));
  centered.forEachBlock((deviations, first) => {
    const { data, columns } = deviations;
    const [mask, squared] = [maskRoom, squareRoom].map((room) => block(room, 0, 0, variables, columns));
    mask.data.set(flags.subarray(first * variables, (first + columns) * variables));
    for (let at = 0; at < variables * columns; at++) {
      let square = 0;
      for (let part = at * parts; part < (at + 1) * parts; part++) {
        if (mask.data[at] === 0) data[part] = 0;
        square += data[part] * data[part];
      }
      squared.data[at] = square;
    }
    backend.addGram(mask, 'none', counts);
    backend.addGram(deviations, 'none', products);
    const asReal = { data, columns, rows: variables * parts, stride: variables * parts, parts: 1 };
    backend.multiply(1, asReal, 'none', mask, 'adjoint', true, sums);
    backend.multiply(1, squared, 'none', mask, 'adjoint', true, squares);
  });
  return { counts, products, sums, squares };
}

/**
 * Pairwise deletion by four products. Deviations are from each variable's own mean, and are then corrected to the
 * pair's. Where that correction cancels, or a value is not finite, the pair is computed directly.
 */
export function maskedPairs(observations: Observations, flags: Uint8Array, backend: Backend): PairReader {
  const centered = new Centered(observations);
  const { variables, parts, exponents, values } = centered;
  const { counts, products, sums, squares } = sharedSums(centered, flags, backend);
  const direct = directPairs(observations, flags);
  // Where each variable first holds a value that is not finite, which settles most of its pairs at once.
  const spoiledRow = new Int32Array(variables).fill(-1);
  const varies = new Uint8Array(variables);
  for (let i = 0; i < variables; i++) {
    const own = squares.data[i * (variables + 1)];
    varies[i] = Number(own !== 0);
    for (let row = 0; !Number.isFinite(own) && spoiledRow[i] < 0 && row < centered.rows; row++) {
      const at = row * variables + i;
      if (flags[at] && !Number.isFinite(values[at * parts] * 0 + values[(at + 1) * parts - 1])) spoiledRow[i] = row;
    }
  }
  const spoils = (i: number, j: number): boolean => spoiledRow[i] >= 0 && flags[spoiledRow[i] * variables + j] === 1;
  const trusted = (i: number, about: number, whole: number): boolean =>
    !varies[i] || (about > TRUSTED_SHARE * whole && about > LEAST_SQUARES);

  return (i, j, pair) => {
    const [upper, lower] = [i + j * variables, j + i * variables];
    const count = counts.data[upper];
    const [iRe, jRe] = [sums.data[upper * parts], sums.data[lower * parts]];
    const [iIm, jIm] = parts === 2 ? [sums.data[upper * 2 + 1], sums.data[lower * 2 + 1]] : [0, 0];
    pair.count = count;
    pair.exponent = exponents[i] + exponents[j];
    pair.re = products.data[upper * parts] - (iRe * jRe + iIm * jIm) / count;
    pair.im = parts === 2 ? products.data[upper * 2 + 1] - (iIm * jRe - iRe * jIm) / count : 0;
    pair.first = squares.data[upper] - (iRe * iRe + iIm * iIm) / count;
    pair.second = squares.data[lower] - (jRe * jRe + jIm * jIm) / count;
    if (count === 0 || spoils(i, j) || spoils(j, i)) pair.re = pair.im = NaN;
    else if (!trusted(i, pair.first, squares.data[upper]) || !trusted(j, pair.second, squares.data[lower]))
      direct(i, j, pair);
  };
}
