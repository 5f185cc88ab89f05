// The entry of each worker thread.
import { move, transferableSymbol, valueSymbol, workerData } from 'piscina';
import { loadRoutines } from '../schemas/own-routines/load.js';
import type { Routine } from '../schemas/routine.js';
import { BufferPool } from '../src/array/buffer-pool.js';
import { trimKernels } from '../src/kernels/kernel.js';
import { openBackend } from '../src/linalg/backend/choose.js';
import { guardForeignCalls } from '../src/linalg/backend/foreign-call.js';
import { Counterweight } from './counterweight.js';
import { Helper } from './helper/helper.js';
import { collectGarbage, whenIdle } from './idle.js';
import type { JobContext, Outcome } from './job/job.js';
import { runJob } from './job/run.js';
import { JobControl } from './job-control.js';
import { MOVED_BYTES, type Task, type TaskResult, type WorkerSetup } from './task.js';

// What a worker keeps between jobs: in spare buffers, and in each kernel while busy and once idle.
const SPARE_BYTES = 256 << 20;
const BUSY_KERNEL_BYTES = 512 << 20;
const IDLE_KERNEL_BYTES = 2 << 20;
/** A reply's buffers go back to any worker, so one can be left with more than it has a use for. */
const JOBS_BETWEEN_SWEEPS = 16;

let jobs = 0;
const { limits, libraryPath, routinePaths, coresToSpare, controls } = workerData as WorkerSetup;
const pool = new BufferPool(SPARE_BYTES);
const counterweight = new Counterweight();
const helper = libraryPath === undefined ? undefined : new Helper(libraryPath, coresToSpare);
const backend = openBackend(libraryPath, helper);
const markActive = whenIdle(() => {
  pool.clear();
  counterweight.drop();
  trimKernels(IDLE_KERNEL_BYTES);
  void collectGarbage();
});

/** Hands the large buffers over uncopied. */
function movable(outcome: Outcome | undefined, body: ArrayBuffer): unknown {
  const pieces = outcome && 'answer' in outcome ? outcome.answer.pieces : [];
  const buffers = new Set([body, ...pieces.map(({ buffer }) => buffer as ArrayBuffer)]);
  const transferred = [...buffers].filter(({ byteLength }) => byteLength >= MOVED_BYTES);
  const result: TaskResult = { outcome, body: transferred.includes(body) ? body : undefined };
  counterweight.standIn(transferred);
  return move({ [transferableSymbol]: transferred, [valueSymbol]: result });
}

/** With no task, it only shows that the worker has started. */
async function work(task: Task | undefined, routines: ReadonlyMap<string, Routine>): Promise<unknown> {
  if (!task) return undefined;
  counterweight.giveWay([task.job.body.buffer, ...task.spare]);
  for (const buffer of task.spare) pool.give(buffer);
  const control = new JobControl(controls, task.slot);
  guardForeignCalls(control);
  const context: JobContext = {
    pool,
    backend,
    routines,
    limits: task.maxFlops ? { ...limits, maxFlops: task.maxFlops, isQueued: true } : limits,
    onProgress: (fraction) => control.report(fraction),
  };
  const outcome = control.begin() ? await runJob(task.job, context) : undefined;
  control.end();
  markActive();
  if (++jobs % JOBS_BETWEEN_SWEEPS === 0) pool.sweep();
  if (trimKernels(BUSY_KERNEL_BYTES)) setImmediate(collectGarbage);
  return movable(outcome, task.job.body.buffer as ArrayBuffer);
}

// piscina counts a worker as ready once this has resolved.
export default loadRoutines(routinePaths).then((routines) => (task?: Task) => work(task, routines));
