import { type FloatDType, floatTypeOf, isSingle } from '../array/dtype.js';
import type { ArrayInfo, NumericArray } from '../array/nd-array.js';
import { matrixOver, newMatrix, transposeMatrix } from './backend/matrix.js';
import { type StackPlan, squareShape } from './shapes.js';
import { type Bench, type LinalgContext, runStack, type StackOptions, type StackResult, type Step } from './stack.js';

type Output = 'values' | 'vectors';

export function planEig(a: ArrayInfo, wantVectors: boolean): StackPlan<Output> {
  const { batch, n } = squareShape(a);
  const dtype: FloatDType = isSingle(a.dtype) ? 'complex64' : 'complex128';
  const outputs = { values: { dtype, shape: [n] }, ...(wantVectors && { vectors: { dtype, shape: [n, n] } }) };
  return { batch, dtype: floatTypeOf(a.dtype), outputs, flops: (wantVectors ? 25 : 10) * n ** 3 };
}

/** The eigenvalues of any square matrix, in no set order, and right eigenvectors of unit length as columns. */
export function eig(a: NumericArray, options: StackOptions = {}, context: LinalgContext = {}): StackResult<Output> {
  const wantVectors = context.wanted?.('vectors') ?? true;
  const { n } = squareShape(a);
  const prepare = ({ operands: [given], outputs, backend, parts }: Bench<Output>): Step => {
    const [source, result] = [matrixOver(given.item, n, n, parts), matrixOver(outputs.vectors, n, n, 2)];
    const work = newMatrix(n, n, parts);
    const vectors = wantVectors ? newMatrix(n, n, 2) : undefined;
    return () => {
      transposeMatrix(source, work, given.scale);
      backend.eig(work, outputs.values, vectors);
      for (let at = 0; at < 2 * n; at++) outputs.values[at] /= given.scale;
      if (vectors) transposeMatrix(vectors, result);
      return undefined;
    };
  };
  return runStack({ plan: planEig(a, wantVectors), operands: [{ name: 'a', array: a }], prepare }, options, context);
}
