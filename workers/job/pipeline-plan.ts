import { check, unknownName } from '../../schemas/check.js';
import { MAX_STEPS, type StepRequest, stepSchema } from '../../schemas/pipeline.js';
import type { Arguments, Routine } from '../../schemas/routine.js';
import type { NdArray } from '../../src/array/nd-array.js';
import { quote, valueError } from '../../src/errors.js';
import { COMMA, JsonCursor, OPEN_LIST, OPEN_OBJECT } from '../../src/formats/json/cursor.js';
import { arrayFromJson } from '../../src/formats/json/read-array.js';
import { checkOutputName } from './call.js';
import { failureOf } from './failure.js';
import { JobError } from './job.js';
import type { Upload } from './upload.js';

export interface Step {
  readonly name: string;
  readonly routine: Routine;
  /** From an array argument to an uploaded array's name, or `step.output`. */
  readonly inputs: ReadonlyMap<string, string>;
  /** With the small arrays that were written among them. */
  readonly options: Arguments;
  /** By argument, as `Upload`'s are. */
  readonly rereads: ReadonlyMap<string, () => NdArray>;
  /** The outputs that something uses. */
  readonly used: Set<string>;
}

/** Runs `work`, and makes its failure name the step. */
export function inStep<T>(step: { readonly name: string; readonly routine?: Routine }, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new JobError({ ...failureOf(error), step: step.name, whereAt: step.routine?.name });
  }
}

function nameOf(request: unknown, at: number): string {
  const name = (request as Partial<StepRequest> | null)?.name;
  return typeof name === 'string' && name !== '' ? name.slice(0, 64) : `steps[${at}]`;
}

/** For each step, the JSON text of each option, with every digit that was written. */
function optionTexts(steps: string): Map<string, Uint8Array>[] {
  const cursor = new JsonCursor(Buffer.from(steps));
  const found: Map<string, Uint8Array>[] = [];
  for (let more = cursor.take(OPEN_LIST); more; more = cursor.take(COMMA)) {
    const texts = new Map<string, Uint8Array>();
    const keep = (name: string): void => {
      const start = cursor.at;
      cursor.skipValue(name);
      texts.set(name, cursor.bytes.subarray(start, cursor.at));
    };
    const members = (read: (key: string) => void): unknown =>
      cursor.peek() === OPEN_OBJECT ? cursor.readObject(read) : cursor.skipValue('steps');
    members((key) => (key === 'options' ? members(keep) : cursor.skipValue(key)));
    found.push(texts);
  }
  return found;
}

function optionsOf(
  routine: Routine,
  request: StepRequest,
  path: string,
  arrayOf: (name: string) => NdArray,
): Arguments {
  const options: Arguments = {};
  for (const [name, value] of Object.entries(request.options ?? {})) {
    const rules = routine.arrays.get(name);
    if (!rules && !routine.options.has(name))
      throw unknownName('option', name, Object.keys(routine.arguments), `${path}.options`);
    if (value === null) continue;
    if (request.inputs?.[name] !== undefined)
      throw valueError(`${name} is in both inputs and options; give it once`, path);
    options[name] = rules ? arrayOf(name) : value;
  }
  return options;
}

/** Checks every name in a plan, and finds which outputs are used. */
export function resolveSteps(
  requests: readonly unknown[],
  upload: Upload,
  outputs: readonly string[],
  routines: ReadonlyMap<string, Routine>,
): Step[] {
  const uploaded = [...upload.arrays.keys()];
  const names = requests.slice(0, MAX_STEPS + 1).map(nameOf);
  const steps = new Map<string, Step>();
  let texts: Map<string, Uint8Array>[] | undefined;
  const use = (reference: string, path: string): void => {
    if (uploaded.includes(reference)) return;
    const [, name = reference, output] = /^(.*?)\.(.*)$/.exec(reference) ?? [];
    const step = steps.get(name);
    if (!step && names.includes(name))
      throw valueError(`${quote(reference)} is not computed yet; a step may use only earlier ones`, path);
    if (!step || output === undefined) {
      const known = [...steps.values()].flatMap((earlier) =>
        Object.keys(earlier.routine.outputs).map((key) => `${earlier.name}.${key}`),
      );
      throw unknownName(
        'array',
        reference,
        step ? known.filter((other) => other.startsWith(`${name}.`)) : [...uploaded, ...known],
        path,
      );
    }
    checkOutputName(step.routine, output, path);
    step.used.add(output);
  };

  if (names.length > MAX_STEPS) {
    inStep({ name: names[MAX_STEPS] }, () => {
      throw valueError(`there are ${requests.length}; a pipeline may have ${MAX_STEPS}`, 'steps');
    });
  }
  names.forEach((name, at) => {
    inStep({ name }, () => {
      const path = `steps[${at}]`;
      const request = check(stepSchema, requests[at], 'steps', at);
      if (steps.has(name) || uploaded.includes(name))
        throw valueError(`${quote(name)} is taken; each step and array needs its own name`, `${path}.name`);
      const routine = routines.get(request.routine);
      if (!routine) throw unknownName('routine', request.routine, [...routines.keys()], `${path}.routine`);
      const inputs = new Map(Object.entries(request.inputs ?? {}));
      const rereads = new Map<string, () => NdArray>();
      for (const [argument, reference] of inputs) {
        const asQuad = upload.rereads.get(reference);
        if (asQuad) rereads.set(argument, asQuad);
        if (!routine.arrays.has(argument))
          throw unknownName('array argument', argument, [...routine.arrays.keys()], `${path}.inputs`);
        use(reference, `${path}.inputs.${argument}`);
      }
      const arrayOf = (key: string): NdArray => {
        texts ??= optionTexts(upload.stepsText);
        const quad = upload.wantsQuad && key !== 'mask';
        const text = texts[at].get(key) as Uint8Array;
        const { array, asQuad } = arrayFromJson(text, key, routine.arrays.get(key)?.quoted, upload.heap, quad);
        if (asQuad) rereads.set(key, asQuad);
        return array;
      };
      const options = optionsOf(routine, request, path, arrayOf);
      steps.set(name, { name, routine, inputs, options, rereads, used: new Set() });
    });
  });
  outputs.forEach((reference, at) => {
    const owner = reference.split('.')[0].slice(0, 64);
    inStep({ name: owner }, () => use(reference, `outputs[${at}]`));
  });
  return [...steps.values()];
}
