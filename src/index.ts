/**
 * The numeric library without HTTP, as `numserve/numeric`. An array is `{ dtype, shape, data }`, row-major.
 *
 * @example
 * const a = ndArray('float64', [2, 2], Float64Array.of(1, 2, 3, 4));
 * const { result } = linalg.pinv(a, {}, chooseBackend());
 */
import { chooseBackend as choose } from './linalg/backend/choose.js';
import type { LinalgContext } from './linalg/stack.js';

export type { DType } from './array/dtype.js';
export { type NdArray, ndArray } from './array/nd-array.js';
export { LinalgError } from './errors.js';
export { toNum, toNumFromStream } from './formats/number-text/to-num.js';
export * as linalg from './linalg/index.js';
export * as sorting from './sorting/index.js';
export * as stats from './stats/index.js';

/** The last argument of a routine that should use OpenBLAS. Without one, it uses the embedded backend. */
export function chooseBackend(wish: 'auto' | 'native' | 'embedded' = 'auto', library?: string): LinalgContext {
  return { backend: choose(wish, library).backend };
}
