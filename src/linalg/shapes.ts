import { type FloatDType, floatTypeOf, isComplex, isSingle } from '../array/dtype.js';
import { type ArrayInfo, type Shape, showShape } from '../array/nd-array.js';
import { valueError } from '../errors.js';

/** What a routine gives and costs for each matrix of a stack, judged from shapes alone. */
export interface StackPlan<Output extends string = string> {
  /** The leading dimensions. */
  readonly batch: Shape;
  /** The type that the operands have in common. */
  readonly dtype: FloatDType;
  readonly outputs: Partial<Record<Output, { readonly dtype: FloatDType | 'int32'; readonly shape: Shape }>>;
  /** For one real matrix. */
  readonly flops: number;
  /** Where only rare matrices take all of `flops`. */
  readonly usualFlops?: number;
}

export interface MatrixShape {
  readonly batch: Shape;
  readonly m: number;
  readonly n: number;
}

export function matrixShape({ shape }: ArrayInfo, name = 'a'): MatrixShape {
  if (shape.length < 2)
    throw valueError(`shape ${showShape(shape)} is not a matrix's; the rank must be 2, or more for a stack`, name);
  const [m, n] = shape.slice(-2);
  if (m === 0 || n === 0)
    throw valueError(`shape ${showShape(shape)} is an empty matrix; it needs a row and a column`, name);
  return { batch: shape.slice(0, -2), m, n };
}

export function squareShape(a: ArrayInfo): MatrixShape {
  const found = matrixShape(a);
  if (found.m !== found.n)
    throw valueError(`shape ${showShape(a.shape)} is ${found.m} x ${found.n}; it must be square`, 'a');
  return found;
}

/** Complex if either is; single only if both are. */
export function commonType(a: ArrayInfo, b: ArrayInfo): FloatDType {
  const single = isSingle(a.dtype) && isSingle(b.dtype);
  if (isComplex(a.dtype) || isComplex(b.dtype)) return single ? 'complex64' : 'complex128';
  return single ? floatTypeOf(a.dtype) : 'float64';
}

export function epsilonOf(dtype: FloatDType): number {
  return isSingle(dtype) ? 2 ** -23 : Number.EPSILON;
}

/**
 * The relative size below which a singular value of an m x n matrix is rounding. The data's own rounding does not grow
 * with the longer side; that of the arithmetic, which is always in double, does.
 */
export function roundingLevel(dtype: FloatDType, m: number, n: number): number {
  return Math.max(Math.min(m, n) * epsilonOf(dtype), Math.max(m, n) * Number.EPSILON);
}

export function checkCutoff(cutoff: number | undefined, name: string): void {
  if (cutoff !== undefined && !(cutoff >= 0)) throw valueError(`${cutoff} must be 0 or more`, name);
}

/** NumPy's rule: line the leading dimensions up at the right; each pair must be equal, or hold a 1. */
export function broadcast(a: Shape, b: Shape): Shape {
  const rank = Math.max(a.length, b.length);
  return Array.from({ length: rank }, (_, axis) => {
    const [one, other] = [a[axis - rank + a.length] ?? 1, b[axis - rank + b.length] ?? 1];
    if (one !== other && one !== 1 && other !== 1) {
      throw valueError(`it is a stack of shape ${showShape(b)}, which does not match a's, ${showShape(a)}`, 'b');
    }
    return one === 1 ? other : one;
  });
}

export interface SystemShape extends MatrixShape {
  /** How many right-hand sides there are. */
  readonly sides: number;
  /** Empty if `b` is a vector, and otherwise `[sides]`. */
  readonly sideShape: Shape;
}

/** `b` is a vector if its rank is 1, or one below a's; otherwise a matrix. */
export function systemShape(a: ArrayInfo, b: ArrayInfo): SystemShape {
  const { batch, m, n } = matrixShape(a);
  const isVector = b.shape.length === 1 || b.shape.length === a.shape.length - 1;
  const core = b.shape.slice(isVector ? -1 : -2);
  if (core[0] !== m || core[1] === 0) {
    throw valueError(
      `shape ${showShape(b.shape)} does not fit a's, ${showShape(a.shape)}: it must be a vector of ${m} values, or a matrix of ${m} rows that is not empty`,
      'b',
    );
  }
  return {
    batch: broadcast(batch, b.shape.slice(0, -core.length)),
    m,
    n,
    sides: core[1] ?? 1,
    sideShape: core.slice(1),
  };
}
