/** Which calls are quadruple ones: the one rule for plans, and for the choice between a routine's two forms. */
import { isQuad } from '../array/dtype.js';
import type { ArrayInfo } from '../array/nd-array.js';

/** Arrays that select or ride along, and take no part in the arithmetic. */
const BYSTANDERS = new Set(['mask', 'related']);

function isQuadInfo(value: unknown): boolean {
  return typeof value === 'object' && value !== null && isQuad((value as ArrayInfo).dtype);
}

/** The name of the first of `args` that is a quadruple array. */
export function quadArgument(args: object, countsBystanders = false): string | undefined {
  for (const name in args) {
    if (isQuadInfo((args as Record<string, unknown>)[name]) && (countsBystanders || !BYSTANDERS.has(name))) return name;
  }
  return undefined;
}
