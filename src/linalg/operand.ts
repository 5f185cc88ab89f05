import { cast } from '../array/cast.js';
import { toDoubles } from '../array/doubles.js';
import { partsOf } from '../array/dtype.js';
import { allocateDirty } from '../array/memory.js';
import { type ArrayInfo, type NumericArray, type Shape, showPlace, sizeOf } from '../array/nd-array.js';
import { type LinalgError, valueError } from '../errors.js';
import { exponentOf, powerOfTwo } from '../floats.js';
import type { Backend } from './backend/backend.js';
import { clearDoubles, copyDoubles, sumOfSquares } from './backend/matrix.js';

/** Entries within 2^300 of 1 can be multiplied three at a time with no overflow or underflow. */
const SAFE_EXPONENT = 300;
const SAFE_SQUARE = 2 ** (2 * SAFE_EXPONENT);

export interface OperandSpec {
  readonly name: string;
  readonly array: NumericArray;
  /** How many trailing dimensions make one item; 2 by default. */
  readonly rank?: number;
  /** Only this triangle is read. The item has zeros elsewhere, and in its diagonal's imaginary parts. */
  readonly triangle?: 'lower' | 'upper';
  /** Names an element by its position, where `array` is a rearrangement of what the caller gave. */
  place?(position: number): string;
}

export function placeIn(
  { name, array, place }: Pick<OperandSpec, 'name' | 'place'> & { array: ArrayInfo },
  position: number,
): string {
  return place?.(position) ?? showPlace(name, array.shape, position);
}

/** Which item of a stack of shape `own` stands at position `at` of the `batch` that it is broadcast to. */
export function itemIndex(own: Shape, batch: Shape, at: number): number {
  let index = 0;
  for (let back = 1, rest = at, step = 1; back <= own.length; back++) {
    const extent = own[own.length - back];
    if (extent > 1) index += (rest % extent) * step;
    rest = Math.floor(rest / batch[batch.length - back]);
    step *= extent;
  }
  return index;
}

export function notFiniteError(shown: string | number, place: string): LinalgError {
  return valueError(`${shown} is not finite; every entry must be`, place);
}

/** One argument of a stacked routine, an item at a time. */
export class Operand {
  /** The current item, row-major. It is always the same array, and must not be written to. */
  readonly item: Float64Array;
  /** A power of two that brings the item's largest entry into the safe range: nearly always 1. */
  scale = 1;
  /** The Frobenius norm of the item times `scale`. */
  norm = 0;
  readonly all: Float64Array;
  readonly batch: Shape;
  /** The doubles in an item. */
  readonly size: number;

  private current = -1;
  private finite = true;

  constructor(
    private readonly spec: OperandSpec,
    private readonly parts: number,
    private readonly backend: Backend,
  ) {
    const { array, name, rank = 2, triangle } = spec;
    this.all = toDoubles(partsOf(array.dtype) === parts ? array : cast(array, 'complex128', name));
    this.batch = array.shape.slice(0, array.shape.length - rank);
    this.size = sizeOf(array.shape.slice(this.batch.length)) * parts;
    this.item = this.all.length === this.size && !triangle ? this.all : allocateDirty(Float64Array, this.size);
  }

  /** Moves to the item for position `at` of the broadcast `batch`. Returns false if it is not finite. */
  select(batch: Shape, at: number): boolean {
    const own = itemIndex(this.batch, batch, at);
    if (own === this.current) return this.finite;
    this.current = own;
    if (this.item !== this.all) copyDoubles(this.all, own * this.size, this.item, 0, this.size);
    if (this.spec.triangle) this.clearOtherTriangle();
    const square = this.backend.sumOfSquares(this.item);
    this.scale = 1;
    this.norm = Math.sqrt(square);
    this.finite = (square > 1 / SAFE_SQUARE && square < SAFE_SQUARE) || this.rescale();
    return this.finite;
  }

  /** Names the current item's first entry that is not finite. */
  nonFiniteError(): LinalgError {
    const at = this.item.findIndex((value) => !Number.isFinite(value));
    return notFiniteError(this.item[at], placeIn(this.spec, Math.floor((this.current * this.size + at) / this.parts)));
  }

  private rescale(): boolean {
    const { item } = this;
    let most = 0;
    for (let at = 0; at < item.length; at++) most = Math.max(most, Math.abs(item[at]));
    if (!Number.isFinite(most) || most === 0) return most === 0;
    // The least shift that will do, so that the smallest entries survive if they can.
    const exponent = exponentOf(most);
    this.scale = powerOfTwo(Math.min(Math.max(exponent, -SAFE_EXPONENT), SAFE_EXPONENT) - exponent);
    this.norm = Math.sqrt(sumOfSquares(item.map((value) => value * this.scale)));
    return true;
  }

  private clearOtherTriangle(): void {
    const { item, parts } = this;
    const n = this.spec.array.shape[this.batch.length];
    for (let i = 0; i < n; i++) {
      const diagonal = i * (n + 1) * parts;
      if (parts === 2) item[diagonal + 1] = 0;
      if (this.spec.triangle === 'lower') clearDoubles(item, diagonal + parts, (i + 1) * n * parts);
      else clearDoubles(item, i * n * parts, diagonal);
    }
  }
}
