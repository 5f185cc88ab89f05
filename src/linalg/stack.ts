import { fromDoubles } from '../array/doubles.js';
import { partsOf } from '../array/dtype.js';
import { allocate, allocateDirty } from '../array/memory.js';
import { type NdArray, type NumericArray, ndArray, type Shape, sizeOf } from '../array/nd-array.js';
import type { Backend } from './backend/backend.js';
import { embeddedBackend } from './backend/embedded/embedded-backend.js';
import { copyDoubles } from './backend/matrix.js';
import { Operand, type OperandSpec } from './operand.js';
import type { StackPlan } from './shapes.js';
import { type SmallRoutine, smallStack } from './small-stack.js';
import { walkStack } from './walk.js';

/** Up to this order a foreign call costs more than the arithmetic, so the embedded kernels do the work. */
export const SMALL_ORDER = 16;
/** So it does for a thin matrix of up to this many doubles. */
const SMALL_DOUBLES = 1024;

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
  /** The argument that a failure is laid to; `a` by default. */
  readonly blamed?: string;
  /** The same routine for small matrices, inside a kernel. `prepare` then gets only those that the kernel leaves. */
  readonly small?: SmallRoutine<Output>;
}

/** The backend for work on matrices and vectors of these shapes. */
export function backendFor(shapes: readonly Shape[], parts: number, context: Pick<LinalgContext, 'backend'>): Backend {
  const isSmall = ([rows = 1, columns = 1]: Shape): boolean =>
    Math.min(rows, columns) <= SMALL_ORDER && rows * columns * parts <= SMALL_DOUBLES;
  return (!shapes.every(isSmall) && context.backend) || embeddedBackend;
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
    const all = (count > 1 ? allocateDirty : allocate)(Float64Array, count * size);
    return {
      name,
      type,
      shape: [...batch, ...shape],
      size,
      all,
      item: count === 1 ? all : allocate(Float64Array, size),
    };
  });
  const shapes = [
    ...routine.operands.map(({ array, rank = 2 }) => array.shape.slice(-rank)),
    ...outputs.map(({ shape }) => shape.slice(batch.length)),
  ];
  const backend = backendFor(shapes, parts, context);
  const operands = count === 0 ? [] : routine.operands.map((spec) => new Operand(spec, parts, backend));
  const items = Object.fromEntries(outputs.map(({ name, item }) => [name, item])) as Record<Output, Float64Array>;
  const step = lazily(() => routine.prepare({ operands, outputs: items, backend, parts }));
  const finish = (at: number, failed: boolean): void => {
    for (const { item, all, size } of outputs) {
      if (failed) item.fill(NaN);
      if (count > 1) copyDoubles(item, 0, all, at * size, size);
    }
  };
  const advance =
    count > 0 && routine.small ? smallStack(routine.small, { batch, operands, outputs, parts }) : undefined;
  const walk = { batch, operands, step: () => step()(), blamed: routine.blamed, advance, finish };
  const state = walkStack(walk, options, context);

  const result: Record<string, NumericArray> = state ? { state } : {};
  for (const { name, type, shape, all } of outputs) {
    // A failed matrix's NaN becomes a rank, or pivots, of 0.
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
