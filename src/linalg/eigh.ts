import { floatTypeOf, realTypeOf } from '../array/dtype.js';
import type { ArrayInfo, NumericArray } from '../array/nd-array.js';
import { copyMatrix, matrixOver, newMatrix, transposeMatrix } from './backend/matrix.js';
import { type StackPlan, squareShape } from './shapes.js';
import { type Bench, type LinalgContext, runStack, type StackOptions, type StackResult, type Step } from './stack.js';

type Output = 'values' | 'vectors';

export interface EighOptions extends StackOptions {
  /** Read the upper triangle, and not the lower. */
  readonly upper?: boolean;
}

export function planEigh(a: ArrayInfo, wantVectors: boolean): StackPlan<Output> {
  const { batch, n } = squareShape(a);
  const dtype = floatTypeOf(a.dtype);
  const outputs = {
    values: { dtype: realTypeOf(dtype), shape: [n] },
    ...(wantVectors && { vectors: { dtype, shape: [n, n] } }),
  };
  return { batch, dtype, outputs, flops: (wantVectors ? 9 : 2) * n ** 3 };
}

/** Ascending eigenvalues of a Hermitian matrix, and orthonormal eigenvectors as columns. */
export function eigh(a: NumericArray, options: EighOptions = {}, context: LinalgContext = {}): StackResult<Output> {
  const { upper = false } = options;
  const wantVectors = context.wanted?.('vectors') ?? true;
  const { n } = squareShape(a);
  const prepare = ({ operands: [given], outputs, backend, parts }: Bench<Output>): Step => {
    const [source, vectors] = [given.item, outputs.vectors].map((data) => matrixOver(data, n, n, parts));
    const work = newMatrix(n, n, parts);
    return () => {
      if (upper) copyMatrix(source, work, given.scale, true);
      else transposeMatrix(source, work, given.scale);
      backend.eigh(work, outputs.values, wantVectors);
      for (let at = 0; at < n; at++) outputs.values[at] /= given.scale;
      if (wantVectors) transposeMatrix(work, vectors);
      return undefined;
    };
  };
  const operands = [{ name: 'a', array: a, triangle: upper ? 'upper' : 'lower' } as const];
  const small = { name: 'eigh', m: n, n, flag: upper, outputs: ['values', 'vectors'] } as const;
  return runStack({ plan: planEigh(a, wantVectors), operands, prepare, small }, options, context);
}
