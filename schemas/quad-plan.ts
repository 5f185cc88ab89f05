import type { z } from 'zod';
import { quadTypeOf } from '../src/array/dtype.js';
import type { ArrayInfo } from '../src/array/nd-array.js';
import { type LinalgError, valueError } from '../src/errors.js';
import { isFloating } from '../src/formats/bytes.js';
import { quadArgument } from '../src/quad/precision.js';
import type { Arguments, Declaration, Plan, Wanted } from './routine.js';

/** These families plan as for doubles. Others only move values, or are the user's, so their plans name the right types. */
const ARITHMETIC = new Set(['stats', 'linalg']);

export function lacksQuad(what: string, path: string): LinalgError {
  const advice = 'leave out precision=quad, and convert any float128 array with io/convert?to_dtype=float64';
  return valueError(`${what} has no quadruple precision; ${advice}`, path);
}

/** The declaration's plan, with the types and the cost of quadruple precision if an argument has it. */
export function planInPrecision(
  declaration: Declaration<z.ZodRawShape, string>,
  args: Arguments,
  wanted: Wanted,
): Plan {
  const { quadCost, family, name } = declaration;
  const argument = quadArgument(args, quadCost === undefined);
  if (argument === undefined) return declaration.plan(args, wanted);
  if (quadCost === undefined) throw lacksQuad(`${family}/${name}`, argument);
  const plan = declaration.plan(args, wanted);
  const outputs: Partial<Record<string, ArrayInfo>> = { ...plan.outputs };
  for (const [output, info] of ARITHMETIC.has(family) ? Object.entries(outputs) : []) {
    if (info && isFloating(info.dtype)) outputs[output] = { dtype: quadTypeOf(info.dtype), shape: info.shape };
  }
  return { ...plan, outputs, flops: plan.flops * (typeof quadCost === 'number' ? quadCost : quadCost(args)) };
}
