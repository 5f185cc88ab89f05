import type { Arguments, Routine } from '../../schemas/routine.js';
import { release, withScratch } from '../../src/array/memory.js';
import type { ArrayInfo, NdArray } from '../../src/array/nd-array.js';
import { columnAxis, type Labels, namesAlong } from '../../src/formats/labels.js';
import { toNum } from '../../src/formats/number-text/to-num.js';
import { quadArgument } from '../../src/quad/precision.js';
import { type Budget, judgedBytes } from './budget.js';
import { type PlannedCall, planCall } from './call.js';
import type { JobContext } from './job.js';
import { inStep, resolveSteps, type Step } from './pipeline-plan.js';
import type { Upload } from './upload.js';

export function viewsOf(arrays: Iterable<NdArray>): ArrayBufferView[] {
  return [...arrays].flatMap(({ dtype, data }) => (dtype === 'string' ? [] : [data]));
}

/** An upload is read before it is known what will use it, so a list of quoted numbers is still text here. */
function asArgument(step: Step, name: string, array: ArrayInfo, quad: boolean): ArrayInfo {
  if (quad && name !== 'mask') return array;
  const { kinds } = step.routine.arrays.get(name) ?? {};
  const wantsNumbers = array.dtype === 'string' && kinds && !kinds.includes('string');
  return wantsNumbers && 'data' in array ? toNum(array as NdArray<'string'>) : array;
}

/** Several routines on one upload. It knows them only by their declarations. */
export class Pipeline {
  /** By reference, for the uploads and the steps that have run. */
  readonly labels: Record<string, Labels | undefined> = Object.create(null);
  private readonly arrays: Map<string, NdArray>;
  private readonly steps: Step[];
  /** For each array, the position of the last step that needs it; past the end for an output. */
  private readonly lastUse = new Map<string, number>();
  /** Steps that follow one whose shapes depend on its data. They are checked as their turn comes. */
  private readonly unplanned = new Set<Step>();

  constructor(
    requests: readonly unknown[],
    private readonly upload: Upload,
    private readonly outputs: readonly string[],
    private readonly budget: Budget,
    routines: ReadonlyMap<string, Routine>,
  ) {
    this.arrays = upload.arrays;
    for (const [name, header] of upload.headers) this.labels[name] = [undefined, columnAxis(header)];
    this.steps = resolveSteps(requests, upload, outputs, routines);
    this.steps.forEach((step, at) => {
      for (const reference of step.inputs.values()) this.lastUse.set(reference, at);
    });
    for (const reference of outputs) this.lastUse.set(reference, Infinity);
  }

  /** Checks all the steps from shapes alone, and returns those of the outputs that are known. */
  plan(): ArrayInfo[] {
    const known = new Map<string, ArrayInfo>(this.arrays);
    this.steps.forEach((step, at) => {
      if ([...step.inputs.values()].some((reference) => !known.has(reference))) {
        this.unplanned.add(step);
        return;
      }
      inStep(step, () => {
        const call = this.planStep(step, at, known);
        this.budget.spend(call);
        for (const [name, info] of call.provisional ? [] : call.outputs) known.set(`${step.name}.${name}`, info);
      });
    });
    return this.outputs.flatMap((reference) => known.get(reference) ?? []);
  }

  run({ backend, onProgress }: JobContext): Map<string, NdArray> {
    const { arrays, steps } = this;
    steps.forEach((step, at) => {
      const results = inStep(step, () => {
        const call = this.planStep(step, at, arrays);
        if (this.unplanned.has(step)) this.budget.spend(call);
        const columns = this.headerFor(step);
        for (const [name, labels] of Object.entries(call.labels(columns))) this.labels[`${step.name}.${name}`] = labels;
        return withScratch(
          () =>
            call.run(backend, {
              columns,
              onProgress: onProgress && ((part) => onProgress((at + part) / steps.length)),
            }),
          (kept) => viewsOf(kept.values()),
        );
      });
      for (const [name, array] of results) arrays.set(`${step.name}.${name}`, array);
      this.dropAfter(at);
      onProgress?.((at + 1) / steps.length);
    });
    return new Map(this.outputs.map((reference) => [reference, arrays.get(reference) as NdArray]));
  }

  /** The names of the columns of a step's first array, where those come from a header. */
  private headerFor({ routine, inputs }: Step): string[] | undefined {
    const [first] = routine.arrays.keys();
    const reference = inputs.get(first) ?? '';
    const [, axis] = this.labels[reference] ?? [];
    const shape = this.arrays.get(reference)?.shape;
    return axis && !axis.numbered && shape?.length === 2 ? namesAlong(axis, shape[1], this.budget.heap) : undefined;
  }

  private planStep(step: Step, at: number, arrays: ReadonlyMap<string, ArrayInfo>): PlannedCall {
    const { wantsQuad } = this.upload;
    const args: Arguments = { ...step.options };
    for (const [name, reference] of step.inputs)
      args[name] = asArgument(step, name, arrays.get(reference) as ArrayInfo, wantsQuad);
    // One quadruple array makes the step so.
    for (const [name, read] of !wantsQuad && quadArgument(args) ? step.rereads : [])
      if (name !== 'mask') args[name] = read();
    for (const name of step.routine.arrays.keys())
      if (args[name]) this.budget.checkInput(name, args[name] as ArrayInfo);
    const call = planCall(
      step.routine,
      args,
      step.used.size > 0 ? [...step.used] : Object.keys(step.routine.outputs).slice(0, 1),
      wantsQuad,
    );
    // The limit is on all the results that are held at once.
    let held = call.bytes;
    for (const [reference, info] of arrays) {
      if (reference.includes('.') && (this.lastUse.get(reference) ?? -1) >= at) held += judgedBytes(info);
    }
    this.budget.checkBytes(held);
    return call;
  }

  private dropAfter(at: number): void {
    const { arrays } = this;
    const before = viewsOf(arrays.values());
    for (const reference of arrays.keys()) if ((this.lastUse.get(reference) ?? -1) <= at) arrays.delete(reference);
    // A result may share its buffer with an argument or with another result.
    const kept = new Set(viewsOf(arrays.values()).map(({ buffer }) => buffer));
    for (const view of before) if (!kept.has(view.buffer)) release(view);
  }
}
