import { chosenAxis } from '../../array/axes.js';
import { fromDoubles, toDoubles } from '../../array/doubles.js';
import { floatTypeOf, partsOf } from '../../array/dtype.js';
import { readMask, withoutNaN } from '../../array/mask.js';
import { allocateDirty } from '../../array/memory.js';
import { type NumericArray, ndArray, type Shape, showShape } from '../../array/nd-array.js';
import { transpose } from '../../array/permute.js';
import type { SliceOptions } from '../../array/slices.js';
import { valueError } from '../../errors.js';
import { modulus, timesPowerOfTwo } from '../../floats.js';
import type { Backend } from '../../linalg/backend/backend.js';
import { embeddedBackend } from '../../linalg/backend/embedded/embedded-backend.js';
import { completePairs, maskedPairs, type Pair } from './pairs.js';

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

/** `finish` turns a pair's sums, in place, into its entry. */
function overPairs(
  given: NumericArray,
  options: SliceOptions,
  backend: Backend,
  finish: (pair: Pair, onDiagonal: boolean) => void,
): NumericArray {
  const { observations, variables, transposed, result: shape } = covarianceShape(given.shape, options);
  const parts = partsOf(given.dtype);
  const result = allocateDirty(Float64Array, variables * variables * parts);
  const masked = readMask(given.shape, options.mask);
  if (masked === false || given.data.length === 0)
    return fromDoubles(floatTypeOf(given.dtype), shape, result.fill(NaN));

  const byRows = (array: NumericArray): NumericArray =>
    ndArray(array.dtype, [observations, variables], (transposed ? transpose(array) : array).data);
  const selected = options.skip_nan ? withoutNaN(toDoubles(given), parts, masked) : masked;
  const mask = selected === true || !selected.includes(0) ? undefined : byRows(ndArray('bool', given.shape, selected));
  const x = byRows(given);
  const read = mask ? maskedPairs({ x, mask }, mask.data as Uint8Array, backend) : completePairs({ x }, backend);
  const pair: Pair = { count: 0, re: NaN, im: NaN, first: NaN, second: NaN, exponent: 0 };
  // Pairs conjugate the second variable; with observations down the rows, the first is the one to conjugate.
  const sign = transposed ? 1 : -1;
  for (let j = 0; j < variables; j++) {
    for (let i = 0; i <= j; i++) {
      read(i, j, pair);
      if (i === j) pair.im = 0 * pair.re;
      finish(pair, i === j);
      result[(i * variables + j) * parts] = result[(j * variables + i) * parts] = pair.re;
      if (parts === 1) continue;
      result[(j * variables + i) * 2 + 1] = 0 - sign * pair.im;
      result[(i * variables + j) * 2 + 1] = 0 + sign * pair.im;
    }
  }
  return fromDoubles(floatTypeOf(given.dtype), shape, result);
}

/** The covariance matrix. With a mask, each pair of variables uses the observations that both have. */
export function cov(
  x: NumericArray,
  options: CovarianceOptions = {},
  { backend = embeddedBackend }: { backend?: Backend } = {},
): NumericArray {
  const lost = options.corrected === false ? 0 : 1;
  return overPairs(x, options, backend, (pair) => {
    const freedom = pair.count > lost ? pair.count - lost : NaN;
    pair.re = timesPowerOfTwo(pair.re / freedom, pair.exponent);
    pair.im = timesPowerOfTwo(pair.im / freedom, pair.exponent);
  });
}

/** Pearson's correlation matrix, within the unit disc; NaN for a constant variable. */
export function corr(
  x: NumericArray,
  options: SliceOptions = {},
  { backend = embeddedBackend }: { backend?: Backend } = {},
): NumericArray {
  return overPairs(x, options, backend, (pair, onDiagonal) => {
    const square = pair.first * pair.second;
    const norms = square > 1e-290 ? Math.sqrt(square) : Math.sqrt(pair.first) * Math.sqrt(pair.second);
    const size = pair.im === 0 ? Math.abs(pair.re) : modulus(pair.re, pair.im);
    const divisor = norms > 0 ? (onDiagonal ? size : Math.max(norms, size)) : NaN;
    pair.re /= divisor;
    pair.im /= divisor;
  });
}
