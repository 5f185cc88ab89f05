import { allocate, allocateDirty, withScratch } from '../../array/memory.js';
import { type NumericArray, ndArray } from '../../array/nd-array.js';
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

/** Entry i is of variables i and j, for one j, over the observations that both have and in their scaled units. */
export interface PairColumn {
  readonly counts: Float64Array;
  /** sum |d_i|^2 and sum |d_j|^2 */
  readonly firsts: Float64Array;
  readonly seconds: Float64Array;
  /** The power of two that scales the sum of products back. */
  readonly exponents: Int32Array;
}

export interface Pairs {
  /** sum d_i conj(d_j) for i <= j, column-major. A column is ready once it is asked for, and may then be written to. */
  readonly products: Float64Array;
  /** The next call reuses the result. */
  column(j: number): PairColumn;
}

function newColumn(variables: number): PairColumn {
  const row = (): Float64Array => allocateDirty(Float64Array, variables);
  return { counts: row(), firsts: row(), seconds: row(), exponents: allocate(Int32Array, variables) };
}

function zeroSquare(order: number, parts: number): Matrix {
  const square = newMatrix(order, order, parts);
  setDiagonal(square, 0);
  return square;
}

/** With every observation present, one symmetric product gives all pairs. */
export function completePairs(observations: Observations, backend: Backend): Pairs {
  const [rows, variables] = observations.x.shape;
  const quick = onePassProducts(observations.x, backend);
  if (quick) return pairsOf(quick, rows, new Int32Array(variables));
  const centered = new Centered(observations);
  const products = zeroSquare(variables, centered.parts);
  centered.addBlocks([products], (deviations) => backend.addGram(deviations, 'none', products));
  return pairsOf(products, rows, centered.exponents);
}

function pairsOf({ data, parts, rows: variables }: Matrix, rows: number, scales: Int32Array): Pairs {
  const column = newColumn(variables);
  const { counts, firsts, seconds, exponents } = column;
  const isScaled = scales.some((scale) => scale !== 0);
  counts.fill(rows);
  for (let i = 0; i < variables; i++) firsts[i] = data[i * (variables + 1) * parts];
  return {
    products: data,
    column(j) {
      seconds.fill(firsts[j], 0, j + 1);
      for (let i = 0; isScaled && i <= j; i++) exponents[i] = scales[i] + scales[j];
      return column;
    },
  };
}

/** The plain way for variables i and j: the observations that both have, as a complete table of two columns. */
function directPairs(x: NumericArray, flags: Uint8Array, i: number, j: number): Pairs {
  const [rows, variables] = x.shape;
  const places = allocateDirty(Int32Array, 2 * rows);
  let count = 0;
  for (let row = 0, at = 0; row < rows; row++, at += variables) {
    places[2 * count] = at + i;
    places[2 * count + 1] = at + j;
    count += flags[at + i] & flags[at + j];
  }
  const both = take(ndArray(x.dtype, [rows * variables], x.data), places.subarray(0, 2 * count), 0);
  return completePairs({ x: ndArray(x.dtype, [count, 2], both.data) }, embeddedBackend);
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
  centered.addBlocks([counts, squares, products, sums], (deviations, first) => {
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
export function maskedPairs(observations: Observations, flags: Uint8Array, backend: Backend): Pairs {
  const centered = new Centered(observations);
  const { variables, parts, exponents, values } = centered;
  const { counts, products, sums, squares } = sharedSums(centered, flags, backend);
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

  const column = newColumn(variables);
  const product = products.data;

  const findDirectly = (i: number, j: number): void => {
    const pair = directPairs(observations.x, flags, i, j);
    const own = pair.column(1);
    for (const name of ['firsts', 'seconds', 'exponents'] as const) column[name][i] = own[name][0];
    product.set(pair.products.subarray(2 * parts, 3 * parts), (i + j * variables) * parts);
  };
  const correct = (i: number, j: number): void => {
    const [upper, lower] = [i + j * variables, j + i * variables];
    const count = counts.data[upper];
    const [iRe, jRe] = [sums.data[upper * parts], sums.data[lower * parts]];
    const [iIm, jIm] = parts === 2 ? [sums.data[upper * 2 + 1], sums.data[lower * 2 + 1]] : [0, 0];
    column.counts[i] = count;
    column.exponents[i] = exponents[i] + exponents[j];
    column.firsts[i] = squares.data[upper] - (iRe * iRe + iIm * iIm) / count;
    column.seconds[i] = squares.data[lower] - (jRe * jRe + jIm * jIm) / count;
    product[upper * parts] -= (iRe * jRe + iIm * jIm) / count;
    if (parts === 2) product[upper * 2 + 1] -= (iIm * jRe - iRe * jIm) / count;
    if (count === 0 || spoils(i, j) || spoils(j, i)) product.fill(NaN, upper * parts, (upper + 1) * parts);
    else if (!trusted(i, column.firsts[i], squares.data[upper]) || !trusted(j, column.seconds[i], squares.data[lower]))
      withScratch(() => findDirectly(i, j));
  };
  return {
    products: product,
    column(j) {
      for (let i = 0; i <= j; i++) correct(i, j);
      return column;
    },
  };
}
