import { type ReductionOptions, reducedShape } from '../array/axes.js';
import { type Block, blocks } from '../array/blocks.js';
import { fromDoubles, tailsOf, toDoubles } from '../array/doubles.js';
import { floatTypeOf, isComplex, partsOf } from '../array/dtype.js';
import { allocateDirty } from '../array/memory.js';
import { type ArrayInfo, type NumericArray, sameShape, showShape } from '../array/nd-array.js';
import { type Group, type SliceOptions, Slices } from '../array/slices.js';
import { Sums } from '../array/sums.js';
import { valueError } from '../errors.js';
import { timesPowerOfTwo } from '../floats.js';
import { Centers } from './centers.js';
import { Deviations } from './deviations.js';

/** A scaled deviation can be near 3, whose higher powers would overflow where the unscaled ones need not. */
const MOST_SCALED_ORDER = 600;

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

/** In place, by squaring. Starting from 0 * value + 1 keeps a NaN at order 0. */
function raiseComplex(real: Float64Array, imaginary: Float64Array, count: number, order: number): void {
  for (let at = 0; at < count; at++) {
    let baseRe = real[at];
    let baseIm = imaginary[at];
    let im = 0 * baseRe + 0 * baseIm;
    let re = im + 1;
    for (let left = order; left > 0; left >>>= 1) {
      if (left & 1) {
        const nextRe = re * baseRe - im * baseIm;
        im = re * baseIm + im * baseRe;
        re = nextRe;
      }
      const squareRe = (baseRe - baseIm) * (baseRe + baseIm);
      baseIm *= 2 * baseRe;
      baseRe = squareRe;
    }
    real[at] = re;
    imaginary[at] = im;
  }
}

/** Puts the caller's center in place of each lane's mean. */
function centerSetter(center: NumericArray, centers: Centers): (group: Group) => void {
  const values = toDoubles(center);
  const tails = tailsOf(center);
  const given = partsOf(center.dtype);
  return ({ first, lanes }) => {
    centers.parts.forEach(({ mean, rest }, part) => {
      for (let lane = 0; lane < lanes; lane++) {
        const at = center.shape.length === 0 ? 0 : first + lane;
        mean[lane] = part < given ? values[at * given + part] : 0;
        rest[lane] = part === 0 && tails ? tails[at] : 0;
      }
    });
  };
}

/** sum (x - center)^order / n, with plain powers for complex `x`. */
export function moment(x: NumericArray, options: MomentOptions): NumericArray {
  const { order, center } = options;
  if (!Number.isInteger(order) || order < 0 || order >= 2 ** 31)
    throw valueError(`${order} must be a whole number from 0 to 2^31 - 1`, 'order');
  checkCenter(x, center, options);
  const slices = new Slices(x, options);
  const centers = new Centers(slices);
  const deviations = new Deviations(slices, centers);
  const setCenter = center && centerSetter(center, centers);
  const sums = centers.parts.map(() => new Sums(slices.mostLanes));
  const result = allocateDirty(Float64Array, slices.count * sums.length);
  // Deviations from the mean sum to exactly 0, whatever their rounding says.
  const weight = order === 1 && !center ? 0 : 1;
  slices.forEachGroup((group) => {
    centers.measure(group);
    setCenter?.(group);
    for (const sum of sums) sum.clear();
    const addPowers = (lane: number, real: Block, imaginary: Block, count: number): void => {
      if (sums.length === 2) raiseComplex(real, imaginary, count, order);
      else blocks().kernel.raise(real.address, count, order);
      sums[0].addAll(lane, real, count);
      sums[1]?.addAll(lane, imaginary, count);
    };
    deviations.pass(group, addPowers, order <= MOST_SCALED_ORDER);
    sums.forEach((sum, part) => {
      for (let lane = 0; lane < group.lanes; lane++) {
        const scaled = (weight * sum.total(lane)) / centers.counts[lane] + 0;
        result[(group.first + lane) * sums.length + part] = timesPowerOfTwo(scaled, order * deviations.exponents[lane]);
      }
    });
  });
  return fromDoubles(floatTypeOf(x.dtype), slices.shape, result);
}
