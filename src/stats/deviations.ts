import { type Block, blocks } from '../array/blocks.js';
import { perLane } from '../array/per-lane.js';
import type { Group, Slices } from '../array/slices.js';
import { powerOfTwo } from '../floats.js';
import type { Center, Centers } from './centers.js';

/** Takes the next `count` scaled deviations of one lane. It may write to the blocks, `imaginary` even if `x` is real. */
export type DeviationVisitor = (lane: number, real: Block, imaginary: Block, count: number) => void;

/** The four numbers with which the kernel finds (value - center) / 2^exponent. */
export function deviationTerms(
  center: Center,
  lane: number,
  exponent: number,
): [before: number, mean: number, rest: number, after: number] {
  const before = powerOfTwo(-Math.max(exponent, 0));
  return [before, center.mean[lane] * before, center.rest[lane] * before, powerOfTwo(-Math.min(exponent, 0))];
}

/** The second pass of the moments: each value's distance from its lane's center, scaled to be near 1 at the most. */
export class Deviations {
  /** For each lane, the power of two that its deviations were divided by. */
  readonly exponents: number[];

  constructor(
    private readonly slices: Slices,
    private readonly centers: Centers,
  ) {
    this.exponents = perLane(slices.mostLanes, 0);
  }

  pass(group: Group, visit: DeviationVisitor, scaled = true): void {
    const { exponents, centers } = this;
    const { kernel, spare, otherSpare } = blocks();
    const hasTails = this.slices.second === 'tail';
    for (let lane = 0; lane < group.lanes; lane++) exponents[lane] = scaled ? centers.exponent(lane) : 0;
    group.pass((lane, values, seconds, count) => {
      for (let part = 0; part < centers.parts.length; part++) {
        const terms = deviationTerms(centers.parts[part], lane, exponents[lane]);
        const from = part === 0 ? values : seconds;
        const to = part === 0 ? spare : otherSpare;
        kernel.deviate(
          from.address,
          hasTails ? seconds.address : 0,
          count,
          terms[0],
          terms[1],
          terms[2],
          terms[3],
          to.address,
        );
      }
      visit(lane, spare, otherSpare, count);
    });
  }
}
