import { PIPELINE } from '../../schemas/pipeline.js';
import type { Routine } from '../../schemas/routine.js';
import { ROUTINES } from '../../schemas/routines/index.js';
import { BufferPool } from '../../src/array/buffer-pool.js';
import { arrayFromJson } from '../../src/formats/json/read-array.js';
import { writeJson } from '../../src/formats/json/write.js';
import type { QuotedValues } from '../../src/formats/options.js';
import { embeddedBackend } from '../../src/linalg/backend/embedded/embedded-backend.js';
import type { Outcome } from '../../workers/job/job.js';
import { JSON_TYPE } from '../../workers/job/media-types.js';
import { runJob } from '../../workers/job/run.js';

export const SHOWN_DIGITS = 6;
/** Below this, a number that is not short is the rounding error of a zero. */
const NOISE = 1e-13;
const LIMITS = { maxBodyBytes: 1e6, maxResultBytes: 1e6, maxFlops: 1e9 };

/** A plain array in the typed form, which is the one that the document describes. */
function typedForm(plain: unknown, quoted?: QuotedValues): unknown {
  const { array } = arrayFromJson(Buffer.from(JSON.stringify(plain)), 'example', quoted);
  return JSON.parse(Buffer.concat(writeJson(new Map([['array', array]]), 'typed')).toString()).array;
}

/** With no routine, the pipeline's. */
export function typedExample(routine?: Routine): object {
  if (!routine) return { ...PIPELINE.example, arrays: { data: typedForm(PIPELINE.example.arrays.data) } };
  const { example, arrays } = routine;
  return Object.fromEntries(
    Object.entries(example).map(([name, value]) => [
      name,
      arrays.has(name) ? typedForm(value, arrays.get(name)?.quoted) : value,
    ]),
  );
}

function rounded(value: number): number {
  const short = Number(value.toPrecision(SHOWN_DIGITS));
  return Number.isInteger(value) ? value : short !== value && Math.abs(value) < NOISE ? 0 : short;
}

/**
 * The real reply to a request, rounded so that it is the same on any machine. An operator's own routine gets none,
 * because only a worker may run it.
 */
export function replyTo(route: string, request: object): object | undefined {
  if (route !== PIPELINE.id && !ROUTINES.has(route)) return undefined;
  const job = { route, query: {}, contentType: JSON_TYPE, gzipped: false, body: Buffer.from(JSON.stringify(request)) };
  // A job in JSON never waits.
  const outcome = runJob(job, { backend: embeddedBackend, limits: LIMITS, pool: new BufferPool(0) }) as Outcome;
  if ('failure' in outcome)
    throw new Error(`the example of ${route} fails: ${outcome.failure.stack ?? outcome.failure.message}`);
  const text = Buffer.concat(outcome.answer.pieces).toString();
  return JSON.parse(text, (_, value) => (typeof value === 'number' ? rounded(value) : value));
}
