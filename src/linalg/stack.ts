import { fromDoubles } from '../array/doubles.js';
import { partsOf } from '../array/dtype.js';
import { allocate } from '../array/memory.js';
import { type NdArray, type NumericArray, ndArray, showPlace, sizeOf, zeros } from '../array/nd-array.js';
import { algebraError, LinalgError, STATES } from '../errors.js';
import type { Backend } from './backend/backend.js';
import { embeddedBackend } from './backend/embedded/embedded-backend.js';
import { copyDoubles } from './backend/matrix.js';
import { Operand, type OperandSpec } from './operand.js';
import type { StackPlan } from './shapes.js';

/** Up to this order a foreign call costs more than the arithmetic, so the embedded kernels do the work. */
export const SMALL_ORDER = 16;

const PROGRESS_REPORTS = 100;

export interface StackOptions {
  /** With `nan`, a matrix that is not finite or fails gives NaNs, and the output `state` holds each matrix's code. */
  readonly on_error?: 'raise' | 'nan';
}

export interface LinalgContext {
  /** The embedded one by default. */
  readonly backend?: Backend;
  /** Whether an output is needed; all are by default. */
  wanted?(output: string): boolean;
  /** Called now and then through a stack, with the share of its matrices that are done. */
  onProgress?(fraction: number): void;
}

/** An output that was not wanted may be absent. */
export type StackResult<Output extends string> = Partial<Record<Output, NumericArray>> & { state?: NdArray<'int32'> };

/** What a routine works on. The arrays stay the same from matrix to matrix, so a stack allocates nothing for each. */
export interface Bench<Output extends string> {
  readonly operands: readonly Operand[];
  /** Row-major room for one matrix's outputs, all of which must be written. */
  readonly outputs: Readonly<Record<Output, Float64Array>>;
  readonly backend: Backend;
  readonly parts: number;
}

/** Computes the current matrix's outputs, or says why it has none. */
export type Step = () => string | undefined;

export interface Stacked<Output extends string> {
  readonly plan: StackPlan<Output>;
  readonly operands: readonly OperandSpec[];
  prepare(bench: Bench<Output>): Step;
  /** A shortcut through the whole stack, which writes whole outputs and flags the matrices that it has settled. */
  shortcut?(operands: readonly Operand[], outputs: Readonly<Record<Output, Float64Array>>): Uint8Array | undefined;
}

function attempt(step: Step): string | undefined {
  try {
    return step();
  } catch (error) {
    if (error instanceof LinalgError && error.reason === 'algebra') return error.message;
    throw error;
  }
}

/** Runs a routine on each matrix of a stack: finiteness, scaling, broadcasting, precision and failures are all here. */
export function runStack<Output extends string>(
  routine: Stacked<Output>,
  options: StackOptions,
  context: LinalgContext,
): StackResult<Output> {
  const { batch, dtype } = routine.plan;
  const count = sizeOf(batch);
  const parts = partsOf(dtype);
  const outputs = (Object.keys(routine.plan.outputs) as Output[]).map((name) => {
    const { dtype: type, shape } = routine.plan.outputs[name] as NonNullable<StackPlan['outputs'][string]>;
    const size = count === 0 ? 0 : sizeOf(shape) * partsOf(type);
    const all = allocate(Float64Array, count * size);
    return {
      name,
      type,
      shape: [...batch, ...shape],
      size,
      all,
      item: count === 1 ? all : allocate(Float64Array, size),
    };
  });
  const named = (key: 'all' | 'item'): Record<Output, Float64Array> =>
    Object.fromEntries(outputs.map((output) => [output.name, output[key]])) as Record<Output, Float64Array>;
  const state = options.on_error === 'nan' ? zeros('int32', batch) : undefined;

  if (count > 0) {
    const isSmall = routine.operands.every(({ array, rank = 2 }) =>
      array.shape.slice(-rank).every((extent) => extent <= SMALL_ORDER),
    );
    const backend = isSmall ? embeddedBackend : (context.backend ?? embeddedBackend);
    const operands = routine.operands.map((spec) => new Operand(spec, parts));
    const settled = routine.shortcut?.(operands, named('all'));
    const step = routine.prepare({ operands, outputs: named('item'), backend, parts });
    const reportEvery = Math.ceil(count / PROGRESS_REPORTS);
    for (let at = 0; at < count; at++) {
      if (at > 0 && at % reportEvery === 0) context.onProgress?.(at / count);
      if (settled?.[at]) continue;
      let spoiled: Operand | undefined;
      for (const operand of operands) if (!spoiled && !operand.select(batch, at, backend)) spoiled = operand;
      const failure = spoiled ? undefined : attempt(step);
      if (spoiled || failure) {
        if (!state)
          throw (
            spoiled?.nonFiniteError() ??
            algebraError(batch.length > 0 ? `${showPlace('a', batch, at)}: ${failure}` : `${failure}`)
          );
        state.data[at] = STATES[spoiled ? 'LINALG_VALUE_ERROR' : 'LINALG_ERROR'].code;
        for (const { item } of outputs) item.fill(NaN);
      }
      if (count > 1) for (const { item, all, size } of outputs) copyDoubles(item, 0, all, at * size, size);
    }
  }

  const result: Record<string, NumericArray> = state ? { state } : {};
  for (const { name, type, shape, all } of outputs) {
    // A failed matrix's NaN becomes a rank of 0.
    result[name] = type === 'int32' ? ndArray('int32', shape, new Int32Array(all)) : fromDoubles(type, shape, all);
  }
  return result as StackResult<Output>;
}

/** Makes something on first use, for the rare routes whose room most stacks never need. */
export function lazily<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}
