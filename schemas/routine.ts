import { z } from 'zod';
import type { ArrayInfo, NdArray } from '../src/array/nd-array.js';
import type { Axis, Labels } from '../src/formats/labels.js';
import type { Backend } from '../src/linalg/backend/backend.js';
import { planInPrecision } from './quad-plan.js';
import { type Signature, signatureOf } from './signature.js';

type InfoOf<Value> = Value extends NdArray ? ArrayInfo : Value;
/** The arguments with only the type and shape of each array. */
export type Shapes<Arguments> = { [Name in keyof Arguments]: InfoOf<Arguments[Name]> };

/** What a call will give and cost, judged before anything is allocated. */
export interface Plan<Output extends string = string> {
  /** Each output that will be computed, in the reply's order: all that are wanted and apply, and perhaps others. */
  readonly outputs: Partial<Record<Output, ArrayInfo>>;
  /** Floating-point operations, or the like for work that is not arithmetic. */
  readonly flops: number;
  /** Where only rare data take all of `flops`. It decides which thread runs a short call, and no limit. */
  readonly usualFlops?: number;
  /** The shapes depend on the data, so those given are only placeholders, and are checked once they are known. */
  readonly provisional?: boolean;
}

/** Whether the caller asked for an output. What is not wanted need not be computed. */
export type Wanted<Output extends string = string> = (output: Output) => boolean;

export interface Context<Output extends string = string> {
  readonly backend: Backend;
  readonly wanted: Wanted<Output>;
  /** The names of the first array's columns, if it came as a table with a header. */
  readonly columns?: readonly string[];
  /** May be told how much is done, from 0 to 1. */
  onProgress?(fraction: number): void;
}

export interface Declaration<Fields extends z.ZodRawShape, Output extends string> {
  /** The first part of its path: `stats`, `sorting`, `linalg`, `io`, or any other word. */
  readonly family: string;
  readonly name: string;
  /** One line, with no full stop. */
  readonly summary: string;
  /** Markdown: the formula, and what happens at the edges. */
  readonly description: string;
  /** Arrays first, in the order of `arr_0`, `arr_1`; then options. Each has a description. */
  readonly arguments: Fields;
  /** Each output's description, in the reply's order. */
  readonly outputs: Record<Output, string>;
  /** Outputs that are computed and given only when they are asked for by name. */
  readonly onRequest?: readonly NoInfer<Output>[];
  /** How many times the plan's `flops` a quadruple call costs. Without it, or an entry in `quad-costs.ts`, one is refused. */
  readonly quadCost?: number | ((args: Shapes<z.output<z.ZodObject<Fields>>>) => number);
  /** A working request, in plain JSON. */
  readonly example: { [Name in keyof Fields]?: unknown };
  /** Throws a value error where shapes and options do not fit together. */
  plan(args: Shapes<z.output<z.ZodObject<Fields>>>, wanted: Wanted<NoInfer<Output>>): Plan<NoInfer<Output>>;
  run(
    args: z.output<z.ZodObject<Fields>>,
    context: Context<NoInfer<Output>>,
  ): Partial<Record<NoInfer<Output>, NdArray>>;
  /**
   * What the outputs' dimensions run over, for replies that show names. `columns` are the first array's. Without
   * this, a routine that works down the first dimension of a table keeps its columns, and others name nothing.
   */
  labels?(
    args: Shapes<z.output<z.ZodObject<Fields>>>,
    columns: Axis,
    header?: readonly string[],
  ): Partial<Record<NoInfer<Output>, Labels>>;
}

export type Arguments = Record<string, unknown>;

/** A declaration with its own types forgotten, as routes, documents and pipelines use it. */
export interface Routine extends Declaration<z.ZodRawShape, string>, Signature {
  /** `stats/var`. */
  readonly id: string;
  readonly schema: z.ZodType<Arguments>;
}

/** A routine is declared once; its route, OpenAPI entry, reference page and use in a pipeline all come from this. */
export function declareRoutine<Fields extends z.ZodRawShape, Output extends string>(
  declaration: Declaration<Fields, Output>,
): Routine {
  // `schema` is the only way in to `plan` and `run`, so they get the types that they declared.
  const general = declaration as unknown as Declaration<z.ZodRawShape, string>;
  return {
    ...general,
    plan: (args, wanted) => planInPrecision(general, args, wanted),
    id: `${declaration.family}/${declaration.name}`,
    schema: z.object<z.ZodRawShape>(declaration.arguments),
    ...signatureOf(declaration.arguments),
  };
}
