import { check, unknownName } from '../../schemas/check.js';
import type { Arguments, Routine } from '../../schemas/routine.js';
import type { ArrayInfo, NdArray } from '../../src/array/nd-array.js';
import { valueError } from '../../src/errors.js';
import type { Backend } from '../../src/linalg/backend/backend.js';
import { judgedBytes } from './budget.js';

/** A routine's call, checked and planned but not yet run. */
export interface PlannedCall {
  /** What will be given, in order. */
  readonly outputs: ReadonlyMap<string, ArrayInfo>;
  /** Of all that will be computed, which may be more. */
  readonly bytes: number;
  readonly flops: number;
  readonly provisional: boolean;
  /** Only if the arguments that were planned with were whole arrays. */
  run(backend: Backend): Map<string, NdArray>;
}

export function checkOutputName(routine: Routine, name: string, path: string): void {
  if (!Object.hasOwn(routine.outputs, name)) throw unknownName('output', name, Object.keys(routine.outputs), path);
}

/** `names` are the outputs to give; by default, all that the arguments allow. */
export function planCall(routine: Routine, given: Arguments, names?: readonly string[]): PlannedCall {
  const args = check(routine.schema, given);
  const wanted = (name: string): boolean => names?.includes(name) ?? true;
  const plan = routine.plan(args, wanted);
  const outputs = new Map<string, ArrayInfo>();
  for (const name of names ?? Object.keys(plan.outputs)) {
    const info = plan.outputs[name];
    if (!info) throw valueError(`these arguments do not give ${name}. ${routine.outputs[name]}`, 'outputs');
    outputs.set(name, info);
  }
  let bytes = 0;
  for (const info of Object.values(plan.outputs)) bytes += info ? judgedBytes(info) : 0;
  const run = (backend: Backend): Map<string, NdArray> => {
    const results = routine.run(args, { backend, wanted });
    const picked = new Map<string, NdArray>();
    for (const name of outputs.keys()) picked.set(name, results[name] as NdArray);
    return picked;
  };
  return { outputs, bytes, run, flops: plan.flops, provisional: plan.provisional ?? false };
}
