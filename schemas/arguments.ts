import { z } from 'zod';
import { type Kind, kindOf, type RealDType } from '../src/array/dtype.js';
import { type ArrayInfo, MAX_RANK, type NdArray, type NumericArray, showShape } from '../src/array/nd-array.js';
import type { QuotedValues } from '../src/formats/options.js';

export interface ArrayRules {
  readonly kinds?: readonly Kind[];
  readonly minRank?: number;
  readonly maxRank?: number;
  /** How a plain JSON array's quoted values are read; `numbers` by default. */
  readonly quoted?: QuotedValues;
  /** A text body is this argument's one string, and not a table. */
  readonly wholeText?: boolean;
}

const NUMERIC_KINDS: readonly Kind[] = ['bool', 'integer', 'float', 'complex'];
export const REAL_KINDS: readonly Kind[] = ['bool', 'integer', 'float'];

const rulesBySchema = new WeakMap<z.core.$ZodType, ArrayRules>();

/** The rules of an array argument, optional or not; undefined for an option. */
export function arrayRulesOf(schema: z.core.$ZodType): ArrayRules | undefined {
  return rulesBySchema.get(schema instanceof z.ZodOptional ? schema.unwrap() : schema);
}

function faultOf(array: ArrayInfo | undefined, rules: ArrayRules): string | undefined {
  if (array === undefined) return 'this array is required';
  const { kinds, minRank = 0, maxRank = MAX_RANK } = rules;
  if (kinds && !kinds.includes(kindOf(array.dtype))) {
    return `the element type is ${array.dtype}; it must be one of these kinds: ${kinds.join(', ')}`;
  }
  const rank = array.shape.length;
  if (rank >= minRank && rank <= maxRank) return undefined;
  const range = minRank === maxRank ? minRank : `${minRank} to ${maxRank}`;
  return `shape ${showShape(array.shape)} has rank ${rank}; the rank must be ${range}`;
}

/** An array argument. zod sees its type and shape, never its elements. `T` is what `rules.kinds` lets through. */
export function arrayArgument<T extends NdArray = NdArray>(description: string, rules: ArrayRules = {}): z.ZodType<T> {
  const schema = z
    .custom<T>((value) => faultOf(value as ArrayInfo | undefined, rules) === undefined, {
      error: (issue) => faultOf(issue.input as ArrayInfo | undefined, rules),
    })
    .describe(description);
  rulesBySchema.set(schema, rules);
  return schema;
}

export function numericArgument(description: string, rules: ArrayRules = {}): z.ZodType<NumericArray> {
  return arrayArgument<NumericArray>(description, { kinds: NUMERIC_KINDS, ...rules });
}

/** A list of integers, for which a bare integer may stand. */
export function integerList(item: z.ZodInt = z.int(), most?: number): z.ZodType<number[]> {
  const list = z.array(item);
  return z.preprocess((value) => (typeof value === 'number' ? [value] : value), most ? list.max(most) : list);
}

/** A list of names, for which one string of them between commas may stand. Numbers are taken as their text. */
export function stringList(): z.ZodType<string[]> {
  const asList = (value: unknown): unknown => {
    if (typeof value === 'string') return value.split(',');
    return Array.isArray(value) ? value.map((item) => (typeof item === 'number' ? String(item) : item)) : value;
  };
  return z.preprocess(asList, z.array(z.string()).min(1));
}

/** An array of anything but complex values or strings. */
export function realArgument(description: string): z.ZodType<NdArray<RealDType>> {
  return arrayArgument<NdArray<RealDType>>(description, { kinds: REAL_KINDS });
}

interface AxisArguments {
  dim: z.ZodOptional<z.ZodInt>;
  axis: z.ZodOptional<z.ZodType<number[]>>;
}

/** `dim` and `axis`. `description` says what the dimension is for, and what happens without one. */
export function axisArguments(description: string): AxisArguments {
  return {
    dim: z.int().optional().describe(`Counted from 1. ${description}`),
    axis: integerList(z.int(), MAX_RANK)
      .optional()
      .describe("Instead of `dim`, NumPy's way: from 0, or negative from the end. A bare integer is accepted."),
  };
}

/** A query spells a list `1,3` or `[1,3]`. */
function dimensionsFromText(value: unknown): unknown {
  if (typeof value !== 'string' || !/[,[]/.test(value)) return value;
  const items = value.replace(/^\s*\[(.*)\]\s*$/, '$1').split(',', MAX_RANK + 1);
  return items.map((item) => (item.trim() === '' ? NaN : Number(item)));
}

/**
 * One dimension or a list of them. The OpenAPI document has no unions, and calls it an integer, so that code written
 * for a generated client still compiles; such a client gives a list as `axis`.
 */
const dimensions = z
  .unknown()
  .transform(dimensionsFromText)
  .pipe(z.union([z.int(), z.array(z.int()).min(1).max(MAX_RANK)], 'it must be a whole number, or a list of them'))
  .meta({ type: 'integer' });

export const keepdims = z.boolean().default(false).describe('Keep each reduced dimension, with length 1.');

interface ReductionArguments extends Pick<AxisArguments, 'axis'> {
  dim: z.ZodOptional<typeof dimensions>;
  keepdims: typeof keepdims;
}

/** As `axisArguments`, for a routine that can reduce several dimensions at once, and keep them. */
export function reductionArguments(description: string): ReductionArguments {
  return {
    dim: dimensions
      .optional()
      .describe(`Counted from 1. ${description} A list is accepted: \`[1, 3]\`, or \`1,3\` in a query.`),
    axis: axisArguments(description).axis,
    keepdims,
  };
}
