import { z } from 'zod';
import { partsOf } from '../../../src/array/dtype.js';
import { type ArrayInfo, sizeOf } from '../../../src/array/nd-array.js';
import type { StackPlan } from '../../../src/linalg/shapes.js';
import type { StackOptions } from '../../../src/linalg/stack.js';
import { numericArgument } from '../../arguments.js';
import type { Plan } from '../../routine.js';

/** What taking up one matrix of a stack costs, in the time of a floating-point operation. */
const MATRIX_FLOPS = 5000;

export const matrix = numericArgument('A matrix, or a stack of them in the last two dimensions.', { minRank: 2 });
export const square = numericArgument('A square matrix, or a stack of them in the last two dimensions.', {
  minRank: 2,
});
export const rightSides = numericArgument(
  'A vector (of rank 1, or one below `a`), or a matrix with a column for each right-hand side.',
  { minRank: 1 },
);
export const on_error = z
  .enum(['raise', 'nan'])
  .default('raise')
  .describe('With `nan`, a matrix that is not finite or fails gives NaNs, and its code goes to `state`.');
export const state =
  'Only with `on_error=nan`: 0 for each matrix that succeeded, -1 for one that is not finite, and -2 for one that failed.';

/** A whole stack's plan, from one matrix's. */
export function planStack<Output extends string>(
  each: StackPlan<Output>,
  options: StackOptions,
): Plan<Output | 'state'> {
  const { batch } = each;
  const outputs: Partial<Record<string, ArrayInfo>> = {};
  for (const [name, output] of Object.entries<StackPlan['outputs'][string]>(each.outputs)) {
    if (output) outputs[name] = { dtype: output.dtype, shape: [...batch, ...output.shape] };
  }
  if (options.on_error === 'nan') outputs.state = { dtype: 'int32', shape: batch };
  const inAll = (flops: number): number => sizeOf(batch) * (flops * partsOf(each.dtype) ** 2 + MATRIX_FLOPS);
  return { outputs, flops: inAll(each.flops), usualFlops: inAll(each.usualFlops ?? each.flops) };
}
