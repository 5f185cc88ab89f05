import { itemBytes } from '../../src/array/dtype.js';
import { type ArrayInfo, showShape } from '../../src/array/nd-array.js';
import { limitError } from '../../src/errors.js';
import type { JobLimits } from './job.js';

/** An empty dimension counts as 1: shape [0, 2000000000] holds nothing, but its loops and lists are as long as ever. */
export function judgedBytes({ dtype, shape }: ArrayInfo): number {
  let bytes = itemBytes(dtype);
  for (const extent of shape) bytes *= Math.max(extent, 1);
  return bytes;
}

/** Holds one request to the limits on work and on result size, from shapes alone. */
export class Budget {
  private flops = 0;

  constructor(private readonly limits: JobLimits) {}

  checkInput(name: string, array: ArrayInfo): void {
    if (array.shape.includes(0))
      this.checkBytes(judgedBytes(array), `${name}, of shape ${showShape(array.shape)}, counts as`);
  }

  checkBytes(bytes: number, what = 'the result would take'): void {
    const { maxResultBytes } = this.limits;
    if (bytes > maxResultBytes)
      throw limitError(`${what} ${bytes} bytes, more than ${maxResultBytes} (NUMSERVE_MAX_RESULT_BYTES)`);
  }

  spend(flops: number): void {
    const { maxFlops } = this.limits;
    this.flops += flops;
    if (this.flops > maxFlops) {
      throw limitError(
        `the work is estimated at ${this.flops.toExponential(1)} operations, more than ${maxFlops.toExponential(1)} (NUMSERVE_MAX_FLOPS)`,
      );
    }
  }
}
