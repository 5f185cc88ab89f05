import { type FloatDType, floatTypeOf, isSingle } from '../../array/dtype.js';
import { type ArrayInfo, type NumericArray, showShape } from '../../array/nd-array.js';
import { valueError } from '../../errors.js';
import { matrixOver, transposeMatrix } from '../backend/matrix.js';
import { broadcast, commonType, matrixShape, type StackPlan, squareShape } from '../shapes.js';
import { type Bench, type LinalgContext, runStack, type StackOptions, type StackResult, type Step } from '../stack.js';
import { Eigenproblem } from './problem.js';

type Output = 'values' | 'vectors' | 'left_vectors';

export interface EigOptions<Matrix = NumericArray> extends StackOptions {
  /** For the generalised problem, a v = value b v. */
  readonly b?: Matrix;
  /** Give `left_vectors` too. */
  readonly left?: boolean;
}

/** The type of eigenvalues, for operands of this type. */
export function complexTypeOf(dtype: FloatDType): FloatDType {
  return isSingle(dtype) ? 'complex64' : 'complex128';
}

export function planEig(a: ArrayInfo, { b, left }: EigOptions<ArrayInfo>, wantVectors: boolean): StackPlan<Output> {
  const { batch, n } = squareShape(a);
  const other = b && matrixShape(b, 'b');
  if (b && (other?.m !== n || other.n !== n)) {
    throw valueError(
      `shape ${showShape(b.shape)} does not fit a's, ${showShape(a.shape)}: it must be ${n} x ${n}`,
      'b',
    );
  }
  const dtype = b ? commonType(a, b) : floatTypeOf(a.dtype);
  const vectors = { dtype: complexTypeOf(dtype), shape: [n, n] };
  return {
    batch: other ? broadcast(batch, other.batch) : batch,
    dtype,
    outputs: {
      values: { ...vectors, shape: [n] },
      ...(wantVectors && { vectors }),
      ...(left && { left_vectors: vectors }),
    },
    // Golub and Van Loan's counts.
    flops: (b ? 3 : 1) * (left ? 30 : wantVectors ? 25 : 10) * n ** 3,
  };
}

/** The eigenvalues of any square matrix, or of a pair, in no set order, and eigenvectors of unit length as columns. */
export function eig(a: NumericArray, options: EigOptions = {}, context: LinalgContext = {}): StackResult<Output> {
  const wanted = { right: context.wanted?.('vectors') ?? true, left: options.left ?? false };
  const plan = planEig(a, options, wanted.right);
  const { n } = squareShape(a);
  const prepare = ({ operands, outputs, backend, parts }: Bench<Output>): Step => {
    const problem = new Eigenproblem(operands, n, parts, wanted, backend);
    const [right, left] = [outputs.vectors, outputs.left_vectors].map((data) => data && matrixOver(data, n, n, 2));
    return () => {
      problem.solve(outputs.values);
      if (right && problem.right) transposeMatrix(problem.right, right);
      if (left && problem.left) transposeMatrix(problem.left, left);
      return undefined;
    };
  };
  const operands = [{ name: 'a', array: a }, ...(options.b ? [{ name: 'b', array: options.b }] : [])];
  return runStack({ plan, operands, prepare }, options, context);
}
