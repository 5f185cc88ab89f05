import { check } from '../../schemas/check.js';
import { PIPELINE } from '../../schemas/pipeline.js';
import { DEADLINE_OPTIONS, replyOptions } from '../../schemas/request-options.js';
import { ROUTINES } from '../../schemas/routines/index.js';
import { withPool } from '../../src/array/memory.js';
import { quote, valueError } from '../../src/errors.js';
import { REPLIES } from '../../src/formats/formats.js';
import type { Pieces } from '../../src/formats/options.js';
import { Budget, heapBudgetFor, judgedBytes } from './budget.js';
import { Decoder } from './decode.js';
import { Encoder, type Results } from './encode.js';
import { failureOf } from './failure.js';
import { type Job, type JobContext, JobError, type Outcome } from './job.js';
import { andThen } from './load.js';
import { REPLY_TYPES } from './media-types.js';
import { viewsOf } from './pipeline.js';
import { Upload } from './upload.js';
import { planPipeline, planRoutine } from './work.js';

export type { JobContext };

interface Computed {
  readonly results: Results;
  readonly encoder: Encoder;
  /** When decoding ended, and computing. */
  readonly decoded: number;
  readonly computed: number;
}

function replyFormat(job: Job, upload: Upload, asked?: string): string {
  const format = asked ?? job.accepted ?? (upload.plain ? 'plain' : 'typed');
  if (format !== 'none') return format;
  const types = [...new Set(Object.values(REPLY_TYPES))].join(', ');
  throw new JobError({ reason: 'unacceptable', message: `the Accept header allows none of ${types}` });
}

function checkAndCompute(job: Job, upload: Upload, context: JobContext): Computed {
  const options = check(replyOptions, upload.options);
  const { outputs: names } = options;
  const repeated =
    names && new Set(names).size < names.length && names.toSorted().find((name, at, all) => name === all[at + 1]);
  if (typeof repeated === 'string') throw valueError(`${quote(repeated)} is listed twice; list it once`, 'outputs');
  if (upload.wantsQuad) upload.heap.expectQuad();
  const budget = new Budget(context.limits, upload.heap);
  const format = replyFormat(job, upload, options.format);
  // This one option serves for reading and for writing.
  const shared = REPLIES.get(format)?.options?.includes('long_double') && upload.readOptions('', ['long_double']);
  upload.refuseUnusedOptions();
  const encoder = new Encoder(format, { ...options, ...shared }, budget, context);
  for (const [name, array] of upload.arrays) budget.checkInput(name, array);
  const { routines = ROUTINES } = context;
  const routine = routines.get(job.route);
  const wish = { names, onlyFirst: encoder.onlyFirst };
  const work = routine ? planRoutine(routine, upload, wish, budget) : planPipeline(routines, upload, wish, budget);
  for (const info of work.outputs) encoder.check(info);

  const decoded = performance.now();
  const results = work.run(context);
  const computed = performance.now();
  // Again, for the few outputs whose shapes depend on the data.
  let bytes = 0;
  for (const array of results.outputs.values()) {
    encoder.check(array);
    bytes += judgedBytes(array);
    if (array.dtype === 'string') for (const text of array.data) bytes += text.length;
  }
  budget.checkBytes(bytes);
  return { results, encoder, decoded, computed };
}

/**
 * Decodes, checks, computes and encodes one request. It never throws. Only a form, or a format whose code loads on
 * first use, makes it wait; memory is borrowed from the pool in between, in one stretch that does not.
 */
export function runJob(job: Job, context: JobContext): Outcome | Promise<Outcome> {
  const started = performance.now();
  const upload = new Upload(
    (context.routines ?? ROUTINES).get(job.route) ?? PIPELINE,
    job.route === PIPELINE.id,
    heapBudgetFor(context),
  );
  const decoder = new Decoder(upload, context);
  const shapes: Record<string, string> = {};

  const pooled = (): [Computed, Pieces?] => {
    decoder.read();
    for (const [name, { dtype, shape }] of upload.arrays) shapes[name] = `${dtype}[${shape}]`;
    const done = checkAndCompute(job, upload, context);
    return done.encoder.waits ? [done] : [done, done.encoder.write(done.results) as Pieces];
  };
  const finish = (): Outcome | Promise<Outcome> => {
    const [{ results, encoder, decoded, computed }, written] = withPool(
      context.pool,
      pooled,
      ([done, pieces]) => pieces ?? viewsOf(done.results.outputs.values()),
    );
    return andThen(written ?? encoder.write(results), (pieces) => {
      const timings = { decode: decoded - started, compute: computed - decoded, encode: performance.now() - computed };
      return { shapes, answer: { headers: encoder.headers(results), pieces, timings } };
    });
  };
  const fail = (error: unknown): Outcome => {
    decoder.close();
    return { shapes, failure: failureOf(error) };
  };

  try {
    for (const name in job.query) if (!DEADLINE_OPTIONS.has(name)) upload.addText(name, [job.query[name] ?? ''].flat());
    const outcome = andThen(decoder.open(job), finish);
    return outcome instanceof Promise ? outcome.catch(fail) : outcome;
  } catch (error) {
    return fail(error);
  }
}
