import { chosenAxes, reducedShape } from '../../array/axes.js';
import { entriesOf, partsOf, type QuadDType } from '../../array/dtype.js';
import { readMask } from '../../array/mask.js';
import { allocateDirty } from '../../array/memory.js';
import { type NdArray, ndArray, type QuadArray, type Shape, sizeOf, zeros } from '../../array/nd-array.js';
import { permute } from '../../array/permute.js';
import type { SliceOptions } from '../../array/walk/layout.js';
import { Complex, type Scalar } from '../arithmetic/complex.js';
import { Real } from '../arithmetic/real.js';
import { scoped } from '../arithmetic/room.js';
import { Vector } from '../arithmetic/vector.js';
import { setElement, widened } from '../arrays.js';
import { isNaNAt } from '../bits.js';

/** A 1 for each element that the mask and `skip_nan` leave in; undefined if that is all of them. */
export function selectionOf(x: QuadArray, { mask, skip_nan }: SliceOptions): NdArray<'bool'> | undefined {
  const given = readMask(x.shape, mask);
  if (given === true && !skip_nan) return undefined;
  const flags = allocateDirty(Uint8Array, sizeOf(x.shape));
  if (typeof given === 'boolean') flags.fill(+given);
  else flags.set(given);
  const parts = partsOf(x.dtype);
  for (let at = 0; skip_nan && at < parts * flags.length; at++) if (isNaNAt(x.data, at)) flags[at >> (parts - 1)] = 0;
  return flags.includes(0) ? ndArray('bool', x.shape, flags) : undefined;
}

/** An array with the dimensions to reduce moved last, so that each slice is one run. */
export class QuadSlices {
  /** The result's shape: one element for each slice. */
  readonly shape: Shape;
  readonly count: number;
  /** Elements in a slice, selected or not. */
  readonly length: number;
  /** `count` by `length`. */
  readonly lanes: QuadArray;
  readonly flags?: Uint8Array;
  private gathered?: Uint32Array;

  constructor(given: QuadArray, options: SliceOptions) {
    const x = widened(given);
    const all = x.shape.map((_, axis) => axis);
    const axes = chosenAxes(x.shape, options) ?? all;
    const order = [...all.filter((axis) => !axes.includes(axis)), ...axes];
    const selection = selectionOf(x, options);
    this.shape = reducedShape(x.shape, options);
    this.count = sizeOf(this.shape);
    this.length = sizeOf(axes.map((axis) => x.shape[axis]));
    this.lanes = ndArray(x.dtype, [this.count, this.length], permute(x, order).data);
    this.flags = selection && permute(selection, order).data;
  }

  /** A new vector of a slice's selected values; with `partner`, of those whose place is selected in that slice too. */
  values(slice: number, partner = slice): Vector {
    const { length, flags, lanes } = this;
    const [parts, words] = [partsOf(lanes.dtype), entriesOf(lanes.dtype)];
    if (!flags) return Vector.reserve(length, parts).unpack(lanes.data, slice * length);
    this.gathered ??= allocateDirty(Uint32Array, length * words);
    const { gathered } = this;
    let count = 0;
    for (let at = 0, from = slice * length * words; at < length; at++, from += words) {
      for (let word = 0; word < words; word++) gathered[count * words + word] = lanes.data[from + word];
      count += flags[slice * length + at] & flags[partner * length + at];
    }
    return Vector.reserve(count, parts).unpack(gathered, 0);
  }

  /** `measure` may overwrite the values. */
  reduce<D extends QuadDType>(dtype: D, measure: (values: Vector, slice: number) => Scalar): NdArray<D> {
    const result = zeros(dtype, this.shape);
    for (let slice = 0; slice < this.count; slice++) {
      scoped(() => setElement(result as QuadArray, slice, measure(this.values(slice), slice)));
    }
    return result;
  }
}

/** sum / count, with NaN in every part where there is nothing to divide by. */
export function divided(sum: Complex, count: number): Complex {
  return count > 0 ? sum.over(Real.of(count)) : Complex.NAN;
}

export function meanOf(values: Vector): Complex {
  return divided(values.sum(), values.length);
}

/** Subtracts the mean, and returns it. A second round takes out the first mean's rounding, however large the offset. */
export function center(values: Vector): Complex {
  const mean = meanOf(values);
  values.add(meanOf(values.add(mean, -1)), -1);
  return mean;
}
