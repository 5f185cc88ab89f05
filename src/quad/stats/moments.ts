import { chosenAxis } from '../../array/axes.js';
import { partsOf, quadTypeOf } from '../../array/dtype.js';
import { type BinaryArray, type NdArray, type QuadArray, sizeOf, zeros } from '../../array/nd-array.js';
import { moveAxis } from '../../array/permute.js';
import type { SliceOptions } from '../../array/walk/layout.js';
import { checkCenter, checkOrder, type MomentOptions } from '../../stats/moment.js';
import type { VarianceOptions } from '../../stats/variance.js';
import { Complex } from '../arithmetic/complex.js';
import { angle, log, roughAngle, smallExp, timesPi } from '../arithmetic/functions.js';
import { Real } from '../arithmetic/real.js';
import { scoped } from '../arithmetic/room.js';
import { Vector } from '../arithmetic/vector.js';
import { elementAt, widened } from '../arrays.js';
import { center, divided, meanOf, QuadSlices, selectionOf } from './slices.js';

const LEAST_SAMPLE = 4096;

export function sum(x: QuadArray, options: SliceOptions = {}): QuadArray {
  return new QuadSlices(x, options).reduce(x.dtype, (values) => values.sum());
}

export function mean(x: QuadArray, options: SliceOptions = {}): QuadArray {
  return new QuadSlices(x, options).reduce(x.dtype, meanOf);
}

/**
 * sum |d|^2 - |sum d|^2 / n, for deviations d from the mean of the first values. If those are a sixteenth of all, the
 * subtraction cancels at most four of the working form's spare bits.
 */
function varianceOf(values: Vector, { corrected = true }: VarianceOptions): Real {
  const { length } = values;
  values.add(meanOf(values.range(0, Math.min(length, Math.max(LEAST_SAMPLE, Math.ceil(length / 16))))), -1);
  const rest = values.sum();
  const excess = divided(rest.times(rest.conjugate()), length).re;
  return divided(new Complex(values.sumOfSquares().minus(excess)), length - +corrected).re;
}

export function variance(x: QuadArray, options: VarianceOptions = {}): NdArray<'float128'> {
  return new QuadSlices(x, options).reduce('float128', (values) => varianceOf(values, options));
}

export function standardDeviation(x: QuadArray, options: VarianceOptions = {}): NdArray<'float128'> {
  return new QuadSlices(x, options).reduce('float128', (values) => varianceOf(values, options).sqrt());
}

export function moment(x: QuadArray, options: Omit<MomentOptions, 'center'> & { center?: BinaryArray }): QuadArray {
  const { order } = options;
  checkOrder(order);
  checkCenter(x, options.center, options);
  const given = options.center && widened(options.center);
  return new QuadSlices(x, options).reduce(quadTypeOf(x.dtype), (values, slice) => {
    if (given) values.add(elementAt(given, given.shape.length === 0 ? 0 : slice), -1);
    else center(values);
    // Deviations from the mean sum to exactly 0, whatever their rounding says.
    if (order > (given ? 0 : 1)) return meanOf(values.raise(order));
    return values.length > 0 && values.largest().isFinite ? Real.of(1 - order) : Complex.NAN;
  });
}

/** The product keeps its power of two apart, since a logarithm would lose digits to its whole part. */
function geometricMeanOf(values: Vector): Complex {
  const { length, parts } = values;
  let [product, power, roughTurn] = [Complex.ONE, 0, 0];
  for (let at = 0; at < length; at++) {
    const value = values.get(at);
    if (parts === 1 ? Real.ZERO.exceeds(value.re) : !value.isFinite) return Complex.NAN;
    if (parts === 2) roughTurn += roughAngle(value);
    product = product.times(value);
    const shift = product.isZero || !product.isFinite ? 0 : Math.floor(product.log2());
    product = product.scaled(-shift);
    power += shift;
  }
  if (length === 0) return Complex.NAN;
  if (product.isZero || !product.isFinite) return new Complex(product.abs());
  // The product gives the sum of the angles up to whole turns, which their sum in doubles counts.
  const turns = Math.round((roughTurn - roughAngle(product)) / (2 * Math.PI));
  const turn = parts === 1 ? Real.ZERO : angle(product).plus(timesPi(2 * turns));
  const whole = Math.round(power / length);
  return smallExp(divided(new Complex(log(product.abs(), power - whole * length), turn), length)).scaled(whole);
}

export function geometricMean(x: QuadArray, options: SliceOptions = {}): QuadArray {
  return new QuadSlices(x, options).reduce(x.dtype, geometricMeanOf);
}

export function cumsum(x: QuadArray, options: SliceOptions = {}): QuadArray {
  const axis = chosenAxis(x.shape, options);
  const last = x.shape.length - 1;
  const inLanes = <D extends QuadArray['dtype'] | 'bool'>(array: NdArray<D>): NdArray<D> =>
    axis === undefined ? { ...array, shape: [sizeOf(x.shape)] } : moveAxis(array, axis, last);
  const selection = selectionOf(x, options);
  const [lanes, flags] = [inLanes(x), selection && inLanes(selection).data];
  const result = zeros(x.dtype, lanes.shape);
  const length = lanes.shape[lanes.shape.length - 1];
  scoped(() => {
    const values = Vector.of(lanes.data, partsOf(x.dtype));
    for (let at = 0; flags && at < values.length; at++) if (!flags[at]) values.set(at, Complex.ZERO);
    for (let start = 0; start < values.length; start += length) values.range(start, start + length).accumulate();
    values.pack(result.data, 0);
  });
  return axis === undefined ? result : moveAxis(result, last, axis);
}
