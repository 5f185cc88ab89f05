import { type ReductionOptions, reducedShape } from '../array/axes.js';
import { fromDoubles, tailsOf, toDoubles } from '../array/doubles.js';
import { floatTypeOf, isComplex, partsOf } from '../array/dtype.js';
import { allocateDirty } from '../array/memory.js';
import { type ArrayInfo, type NumericArray, sameShape, showShape } from '../array/nd-array.js';
import type { SliceOptions } from '../array/walk/layout.js';
import { Panels } from '../array/walk/panels.js';
import { valueError } from '../errors.js';
import { timesPowerOfTwo } from '../floats.js';
import { sumPowers } from './sums/deviations.js';
import { rounded } from './sums/exact-sum.js';
import { measure, sumExactly } from './sums/means.js';
import { tables } from './sums/tables.js';

export interface MomentOptions extends SliceOptions {
  /** A whole number from 0. */
  readonly order: number;
  /** By default the mean; a scalar, or shaped like the result. */
  readonly center?: NumericArray;
}

export function checkCenter(x: ArrayInfo, center: ArrayInfo | undefined, options: ReductionOptions): void {
  const result = reducedShape(x.shape, options);
  // An earlier reduction may have kept its dimensions where this one does not, or the reverse.
  const other = reducedShape(x.shape, { ...options, keepdims: !options.keepdims });
  if (center && center.shape.length > 0 && !sameShape(center.shape, result) && !sameShape(center.shape, other)) {
    throw valueError(
      `shape ${showShape(center.shape)} must be the result's, ${showShape(result)}, or a scalar's`,
      'center',
    );
  }
  if (center && isComplex(center.dtype) && !isComplex(x.dtype))
    throw valueError('it is complex, and x is real', 'center');
}

export function checkOrder(order: number): void {
  if (!Number.isInteger(order) || order < 0 || order >= 2 ** 31)
    throw valueError(`${order} must be a whole number from 0 to 2^31 - 1`, 'order');
}

/** The caller's center for each stored number of the result. */
class Center {
  private readonly heads: Float64Array;
  private readonly tails?: Float64Array;

  /** `parts` is the result's. */
  constructor(
    private readonly given: NumericArray,
    private readonly parts: number,
  ) {
    this.heads = toDoubles(given);
    this.tails = tailsOf(given);
  }

  head(at: number): number {
    return this.read(this.heads, at);
  }

  tail(at: number): number {
    return this.tails ? this.read(this.tails, at) : 0;
  }

  private read(numbers: Float64Array, at: number): number {
    const part = at % this.parts;
    const parts = partsOf(this.given.dtype);
    const slice = this.given.shape.length === 0 ? 0 : (at - part) / this.parts;
    return part < parts ? numbers[slice * parts + part] : 0;
  }
}

/** The mean less the center, which is as accurate as a mean however much cancels. */
function firstMoments(panels: Panels, center: Center | undefined, result: Float64Array): void {
  const { mean, rest, slack, count } = tables().sums;
  measure(panels, false);
  for (let column = 0, at = panels.first; column < panels.columns; column++, at++) {
    if (!center) {
      result[at] = mean[column] - mean[column];
      continue;
    }
    const offset = mean[column] - center.head(at) + (rest[column] - center.tail(at));
    // In half epsilons, how far `mean + rest` may be from the true mean.
    const doubt = slack[column] / count[column] + 2 ** -50 * Math.abs(mean[column]);
    const isSound = slack[column] >= 0 && !(doubt > Math.abs(offset) / 2);
    result[at] = isSound
      ? offset
      : rounded(sumExactly(panels, column, [-center.head(at), -center.tail(at)]).over(count[column]));
  }
}

function otherMoments(panels: Panels, center: Center | undefined, order: number, result: Float64Array): void {
  const { sums, powers, exponents } = tables();
  measure(panels, true);
  for (let column = 0; center && column < panels.columns; column++) {
    sums.mean[column] = center.head(panels.first + column);
    sums.rest[column] = center.tail(panels.first + column);
    sums.slack[column] = 0;
  }
  sumPowers(panels, [order], panels.parts === 2);
  for (let column = 0; column < panels.columns; column++) {
    const scaled = powers[0].high[column] / sums.count[column] + 0;
    result[panels.first + column] = timesPowerOfTwo(scaled, order * exponents.ofDeviations[column]);
  }
}

/** sum (x - center)^order / n, with plain powers for complex `x`. */
export function moment(x: NumericArray, options: MomentOptions): NumericArray {
  const { order } = options;
  checkOrder(order);
  checkCenter(x, options.center, options);
  const panels = new Panels(x, options);
  const center = options.center && new Center(options.center, panels.parts);
  const result = allocateDirty(Float64Array, panels.count * panels.parts);
  panels.forEachGroup(() =>
    order === 1 ? firstMoments(panels, center, result) : otherMoments(panels, center, order, result),
  );
  return fromDoubles(floatTypeOf(x.dtype), panels.shape, result);
}
