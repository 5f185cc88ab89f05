import { chosenAxes, type ReductionOptions, reducedShape } from '../axes.js';
import { readMask } from '../mask.js';
import { type NumericArray, ndArray, type Shape, sizeOf } from '../nd-array.js';
import { permute } from '../permute.js';

export interface SliceOptions extends ReductionOptions {
  /** A scalar, or shaped like `x`; true means include. */
  readonly mask?: NumericArray;
  readonly skip_nan?: boolean;
}

/** Where a reduction's slices lie. `x` is slabs of `length` rows of `inner` elements, and each slice is a slab's column. */
export class Layout {
  /** The result's shape: one element for each slice. */
  readonly shape: Shape;
  readonly count: number;
  /** Elements in a slice, selected or not. */
  readonly length: number;
  readonly inner: number;
  /** A rearranged copy, if the reduced dimensions are not neighbours. */
  readonly x: NumericArray;
  readonly flags?: Uint8Array;
  readonly skipNaN: boolean;

  constructor(x: NumericArray, options: SliceOptions) {
    const all = x.shape.map((_, axis) => axis);
    const axes = chosenAxes(x.shape, options) ?? all;
    const mask = readMask(x.shape, options.mask);
    this.shape = reducedShape(x.shape, options);
    this.count = sizeOf(this.shape);
    this.length = mask === false ? 0 : sizeOf(axes.map((axis) => x.shape[axis]));
    this.x = x;
    this.flags = typeof mask === 'boolean' ? undefined : mask;
    this.inner = sizeOf(x.shape.slice((axes.at(-1) ?? x.shape.length) + 1));
    if (axes.some((axis, at) => axis !== axes[0] + at)) {
      const order = [...all.filter((axis) => !axes.includes(axis)), ...axes];
      this.x = permute(x, order) as NumericArray;
      this.flags &&= permute(ndArray('bool', x.shape, this.flags), order).data;
      this.inner = 1;
    }
    this.skipNaN = options.skip_nan === true && (x.data instanceof Float64Array || x.data instanceof Float32Array);
  }

  /** The place in `x` of a slice's first element. The others follow `inner` apart. */
  originOf(slice: number): number {
    return Math.floor(slice / this.inner) * this.length * this.inner + (slice % this.inner);
  }
}
