import type { Group, Slices } from '../array/slices.js';
import { powerOfTwo } from '../floats.js';
import type { Center, Centers } from './centers.js';

/** Takes the next `count` scaled deviations of one lane. It may write to the arrays. */
export type DeviationVisitor = (lane: number, real: Float64Array, imaginary: Float64Array, count: number) => void;

/** (value - center) / 2^exponent. Scaling down comes first, so that the difference cannot overflow. */
function deviate(
  values: Float64Array,
  tails: Float64Array | undefined,
  count: number,
  center: Center,
  lane: number,
  exponent: number,
  out: Float64Array,
): void {
  const before = powerOfTwo(-Math.max(exponent, 0));
  const after = powerOfTwo(-Math.min(exponent, 0));
  const mean = center.mean[lane] * before;
  const rest = center.rest[lane] * before;
  if (tails)
    for (let at = 0; at < count; at++) out[at] = (values[at] * before - mean + (tails[at] * before - rest)) * after;
  else for (let at = 0; at < count; at++) out[at] = (values[at] * before - mean - rest) * after;
}

/** The second pass of the moments: each value's distance from its lane's center, scaled to be near 1 at the most. */
export class Deviations {
  /** For each lane, the power of two that its deviations were divided by. */
  readonly exponents: number[];
  private readonly real: Float64Array;
  private readonly imaginary: Float64Array;

  constructor(
    private readonly slices: Slices,
    private readonly centers: Centers,
  ) {
    this.exponents = new Array<number>(slices.mostLanes).fill(0);
    this.real = new Float64Array(slices.blockLength);
    this.imaginary = slices.second === 'imaginary' ? new Float64Array(slices.blockLength) : this.real;
  }

  pass(group: Group, visit: DeviationVisitor, scaled = true): void {
    const { real, imaginary, exponents, centers } = this;
    const [realCenter, imaginaryCenter] = centers.parts;
    const hasTails = this.slices.second === 'tail';
    for (let lane = 0; lane < group.lanes; lane++) exponents[lane] = scaled ? centers.exponent(lane) : 0;
    group.pass((lane, values, seconds, count) => {
      deviate(values, hasTails ? seconds : undefined, count, realCenter, lane, exponents[lane], real);
      if (imaginaryCenter) deviate(seconds, undefined, count, imaginaryCenter, lane, exponents[lane], imaginary);
      visit(lane, real, imaginary, count);
    });
  }
}
