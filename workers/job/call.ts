import { check, unknownName } from '../../schemas/check.js';
import type { Arguments, Context, Routine } from '../../schemas/routine.js';
import { type AxisOptions, chosenAxes } from '../../src/array/axes.js';
import type { ArrayInfo, NdArray } from '../../src/array/nd-array.js';
import { valueError } from '../../src/errors.js';
import { columnAxis, type Labels } from '../../src/formats/labels.js';
import type { Backend } from '../../src/linalg/backend/backend.js';
import { judgedBytes } from './budget.js';
import { quadArguments, widen } from './precision.js';

/** A routine's call, checked and planned but not yet run. */
export interface PlannedCall {
  /** What will be given, in order. */
  readonly outputs: ReadonlyMap<string, ArrayInfo>;
  /** Of all that will be computed, which may be more. */
  readonly bytes: number;
  readonly flops: number;
  readonly usualFlops: number;
  readonly provisional: boolean;
  /** Only if the arguments that were planned with were whole arrays. */
  run(backend: Backend, extras?: Pick<Context, 'columns' | 'onProgress'>): Map<string, NdArray>;
  /** For each output that has any. `header` names the first array's columns. */
  labels(header?: readonly string[]): Partial<Record<string, Labels>>;
}

function labelsOf(
  routine: Routine,
  args: Arguments,
  outputs: ReadonlyMap<string, ArrayInfo>,
  header?: readonly string[],
): Partial<Record<string, Labels>> {
  const columns = columnAxis(header);
  if (routine.labels) return routine.labels(args, columns, header);
  const [first] = routine.arrays.keys();
  const { shape = [] } = (args[first] as ArrayInfo | undefined) ?? {};
  const isDown =
    shape.length === 2 && routine.options.has('axis') && `${chosenAxes(shape, args as AxisOptions)}` === '0';
  const labels: Record<string, Labels> = {};
  for (const [name, { shape: extents }] of isDown ? outputs : []) {
    if (extents.at(-1) === shape[1])
      labels[name] = extents.map((_, axis) => (axis < extents.length - 1 ? undefined : columns));
  }
  return labels;
}

export function checkOutputName(routine: Routine, name: string, path: string): void {
  if (!Object.hasOwn(routine.outputs, name)) throw unknownName('output', name, Object.keys(routine.outputs), path);
}

/** `names` are the outputs to give; by default, all that the arguments allow. */
export function planCall(routine: Routine, given: Arguments, names?: readonly string[], quad = false): PlannedCall {
  const { args: typed, narrow } = quad ? quadArguments(routine, given) : { args: given, narrow: [] };
  const args = check(routine.schema, typed);
  const wanted = (name: string): boolean => names?.includes(name) ?? !routine.onRequest?.includes(name);
  const plan = routine.plan(args, wanted);
  const outputs = new Map<string, ArrayInfo>();
  for (const name of names ?? Object.keys(plan.outputs)) {
    const info = plan.outputs[name];
    if (!info) throw valueError(`these arguments do not give ${name}. ${routine.outputs[name]}`, 'outputs');
    outputs.set(name, info);
  }
  let bytes = 0;
  for (const info of Object.values(plan.outputs)) bytes += info ? judgedBytes(info) : 0;
  for (const [name] of narrow) bytes += judgedBytes(args[name] as ArrayInfo);
  const run: PlannedCall['run'] = (backend, extras) => {
    for (const [name, array] of narrow) args[name] = widen(array as NdArray, name);
    const results = routine.run(args, { backend, wanted, columns: extras?.columns, onProgress: extras?.onProgress });
    const picked = new Map<string, NdArray>();
    for (const name of outputs.keys()) picked.set(name, results[name] as NdArray);
    return picked;
  };
  const labels: PlannedCall['labels'] = (header) => labelsOf(routine, args, outputs, header);
  const { flops, usualFlops = flops, provisional = false } = plan;
  return { outputs, bytes, run, labels, flops, usualFlops, provisional };
}
