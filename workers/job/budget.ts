import { getHeapStatistics } from 'node:v8';
import { isQuad, itemBytes } from '../../src/array/dtype.js';
import { type ArrayInfo, showShape, sizeOf } from '../../src/array/nd-array.js';
import { limitError } from '../../src/errors.js';
import { HeapBudget } from '../../src/formats/heap.js';
import type { PlannedCall } from './call.js';
import type { JobContext, JobLimits } from './job.js';
import { refuseOnMainThread } from './load.js';

/** What a worker's own code and the formats' libraries hold. */
const RESIDENT_BYTES = 40 << 20;
/** The collector gives up before a heap is quite full. */
const USABLE_SHARE = 0.8;
const LEAST_ROOM_BYTES = 1 << 20;
/** A result shares its strings with the input, so it adds their references, and a copy of those while it is made. */
const REFERENCE_BYTES = 16;
const THREAD_HEAP_BYTES = getHeapStatistics().heap_size_limit;

export function heapBudgetFor(context: JobContext): HeapBudget {
  const { maxHeapBytes = THREAD_HEAP_BYTES } = context.limits;
  const room = Math.max(USABLE_SHARE * (maxHeapBytes - RESIDENT_BYTES), LEAST_ROOM_BYTES);
  return new HeapBudget(room, () => refuseOnMainThread(context));
}

/** An empty dimension counts as 1: shape [0, 2000000000] holds nothing, but its loops and lists are as long as ever. */
export function judgedBytes({ dtype, shape }: ArrayInfo): number {
  let bytes = itemBytes(dtype);
  for (const extent of shape) bytes *= Math.max(extent, 1);
  return bytes;
}

/** Holds one request to the limits on work and on result size, from shapes alone. */
export class Budget {
  private flops = 0;
  private usualFlops = 0;

  constructor(
    private readonly limits: JobLimits,
    readonly heap: HeapBudget,
  ) {}

  checkInput(name: string, array: ArrayInfo): void {
    if (isQuad(array.dtype)) this.heap.expectQuad();
    if (array.shape.includes(0))
      this.checkBytes(judgedBytes(array), `${name}, of shape ${showShape(array.shape)}, counts as`);
  }

  checkBytes(bytes: number, what = 'the result would take'): void {
    const { maxResultBytes } = this.limits;
    if (bytes > maxResultBytes)
      throw limitError(`${what} ${bytes} bytes, more than ${maxResultBytes} (NUMSERVE_MAX_RESULT_BYTES)`);
  }

  /** Once for each call. */
  spend({ flops, usualFlops, outputs }: PlannedCall): void {
    const { maxFlops, maxUsualFlops = Infinity, isQueued } = this.limits;
    for (const [name, { dtype, shape }] of outputs) {
      if (dtype === 'string') this.heap.claim(REFERENCE_BYTES * sizeOf(shape), `the strings in ${name}`);
      if (isQuad(dtype)) this.heap.expectQuad();
    }
    this.usualFlops += usualFlops;
    if (this.usualFlops > maxUsualFlops) throw limitError('this call needs a worker');
    this.flops += flops;
    if (this.flops > maxFlops) {
      const setting = isQueued ? '(NUMSERVE_MAX_JOB_FLOPS)' : '(NUMSERVE_MAX_FLOPS); POST /v1/jobs takes longer work';
      throw limitError(
        `the work is estimated at ${this.flops.toExponential(1)} operations, more than ${maxFlops.toExponential(1)} ${setting}`,
      );
    }
  }
}
