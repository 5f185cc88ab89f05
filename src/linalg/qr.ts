import { floatTypeOf } from '../array/dtype.js';
import type { ArrayInfo, NumericArray } from '../array/nd-array.js';
import { block, clearDoubles, matrixOver, newMatrix, transposeMatrix } from './backend/matrix.js';
import { QrFactors } from './factors/qr.js';
import { matrixShape, type StackPlan } from './shapes.js';
import { type Bench, type LinalgContext, runStack, type StackOptions, type StackResult, type Step } from './stack.js';

type Output = 'q' | 'r' | 'pivots';

export interface QrOptions extends StackOptions {
  /** `reduced`, the default, gives q min(m, n) columns; `full` makes it square. */
  readonly mode?: 'reduced' | 'full';
  /** Take the longest remaining column at each step. `pivots` then lists a's columns in that order, from 1. */
  readonly pivot?: boolean;
}

export function planQr(a: ArrayInfo, { mode, pivot }: QrOptions, wantQ: boolean): StackPlan<Output> {
  const { batch, m, n } = matrixShape(a);
  const dtype = floatTypeOf(a.dtype);
  const inner = mode === 'full' ? m : Math.min(m, n);
  const outputs = {
    ...(wantQ && { q: { dtype, shape: [m, inner] } }),
    r: { dtype, shape: [inner, n] },
    ...(pivot && { pivots: { dtype: 'int32', shape: [n] } as const }),
  };
  return { batch, dtype, outputs, flops: 2 * m * Math.min(m, n) * (n + (wantQ ? 2 * inner : 0)) };
}

/** a = q r by Householder reflections, with r upper triangular. */
export function qr(a: NumericArray, options: QrOptions = {}, context: LinalgContext = {}): StackResult<Output> {
  const wantQ = context.wanted?.('q') ?? true;
  const { m, n } = matrixShape(a);
  const inner = options.mode === 'full' ? m : Math.min(m, n);
  const prepare = ({ operands: [given], outputs, backend, parts }: Bench<Output>): Step => {
    const factors = new QrFactors(m, n, parts, backend);
    const [source, top] = [matrixOver(given.item, n, m, parts), block(factors.matrix, 0, 0, inner, n)];
    const [qOut, rOut] = [matrixOver(outputs.q, inner, m, parts), matrixOver(outputs.r, n, inner, parts)];
    const q = wantQ ? newMatrix(m, inner, parts) : undefined;
    const order = options.pivot ? new Int32Array(n) : undefined;
    return () => {
      transposeMatrix(source, factors.matrix, given.scale);
      factors.factor(order);
      for (let j = 0; order && j < n; j++) outputs.pivots[j] = order[j] + 1;
      transposeMatrix(top, rOut, 1 / given.scale);
      for (let i = 1; i < inner; i++) clearDoubles(outputs.r, i * n * parts, (i * n + Math.min(i, n)) * parts);
      if (q) {
        factors.formQ(q);
        transposeMatrix(q, qOut);
      }
      return undefined;
    };
  };
  const small = options.pivot ? undefined : ({ name: 'qr', m, n, k: inner, outputs: ['r', 'q'] } as const);
  return runStack(
    { plan: planQr(a, options, wantQ), operands: [{ name: 'a', array: a }], prepare, small },
    options,
    context,
  );
}
