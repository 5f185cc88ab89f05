/**
 * The numeric library without HTTP, as `numserve/numeric`. An array is `{ dtype, shape, data }`, row-major.
 *
 * @example
 * const a = ndArray('float64', [2, 2], Float64Array.of(1, 2, 3, 4));
 * const { result } = linalg.pinv(a, {}, chooseBackend());
 */
import { chooseBackend as choose } from './linalg/backend/choose.js';
import * as doubleLinalg from './linalg/index.js';
import type { LinalgContext } from './linalg/stack.js';
import { type QuadForms, quadForms } from './quad/load.js';
import { type InEitherPrecision, inEitherPrecision } from './quad/precision.js';
import * as doubleSorting from './sorting/index.js';
import * as doubleStats from './stats/index.js';

export { cast } from './array/cast.js';
export type { DType } from './array/dtype.js';
export { type NdArray, ndArray } from './array/nd-array.js';
export { LinalgError } from './errors.js';
export { toNum, toNumFromStream } from './formats/number-text/to-num.js';
export { quadToText } from './quad/text/to-text.js';

// One `float128` or `complex256` array makes a call quadruple. The service's routines come through here too.
export const linalg: InEitherPrecision<typeof doubleLinalg, QuadForms['linalg']> = inEitherPrecision(
  doubleLinalg,
  () => quadForms().linalg,
);
export const sorting: InEitherPrecision<typeof doubleSorting, QuadForms['sorting']> = inEitherPrecision(
  doubleSorting,
  () => quadForms().sorting,
);
export const stats: InEitherPrecision<typeof doubleStats, QuadForms['stats']> = inEitherPrecision(
  doubleStats,
  () => quadForms().stats,
);

/** The last argument of a routine that should use OpenBLAS. Without one, it uses the embedded backend. */
export function chooseBackend(wish: 'auto' | 'native' | 'embedded' = 'auto', library?: string): LinalgContext {
  return { backend: choose(wish, library).backend };
}
