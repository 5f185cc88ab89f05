// What `precision=quad` does to a call's arguments.
import { hasQuad, lacksQuad } from '../../schemas/quad-plan.js';
import type { Arguments, Routine } from '../../schemas/routine.js';
import { cast } from '../../src/array/cast.js';
import { isQuad, quadTypeOf } from '../../src/array/dtype.js';
import type { ArrayInfo, NdArray } from '../../src/array/nd-array.js';
import { LinalgError, valueError } from '../../src/errors.js';
import { isFloating } from '../../src/formats/bytes.js';
import { toNum } from '../../src/formats/number-text/to-num.js';

/** Keys that are sorted become numbers too. A mask stays as it is, and so do the labels and indices in `related`. */
function isWidened(routine: Routine, name: string, { dtype }: ArrayInfo): boolean {
  if (name === 'mask' || isQuad(dtype) || routine.arrays.get(name)?.wholeText) return false;
  return name !== 'related' || isFloating(dtype);
}

/** The arguments to plan with. Those that `widen` must still convert have only their new type and their shape. */
export function quadArguments(routine: Routine, given: Arguments): { args: Arguments; narrow: Map<string, ArrayInfo> } {
  if (!hasQuad(routine)) throw lacksQuad(routine.id, 'precision');
  const args = { ...given };
  const narrow = new Map<string, ArrayInfo>();
  for (const name of routine.arrays.keys()) {
    const array = given[name] as ArrayInfo | undefined;
    if (!array || !isWidened(routine, name, array)) continue;
    narrow.set(name, array);
    args[name] = { dtype: quadTypeOf(array.dtype), shape: array.shape };
  }
  // A routine that reads text has its own `dtype`, which is what it rounds to.
  if (routine.options.has('dtype') && [undefined, 'float32', 'float64'].includes(given.dtype as string))
    args.dtype = 'float128';
  return { args, narrow };
}

export function widen(array: NdArray, name: string): NdArray {
  if (array.dtype !== 'string') return cast(array, quadTypeOf(array.dtype), name);
  try {
    return toNum(array, { dtype: 'float128' });
  } catch (error) {
    const issue = error instanceof LinalgError ? error.issues[0] : undefined;
    throw issue ? valueError(issue.message, issue.path.replace(/^text/, name)) : error;
  }
}
