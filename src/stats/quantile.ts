import { reducedShape } from '../array/axes.js';
import { fromDoubles, toDoubles } from '../array/doubles.js';
import { type RealDType, realTypeOf } from '../array/dtype.js';
import { allocateDirty, withScratch } from '../array/memory.js';
import { type NdArray, type NumericArray, ndArray, type Shape, showPlace, sizeOf } from '../array/nd-array.js';
import type { SliceOptions } from '../array/walk/layout.js';
import { Panels } from '../array/walk/panels.js';
import { type LinalgError, valueError } from '../errors.js';
import { KeyedSlices } from '../sorting/keyed-slices.js';
import { bracketLanes, suitsBrackets } from './brackets.js';

export interface QuantileOptions extends SliceOptions {
  /** Fractions in [0, 1], of any shape. */
  readonly q: NdArray<RealDType>;
}

/** The point `share` of the way from `a` to `b`, without overflow. */
function interpolate(a: number, b: number, share: number): number {
  if (share === 0 || a === b) return a;
  if (share === 0.5 && Number.isFinite(a + b)) return (a + b) / 2;
  const gap = b - a;
  if (!Number.isFinite(gap)) return (1 - share) * a + share * b;
  return share < 0.5 ? a + share * gap : b - (1 - share) * gap;
}

/** Quantile i of slice s goes to place `i * slices + s`. */
export function quantilesAmongAll(x: NdArray<RealDType>, options: SliceOptions, fractions: Float64Array): Float64Array {
  const slices = new KeyedSlices(x, options, { ranks: fractions.length });
  const { count, ranks } = slices;
  const result = allocateDirty(Float64Array, fractions.length * count);
  const ascending = fractions.length > 1 ? fractions.toSorted() : fractions;
  slices.forEachSlice((slice, size) => {
    for (let at = 0; at < ranks.length; at++) ranks[at] = Math.floor(ascending[at] * (size - 1));
    slices.select();
    for (let at = 0; at < fractions.length; at++) {
      const place = fractions[at] * (size - 1);
      const below = Math.floor(place);
      const above = Math.ceil(place);
      let value = size === 0 ? NaN : interpolate(slices.valueAt(below), slices.valueAt(above), place - below);
      if (slices.isWide) value += interpolate(slices.tailAt(below), slices.tailAt(above), place - below);
      result[at * count + slice] = value;
    }
  });
  return result;
}

/** As `quantilesAmongAll`, with no copy of the slices. Undefined if a bracket missed. */
export function quantilesByBrackets(
  x: NdArray<RealDType>,
  options: SliceOptions,
  fractions: Float64Array,
): Float64Array | undefined {
  const panels = new Panels(x, options, { inOrder: true });
  const result = allocateDirty(Float64Array, fractions.length * panels.count);
  let missed = false;
  const find = (): boolean =>
    bracketLanes(panels, fractions).every(({ count, brackets }, lane) =>
      brackets.every((bracket, at) => {
        const place = fractions[at] * (count - 1);
        const pair = count === 0 || bracket.hasNaN ? [NaN, NaN] : bracket.valuesAt(Math.floor(place), Math.ceil(place));
        if (pair) result[at * panels.count + panels.first + lane] = interpolate(pair[0], pair[1], place % 1);
        return pair !== undefined;
      }),
    );
  panels.forEachGroup(() => {
    missed ||= !withScratch(find);
  });
  return missed ? undefined : result;
}

export function quantilesOf(x: NdArray<RealDType>, options: SliceOptions, fractions: Float64Array): Float64Array {
  if (fractions.length === 0) return new Float64Array(0);
  const length = x.data.length / sizeOf(reducedShape(x.shape, options));
  const bracketed = suitsBrackets(x, length, fractions) && quantilesByBrackets(x, options, fractions);
  return bracketed || quantilesAmongAll(x, options, fractions);
}

export function fractionError(shown: string | number, shape: Shape, at: number): LinalgError {
  return valueError(`${shown} must be from 0 to 1`, showPlace('q', shape, at));
}

/** The value at position q (n - 1) of the sorted slice, interpolated linearly. `q`'s dimensions come first. */
export function quantile(x: NdArray<RealDType>, options: QuantileOptions): NumericArray {
  const { q } = options;
  const fractions = toDoubles(q);
  const outside = fractions.findIndex((fraction) => !(fraction >= 0 && fraction <= 1));
  if (outside >= 0) throw fractionError(fractions[outside], q.shape, outside);
  const shape = [...q.shape, ...reducedShape(x.shape, options)];
  return fromDoubles(realTypeOf(x.dtype), shape, quantilesOf(x, options, fractions));
}

/** The middle value, or the mean of the middle two. */
export function median(x: NdArray<RealDType>, options: SliceOptions = {}): NumericArray {
  return quantile(x, { ...options, q: ndArray('float64', [], Float64Array.of(0.5)) });
}
