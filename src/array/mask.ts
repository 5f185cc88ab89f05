import { valueError } from '../errors.js';
import { cast } from './cast.js';
import { allocateDirty } from './memory.js';
import { type ArrayInfo, type NumericArray, type Shape, sameShape, showShape } from './nd-array.js';

export function checkMask(shape: Shape, mask: ArrayInfo | undefined): void {
  if (mask && mask.shape.length > 0 && !sameShape(mask.shape, shape)) {
    throw valueError(`shape ${showShape(mask.shape)} must be that of x, ${showShape(shape)}, or a scalar's`, 'mask');
  }
}

/** Which elements to include: all, none, or those with a 1. */
export function readMask(shape: Shape, mask: NumericArray | undefined): boolean | Uint8Array {
  checkMask(shape, mask);
  if (!mask) return true;
  const flags = cast(mask, 'bool', 'mask').data as Uint8Array;
  return mask.shape.length === 0 ? flags[0] === 1 : flags;
}

/** `mask`, less the elements that hold a NaN. */
export function withoutNaN(values: Float64Array, parts: number, mask: true | Uint8Array): Uint8Array {
  const flags = allocateDirty(Uint8Array, values.length / parts);
  for (let at = 0; at < flags.length; at++) {
    const isNumber = !Number.isNaN(values[at * parts]) && !Number.isNaN(values[(at + 1) * parts - 1]);
    flags[at] = +isNumber & (mask === true ? 1 : mask[at]);
  }
  return flags;
}
