import { allocateDirty } from '../array/memory.js';
import type { Group, Slices } from '../array/slices.js';

/** All the selected values of a group's lanes, for statistics that need them at once. Each lane has `length` places. */
export class Collected {
  readonly values: Float64Array;
  readonly tails?: Float64Array;
  /** 0 for a lane that holds a NaN. */
  readonly counts: Int32Array;
  private readonly spoiled: Uint8Array;

  constructor(private readonly slices: Slices) {
    const size = slices.mostLanes * slices.length;
    this.values = allocateDirty(Float64Array, size);
    this.tails = slices.second === 'tail' ? allocateDirty(Float64Array, size) : undefined;
    this.counts = new Int32Array(slices.mostLanes);
    this.spoiled = new Uint8Array(slices.mostLanes);
  }

  collect(group: Group): void {
    const { values: all, tails, counts, spoiled } = this;
    counts.fill(0);
    spoiled.fill(0);
    group.pass((lane, values, seconds, count) => {
      const start = lane * this.slices.length + counts[lane];
      for (let at = 0; at < count; at++) {
        all[start + at] = values[at];
        if (Number.isNaN(values[at])) spoiled[lane] = 1;
      }
      tails?.set(seconds.subarray(0, count), start);
      counts[lane] += count;
    });
    for (let lane = 0; lane < group.lanes; lane++) if (spoiled[lane]) counts[lane] = 0;
  }
}
