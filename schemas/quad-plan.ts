/** What quadruple precision does to a routine's plan. */
import type { z } from 'zod';
import { isQuad, partsOf, quadTypeOf } from '../src/array/dtype.js';
import { type ArrayInfo, sizeOf } from '../src/array/nd-array.js';
import { isFloating } from '../src/formats/bytes.js';
import { lacksQuad, quadArgument } from '../src/quad/precision.js';
import { QUAD_COSTS, type QuadCost } from './quad-costs.js';
import type { Arguments, Declaration, Plan, Wanted } from './routine.js';

export { lacksQuad };

type General = Declaration<z.ZodRawShape, string>;

/** These families plan as for doubles. Others only move values, or are the user's, so their plans name the right types. */
const ARITHMETIC = new Set(['stats', 'linalg']);
/** For any call. It is more than a tiny job may cost, so only workers load the quadruple forms. */
const CALL_FLOPS = 500_000;

export function hasQuad({ family, name, quadCost }: Pick<General, 'family' | 'name' | 'quadCost'>): boolean {
  return quadCost !== undefined || `${family}/${name}` in QUAD_COSTS;
}

function costOf({ family, name, quadCost = 1 }: General, args: Arguments): QuadCost {
  const listed = QUAD_COSTS[`${family}/${name}`];
  if (listed) return typeof listed === 'function' ? listed(args) : listed;
  return [typeof quadCost === 'function' ? quadCost(args) : quadCost, 0];
}

function quadNumbersIn(values: object): number {
  let count = 0;
  for (const array of Object.values(values) as (ArrayInfo | undefined)[]) {
    if (array && isQuad(array.dtype)) count += sizeOf(array.shape) * partsOf(array.dtype);
  }
  return count;
}

/** The declaration's plan, with the types and the cost of quadruple precision if an argument has it. */
export function planInPrecision(declaration: General, args: Arguments, wanted: Wanted): Plan {
  const { family, name } = declaration;
  const argument = quadArgument(args, true);
  if (argument !== undefined && !hasQuad(declaration)) throw lacksQuad(`${family}/${name}`, argument);
  const plan = declaration.plan(args, wanted);
  if (argument === undefined || quadArgument(args) === undefined) return plan;
  const outputs: Partial<Record<string, ArrayInfo>> = { ...plan.outputs };
  for (const [output, info] of ARITHMETIC.has(family) ? Object.entries(outputs) : []) {
    if (info && isFloating(info.dtype)) outputs[output] = { dtype: quadTypeOf(info.dtype), shape: info.shape };
  }
  const [times, forEachNumber] = costOf(declaration, args);
  const flops = CALL_FLOPS + times * plan.flops + forEachNumber * (quadNumbersIn(args) + quadNumbersIn(outputs));
  return { ...plan, outputs, flops, usualFlops: flops };
}
