import { chosenAxis } from '../../array/axes.js';
import { fromDoubles, toDoubles } from '../../array/doubles.js';
import { floatTypeOf, partsOf } from '../../array/dtype.js';
import { readMask, withoutNaN } from '../../array/mask.js';
import { allocateDirty } from '../../array/memory.js';
import { type NumericArray, ndArray, type Shape, showShape } from '../../array/nd-array.js';
import { transpose } from '../../array/permute.js';
import type { SliceOptions } from '../../array/walk/layout.js';
import { valueError } from '../../errors.js';
import { modulus, timesPowerOfTwo } from '../../floats.js';
import type { Backend } from '../../linalg/backend/backend.js';
import { embeddedBackend } from '../../linalg/backend/embedded/embedded-backend.js';
import { completePairs, maskedPairs, type PairColumn } from './pairs.js';

export interface CovarianceOptions extends SliceOptions {
  /** Divide by n - 1, the default, and not by n. */
  readonly corrected?: boolean;
}

export interface CovarianceShape {
  readonly observations: number;
  readonly variables: number;
  /** Whether observations run along the second dimension. */
  readonly transposed: boolean;
  readonly result: Shape;
}

export function covarianceShape(shape: Shape, options: Pick<SliceOptions, 'dim' | 'axis'>): CovarianceShape {
  if (shape.length < 1 || shape.length > 2) throw valueError(`shape ${showShape(shape)} must have rank 1 or 2`, 'x');
  const axis = chosenAxis(shape, options) ?? 0;
  const variables = shape[1 - axis] ?? 1;
  return {
    variables,
    observations: shape[axis],
    transposed: axis === 1,
    result: shape.length === 1 ? [] : [variables, variables],
  };
}

/** So many rows are mirrored at a time, while they are in the cache. */
const BAND = 32;

/** Turns the sums of products of variables 0 to j with j, in place, into entries of the result. */
type Finish = (products: Float64Array, parts: number, column: PairColumn, j: number) => void;

/** Copies the conjugates of the lower triangle's rows from `first` up to `end` into the upper one. The matrix is row-major. */
function mirrorRows(data: Float64Array, order: number, parts: number, first: number, end: number): void {
  const step = order * parts;
  for (let at = 0; at < end * parts; at++) {
    const i = at >> (parts - 1);
    const top = Math.max(first, i + 1);
    const stop = end * step;
    let upper = i * (step - parts) + top * parts + at;
    if (at === i * parts)
      for (let lower = top * step + at; lower < stop; lower += step, upper += parts) data[upper] = data[lower];
    else for (let lower = top * step + at; lower < stop; lower += step, upper += parts) data[upper] = 0 - data[lower];
  }
}

function overPairs(given: NumericArray, options: SliceOptions, backend: Backend, finish: Finish): NumericArray {
  const { observations, variables, transposed, result: shape } = covarianceShape(given.shape, options);
  const parts = partsOf(given.dtype);
  const masked = readMask(given.shape, options.mask);
  if (masked === false || given.data.length === 0)
    return fromDoubles(
      floatTypeOf(given.dtype),
      shape,
      allocateDirty(Float64Array, variables * variables * parts).fill(NaN),
    );

  const byRows = (array: NumericArray): NumericArray =>
    ndArray(array.dtype, [observations, variables], (transposed ? transpose(array) : array).data);
  const selected = options.skip_nan ? withoutNaN(toDoubles(given), parts, masked) : masked;
  const mask = selected === true || !selected.includes(0) ? undefined : byRows(ndArray('bool', given.shape, selected));
  const x = byRows(given);
  const pairs = mask ? maskedPairs({ x, mask }, mask.data as Uint8Array, backend) : completePairs({ x }, backend);
  for (let j = 0; j < variables; j++) {
    const column = pairs.column(j);
    const products = pairs.products.subarray(j * variables * parts, (j * variables + j + 1) * parts);
    if (parts === 2) products[2 * j + 1] = 0 * products[2 * j];
    finish(products, parts, column, j);
    // Pairs conjugate the second variable; with observations down the rows, the first is the one to conjugate.
    for (let at = 1; parts === 2 && at < products.length; at += 2)
      products[at] = 0 + (transposed ? -1 : 1) * products[at];
    if ((j + 1) % BAND === 0 || j + 1 === variables)
      mirrorRows(pairs.products, variables, parts, j - (j % BAND), j + 1);
  }
  return fromDoubles(floatTypeOf(given.dtype), shape, pairs.products);
}

/** The covariance matrix. With a mask, each pair of variables uses the observations that both have. */
export function cov(
  x: NumericArray,
  options: CovarianceOptions = {},
  { backend = embeddedBackend }: { backend?: Backend } = {},
): NumericArray {
  const lost = options.corrected === false ? 0 : 1;
  return overPairs(x, options, backend, (products, parts, { counts, exponents }) => {
    for (let at = 0; at < products.length; at++) {
      const i = at >> (parts - 1);
      if (counts[i] > lost) products[at] /= counts[i] - lost;
      else products[at] = NaN;
      if (exponents[i] !== 0) products[at] = timesPowerOfTwo(products[at], exponents[i]);
    }
  });
}

/** Pearson's correlation matrix, within the unit disc; NaN for a constant variable. */
export function corr(
  x: NumericArray,
  options: SliceOptions = {},
  { backend = embeddedBackend }: { backend?: Backend } = {},
): NumericArray {
  return overPairs(x, options, backend, (products, parts, { firsts, seconds }, j) => {
    for (let i = 0, at = 0; i <= j; i++, at += parts) {
      const square = firsts[i] * seconds[i];
      const norms = square > 1e-290 ? Math.sqrt(square) : Math.sqrt(firsts[i]) * Math.sqrt(seconds[i]);
      const size =
        parts === 1 || products[at + 1] === 0 ? Math.abs(products[at]) : modulus(products[at], products[at + 1]);
      const divisor = norms > 0 ? (i === j ? size : Math.max(norms, size)) : NaN;
      products[at] /= divisor;
      if (parts === 2) products[at + 1] /= divisor;
    }
  });
}
