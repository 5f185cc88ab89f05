/** Which calls are quadruple ones: the one rule for plans, and for the choice between a routine's two forms. */
import { isQuad } from '../array/dtype.js';
import type { ArrayInfo } from '../array/nd-array.js';
import { type LinalgError, valueError } from '../errors.js';

/** Arrays that select or ride along, and take no part in the arithmetic. */
const BYSTANDERS = new Set(['mask', 'related']);

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

function isQuadInfo(value: unknown): boolean {
  return isObject(value) && isQuad((value as ArrayInfo).dtype);
}

/** The name of the first of `args` that is a quadruple array. */
export function quadArgument(args: object, countsBystanders = false): string | undefined {
  for (const name in args) {
    if (isQuadInfo((args as Record<string, unknown>)[name]) && (countsBystanders || !BYSTANDERS.has(name))) return name;
  }
  return undefined;
}

type Routine = (...args: never[]) => unknown;
type Family = Readonly<Record<string, Routine>>;

/** Each routine with the overloads of both its forms. */
export type InEitherPrecision<Doubles, Quads> = {
  readonly [Name in keyof Doubles]: Name extends keyof Quads ? Doubles[Name] & Quads[Name] : Doubles[Name];
};

/** `arg` is one of a routine's arrays, or its options, which may hold more. */
function makesCallQuad(arg: unknown): boolean {
  return isObject(arg) && ('dtype' in arg && 'data' in arg ? isQuadInfo(arg) : quadArgument(arg) !== undefined);
}

export function lacksQuad(what: string, path?: string): LinalgError {
  const advice = 'leave out precision=quad, and convert any float128 array with io/convert?to_dtype=float64';
  return valueError(`${what} has no quadruple precision; ${advice}`, path);
}

/**
 * Routines that pass a call with a quadruple array to their namesake in `quads`, and refuse it if there is none. So
 * code written for doubles never sees one.
 */
export function inEitherPrecision<Doubles extends Family, Quads extends Family>(
  doubles: Doubles,
  quads: () => Quads,
): InEitherPrecision<Doubles, Quads> {
  const routines: Record<string, Routine> = {};
  for (const [name, double] of Object.entries(doubles)) {
    routines[name] = (...args) => {
      const form: Routine | undefined = args.some(makesCallQuad) ? quads()[name] : double;
      if (!form) throw lacksQuad(name);
      return form(...args);
    };
  }
  return routines as InEitherPrecision<Doubles, Quads>;
}
