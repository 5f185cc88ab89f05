import { valueError } from '../errors.js';
import { type Shape, showShape, sizeOf } from './nd-array.js';

/** Which dimensions a routine works along: Fortran's `dim`, from 1, or NumPy's `axis`, from 0 or from the end. */
export interface AxisOptions {
  readonly dim?: number | readonly number[];
  readonly axis?: number | readonly number[];
}

export interface ReductionOptions extends AxisOptions {
  /** Leave each reduced dimension in the result, with length 1. */
  readonly keepdims?: boolean;
}

function outOfRange(name: 'dim' | 'axis', value: number, shape: Shape): Error {
  const rank = shape.length;
  const range = name === 'dim' ? `1 to ${rank}` : `${-rank} to ${rank - 1}`;
  const advice = rank === 0 ? `a scalar has no dimensions, so leave ${name} out` : `it must be from ${range}`;
  return valueError(`${value} is out of range for shape ${showShape(shape)}: ${advice}`, name);
}

/** The chosen axes, from 0 and ascending, or undefined when neither option is given. */
export function chosenAxes(shape: Shape, { dim, axis }: AxisOptions): number[] | undefined {
  const rank = shape.length;
  if (dim !== undefined && axis !== undefined) throw valueError('give dim (from 1) or axis (from 0), not both', 'axis');
  const chosen = dim ?? axis;
  if (chosen === undefined) return undefined;
  const name = dim === undefined ? 'axis' : 'dim';
  const axes: number[] = [];
  for (const given of typeof chosen === 'number' ? [chosen] : chosen) {
    const counted = name === 'dim' ? given - 1 : given < 0 ? given + rank : given;
    if (!Number.isInteger(given) || counted < 0 || counted >= rank) throw outOfRange(name, given, shape);
    if (axes.includes(counted)) throw valueError(`${given} names a dimension twice; name each once`, name);
    axes.push(counted);
  }
  return axes.sort((a, b) => a - b);
}

/** The chosen axis of a routine that works along just one. */
export function chosenAxis(shape: Shape, options: AxisOptions): number | undefined {
  const axes = chosenAxes(shape, options);
  if (axes && axes.length !== 1) {
    const name = options.dim === undefined ? 'axis' : 'dim';
    throw valueError(`this routine works along one axis, not ${axes.length}`, name);
  }
  return axes?.[0];
}

/** What is left of `shape` after a reduction. With neither `dim` nor `axis`, all is reduced. */
export function reducedShape(shape: Shape, options: ReductionOptions): number[] {
  const axes = chosenAxes(shape, options);
  if (options.keepdims) return shape.map((extent, axis) => (axes && !axes.includes(axis) ? extent : 1));
  return axes ? shape.filter((_, axis) => !axes.includes(axis)) : [];
}

/** An array seen as `outer` x `length` x `inner`, with one axis in the middle. */
export interface Lanes {
  readonly outer: number;
  readonly length: number;
  readonly inner: number;
}

export function lanesAlong(shape: Shape, axis: number): Lanes {
  return { outer: sizeOf(shape.slice(0, axis)), length: shape[axis], inner: sizeOf(shape.slice(axis + 1)) };
}
