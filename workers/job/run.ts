import { check } from '../../schemas/check.js';
import { PIPELINE } from '../../schemas/pipeline.js';
import { DEADLINE_OPTIONS, type ReplyFormat, replyOptions } from '../../schemas/request-options.js';
import type { Routine } from '../../schemas/routine.js';
import { ROUTINES } from '../../schemas/routines/index.js';
import type { BufferPool } from '../../src/array/buffer-pool.js';
import { withPool } from '../../src/array/memory.js';
import type { ArrayInfo, NdArray } from '../../src/array/nd-array.js';
import { quote, valueError } from '../../src/errors.js';
import { Inflater } from '../../src/formats/inflate.js';
import type { Backend } from '../../src/linalg/backend/backend.js';
import { Budget, judgedBytes } from './budget.js';
import { checkOutputName, planCall } from './call.js';
import { decodeBody, decodeForm } from './decode.js';
import { checkEncodable, encode, holdsOneArray } from './encode.js';
import { failureOf } from './failure.js';
import { type Answer, type Job, JobError, type JobLimits, type Outcome } from './job.js';
import { essenceOf, REPLY_TYPES } from './media-types.js';
import { splitForm } from './multipart.js';
import { Pipeline } from './pipeline.js';
import { Upload } from './upload.js';

export interface JobContext {
  readonly backend: Backend;
  readonly limits: JobLimits;
  /** Where large arrays are borrowed from. Those under the answer's pieces leave it. */
  readonly pool: BufferPool;
}

/** Checked work, and what it will give. */
interface Work {
  readonly outputs: Iterable<ArrayInfo>;
  run(backend: Backend): Map<string, NdArray>;
}

function planRoutine(
  routine: Routine,
  upload: Upload,
  names: string[] | undefined,
  onlyFirst: boolean,
  budget: Budget,
): Work {
  for (const name of names ?? []) checkOutputName(routine, name, 'outputs');
  const args = upload.options;
  for (const [name, array] of upload.arrays) args[name] = array;
  const call = planCall(routine, args, onlyFirst ? (names ?? Object.keys(routine.outputs)).slice(0, 1) : names);
  budget.checkBytes(call.bytes);
  budget.spend(call.flops);
  return { outputs: call.outputs.values(), run: call.run };
}

function planPipeline(upload: Upload, names: string[] | undefined, budget: Budget): Work {
  const steps = check(PIPELINE.steps, upload.options.steps, 'steps');
  if (!names) throw valueError('this is required: list what to send back, such as ["step.result"]', 'outputs');
  const pipeline = new Pipeline(steps, upload.arrays, names, budget);
  return { outputs: pipeline.plan(), run: (backend) => pipeline.run(backend) };
}

function replyFormat(job: Job, upload: Upload, asked?: ReplyFormat): ReplyFormat {
  const format = asked ?? job.accepted ?? (upload.plain ? 'plain' : 'typed');
  if (format !== 'none') return format;
  const types = [...new Set(Object.values(REPLY_TYPES))].join(', ');
  throw new JobError({ reason: 'unacceptable', message: `the Accept header allows none of ${types}` });
}

/** Check, compute and encode. `started` is when decoding began. */
function answer(job: Job, upload: Upload, context: JobContext, started: number): Answer {
  const { outputs: names, format: asked } = check(replyOptions, upload.options);
  const repeated =
    names && new Set(names).size < names.length && names.toSorted().find((name, at, all) => name === all[at + 1]);
  if (typeof repeated === 'string') throw valueError(`${quote(repeated)} is listed twice; list it once`, 'outputs');
  const format = replyFormat(job, upload, asked);
  const budget = new Budget(context.limits);
  for (const [name, array] of upload.arrays) budget.checkInput(name, array);
  const routine = ROUTINES.get(job.route);
  const onlyFirst = holdsOneArray(format);
  const work = routine
    ? planRoutine(routine, upload, names, onlyFirst, budget)
    : planPipeline(upload, onlyFirst ? names?.slice(0, 1) : names, budget);
  for (const info of work.outputs) checkEncodable(info, format, budget);

  const decoded = performance.now();
  const outputs = work.run(context.backend);
  const computed = performance.now();
  // Again, for the few outputs whose shapes depend on the data.
  let bytes = 0;
  for (const array of outputs.values()) {
    checkEncodable(array, format, budget);
    bytes += judgedBytes(array);
  }
  budget.checkBytes(bytes);
  const { headers, pieces } = encode(outputs, format, upload.notes);
  return {
    headers,
    pieces,
    timings: { decode: decoded - started, compute: computed - decoded, encode: performance.now() - computed },
  };
}

function finish(job: Job, context: JobContext, started: number, decode: (upload: Upload) => void): Outcome {
  const upload = new Upload(ROUTINES.get(job.route) ?? PIPELINE, job.route === PIPELINE.id);
  const shapes: Record<string, string> = {};
  const work = (): Answer => {
    for (const name in job.query) if (!DEADLINE_OPTIONS.has(name)) upload.addText(name, [job.query[name] ?? ''].flat());
    decode(upload);
    upload.refuseUnusedOptions();
    for (const [name, { dtype, shape }] of upload.arrays) shapes[name] = `${dtype}[${shape}]`;
    return answer(job, upload, context, started);
  };
  try {
    return { shapes, answer: withPool(context.pool, work, ({ pieces }) => pieces) };
  } catch (error) {
    return { shapes, failure: failureOf(error) };
  }
}

/** Decodes, checks, computes and encodes one request. It never throws, and only a form makes it wait. */
export function runJob(job: Job, context: JobContext): Outcome | Promise<Outcome> {
  const started = performance.now();
  const inflater = new Inflater(context.limits.maxBodyBytes);
  const body = (): Uint8Array => (job.gzipped ? inflater.gunzip(job.body) : job.body);
  if (essenceOf(job.contentType) !== 'multipart/form-data') {
    return finish(job, context, started, (upload) => decodeBody(body(), job.contentType, upload, inflater));
  }
  return Promise.resolve()
    .then(() => splitForm(body(), job.contentType ?? ''))
    .then((parts) => finish(job, context, started, (upload) => decodeForm(parts, upload, inflater)))
    .catch((error) => ({ failure: failureOf(error) }));
}
