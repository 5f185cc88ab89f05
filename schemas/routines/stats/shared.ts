import { z } from 'zod';
import { type ReductionOptions, reducedShape } from '../../../src/array/axes.js';
import type { DType } from '../../../src/array/dtype.js';
import { checkMask } from '../../../src/array/mask.js';
import { type ArrayInfo, sizeOf } from '../../../src/array/nd-array.js';
import { numericArgument, realArgument, reductionArguments } from '../../arguments.js';
import type { Plan } from '../../routine.js';

/** What one pass over an element and the bookkeeping for one slice cost, in the time of a floating-point operation. */
export const ELEMENT_FLOPS = 20;
const SLICE_FLOPS = 500;

export const values = numericArgument('The values.');
export const realValues = realArgument('The values; not complex.');
export const mask = realArgument('A scalar, or shaped like `x`. True or 1 means include.').optional();
export const skip_nan = z.boolean().default(false).describe('Leave NaN out, as if it were masked.');
export const corrected = z.boolean().default(true).describe('Divide by n - 1, and not by n.');
export const reduction = {
  ...reductionArguments('The dimension to reduce. With neither `dim` nor `axis`, all elements are reduced.'),
  skip_nan,
};

interface Reduced extends ReductionOptions {
  readonly x: ArrayInfo;
  readonly mask?: ArrayInfo;
}

/** The plan of a routine whose outputs each have one element for each slice. */
export function planReduction<Output extends string>(
  args: Reduced,
  dtypes: Record<Output, DType>,
  passes = 1,
): Plan<Output> {
  checkMask(args.x.shape, args.mask);
  const shape = reducedShape(args.x.shape, args);
  const outputs: Partial<Record<Output, ArrayInfo>> = {};
  for (const name in dtypes) outputs[name] = { dtype: dtypes[name], shape };
  return { outputs, flops: passes * (ELEMENT_FLOPS * sizeOf(args.x.shape) + SLICE_FLOPS * sizeOf(shape)) };
}
