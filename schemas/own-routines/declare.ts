import type { z } from 'zod';
import { DTYPES, entriesOf, storageOf } from '../../src/array/dtype.js';
import { type ArrayInfo, type NdArray, ndArray, sizeOf } from '../../src/array/nd-array.js';
import { type Arguments, type Context, type Declaration, declareRoutine, type Plan, type Routine } from '../routine.js';
import { ELEMENT_FLOPS } from '../routines/stats/shared.js';

type Optional = 'family' | 'description' | 'example' | 'plan';

/** A declaration as ours are, less what has a default. An output may be a bare number. */
export interface OwnDeclaration<Fields extends z.ZodRawShape, Output extends string>
  extends Omit<Declaration<Fields, Output>, Optional | 'run'>,
    Partial<Pick<Declaration<Fields, Output>, Optional>> {
  run(
    args: z.output<z.ZodObject<Fields>>,
    context: Context<NoInfer<Output>>,
  ): Partial<Record<NoInfer<Output>, NdArray | number>>;
}

/** One pass over the arrays, and outputs whose shapes are judged once they exist. */
function defaultPlan(routine: Routine, args: Arguments, wanted: (output: string) => boolean): Plan {
  let elements = 0;
  for (const name of routine.arrays.keys()) elements += sizeOf((args[name] as ArrayInfo | undefined)?.shape ?? [0]);
  const outputs = Object.keys(routine.outputs).filter(wanted);
  return {
    outputs: Object.fromEntries(outputs.map((name) => [name, { dtype: 'float64', shape: [] }])),
    flops: ELEMENT_FLOPS * elements,
    provisional: true,
  };
}

function isArray(value: unknown): value is NdArray {
  const { dtype, shape, data } = (value ?? {}) as Partial<NdArray>;
  if (!dtype || !DTYPES.includes(dtype) || !Array.isArray(shape) || !shape.every((n) => Number.isInteger(n) && n >= 0))
    return false;
  if (dtype === 'string') return Array.isArray(data) && data.length === sizeOf(shape);
  return data instanceof storageOf(dtype) && data.length === sizeOf(shape) * entriesOf(dtype);
}

/** A wrong output would otherwise be written as other numbers. */
function checkedOutputs(given: object, names: readonly string[], id: string): Record<string, NdArray> {
  const outputs: Record<string, NdArray> = {};
  for (const name of names) {
    const value = (given as Record<string, unknown> | undefined)?.[name];
    const array = typeof value === 'number' ? ndArray('float64', [], Float64Array.of(value)) : value;
    if (!isArray(array))
      throw new Error(
        `${id} must return, not promise, { ${name} }: a number, or an array whose data fits its dtype and shape`,
      );
    outputs[name] = array;
  }
  return outputs;
}

export function declareOwnRoutine<Fields extends z.ZodRawShape, Output extends string>(
  own: OwnDeclaration<Fields, Output>,
): Routine {
  const routine: Routine = declareRoutine<Fields, Output>({
    family: 'custom',
    description: own.summary,
    example: {},
    plan: (args, wanted) => defaultPlan(routine, args, wanted as (output: string) => boolean),
    ...own,
    run(args, context) {
      const planned = routine.plan(args, context.wanted as (output: string) => boolean).outputs;
      const names = Object.keys(planned).filter((name) => context.wanted(name as Output));
      return checkedOutputs(own.run(args, context), names, routine.id) as Record<Output, NdArray>;
    },
  });
  return routine;
}
