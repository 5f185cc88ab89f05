import { check } from '../../schemas/check.js';
import { PIPELINE } from '../../schemas/pipeline.js';
import type { Routine } from '../../schemas/routine.js';
import type { ArrayInfo } from '../../src/array/nd-array.js';
import { valueError } from '../../src/errors.js';
import type { Budget } from './budget.js';
import { checkOutputName, planCall } from './call.js';
import type { Results } from './encode.js';
import type { JobContext } from './job.js';
import { Pipeline } from './pipeline.js';
import type { Upload } from './upload.js';

/** Checked work, and what it will give. */
export interface Work {
  readonly outputs: Iterable<ArrayInfo>;
  run(context: JobContext): Results;
}

/** The outputs that were asked for, and whether the reply holds only the first. */
export interface Wish {
  readonly names?: string[];
  readonly onlyFirst: boolean;
}

export function planRoutine(routine: Routine, upload: Upload, { names, onlyFirst }: Wish, budget: Budget): Work {
  for (const name of names ?? []) checkOutputName(routine, name, 'outputs');
  const args = upload.options;
  for (const [name, array] of upload.arrays) args[name] = array;
  const call = planCall(
    routine,
    args,
    onlyFirst ? (names ?? Object.keys(routine.outputs)).slice(0, 1) : names,
    upload.wantsQuad,
  );
  budget.checkBytes(call.bytes);
  budget.spend(call);
  const columns = upload.headers.get(upload.firstName);
  return {
    outputs: call.provisional ? [] : call.outputs.values(),
    run: ({ backend, onProgress }) => ({
      outputs: call.run(backend, { columns, onProgress }),
      labels: call.labels(columns),
      notes: upload.notes,
    }),
  };
}

export function planPipeline(
  routines: ReadonlyMap<string, Routine>,
  upload: Upload,
  { names, onlyFirst }: Wish,
  budget: Budget,
): Work {
  const steps = check(PIPELINE.steps, upload.options.steps, 'steps');
  if (!names) throw valueError('this is required: list what to send back, such as ["step.result"]', 'outputs');
  const pipeline = new Pipeline(steps, upload, onlyFirst ? names.slice(0, 1) : names, budget, routines);
  return {
    outputs: pipeline.plan(),
    run: (context) => ({ outputs: pipeline.run(context), labels: pipeline.labels, notes: upload.notes }),
  };
}
