import { floatTypeOf } from '../array/dtype.js';
import type { ArrayInfo, NumericArray } from '../array/nd-array.js';
import { copyMatrix, matrixOver, newMatrix, transposeMatrix } from './backend/matrix.js';
import { factorCholesky } from './factors/definite-system.js';
import { type StackPlan, squareShape } from './shapes.js';
import { type Bench, type LinalgContext, runStack, type StackOptions, type StackResult, type Step } from './stack.js';

export interface CholeskyOptions extends StackOptions {
  /** Read the lower triangle and give L, the default; or read the upper and give U. */
  readonly lower?: boolean;
}

export function planCholesky(a: ArrayInfo): StackPlan<'result'> {
  const { batch, n } = squareShape(a);
  const dtype = floatTypeOf(a.dtype);
  return { batch, dtype, flops: n ** 3 / 3, outputs: { result: { dtype, shape: [n, n] } } };
}

export function notPositiveDefinite(order: number): string {
  return `matrix is not positive definite: its leading minor of order ${order} is not positive`;
}

/** a = L L^H, or U^H U. Fails if `a` is not positive definite. */
export function cholesky(
  a: NumericArray,
  options: CholeskyOptions = {},
  context: LinalgContext = {},
): StackResult<'result'> {
  const { lower = true } = options;
  const { n } = squareShape(a);
  const prepare = ({ operands: [given], outputs, backend, parts }: Bench<'result'>): Step => {
    const [source, result] = [given.item, outputs.result].map((data) => matrixOver(data, n, n, parts));
    // A row-major lower triangle lies as the upper one of conj(a), whose factor U lies as L.
    const work = lower ? result : newMatrix(n, n, parts);
    const move = lower ? copyMatrix : transposeMatrix;
    return () => {
      // The factor's entries are roots of a's, so only subnormal ones need care. An even power keeps the root exact.
      const lift = given.scale > 1 ? 2 ** 300 : 1;
      move(source, work, lift * lift);
      const minor = factorCholesky(work, backend);
      move(work, result, 1 / lift);
      return minor > 0 ? notPositiveDefinite(minor) : undefined;
    };
  };
  const operands = [{ name: 'a', array: a, triangle: lower ? 'lower' : 'upper' } as const];
  const small = { name: 'cholesky', m: n, n, flag: !lower, outputs: ['result'] } as const;
  return runStack({ plan: planCholesky(a), operands, prepare, small }, options, context);
}
