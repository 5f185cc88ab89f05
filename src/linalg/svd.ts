import { floatTypeOf, realTypeOf } from '../array/dtype.js';
import type { ArrayInfo, NumericArray } from '../array/nd-array.js';
import { matrixOver, newMatrix, transposeMatrix } from './backend/matrix.js';
import { loadTall } from './factors/svd.js';
import { matrixShape, type StackPlan } from './shapes.js';
import { type Bench, type LinalgContext, runStack, type StackOptions, type StackResult, type Step } from './stack.js';

type Output = 'u' | 's' | 'vt';

export interface SvdOptions extends StackOptions {
  /** Square `u` and `vt`, the default, or only their first min(m, n) columns and rows. */
  readonly full_matrices?: boolean;
}

/** Golub and Van Loan's counts, for `width` columns of the longer factor; 0 is for values alone. */
export function svdFlops(m: number, n: number, width: number): number {
  const [long, short] = [Math.max(m, n), Math.min(m, n)];
  return width === 0 ? 4 * long * short ** 2 : 4 * long * width * short + 8 * long * short ** 2 + 9 * short ** 3;
}

/** How many of the longer factor's vectors to compute: none, min(m, n), or all if that factor is wanted whole. */
function vectorCount(m: number, n: number, { full_matrices = true }: SvdOptions, { wanted }: LinalgContext): number {
  if (wanted && !wanted('u') && !wanted('vt')) return 0;
  return full_matrices && (wanted?.(m > n ? 'u' : 'vt') ?? true) ? Math.max(m, n) : Math.min(m, n);
}

export function planSvd(a: ArrayInfo, options: SvdOptions, context: LinalgContext): StackPlan<Output> {
  const { batch, m, n } = matrixShape(a);
  const width = vectorCount(m, n, options, context);
  const dtype = floatTypeOf(a.dtype);
  const k = Math.min(m, n);
  const s = { dtype: realTypeOf(dtype), shape: [k] };
  const [u, vt] = [
    [m, m > n ? width : m],
    [m > n ? n : width, n],
  ].map((shape) => ({ dtype, shape }));
  return { batch, dtype, outputs: width === 0 ? { s } : { u, s, vt }, flops: svdFlops(m, n, width) };
}

/** a = u diag(s) vt, with `s` descending. */
export function svd(a: NumericArray, options: SvdOptions = {}, context: LinalgContext = {}): StackResult<Output> {
  const { m, n } = matrixShape(a);
  const [long, short] = [Math.max(m, n), Math.min(m, n)];
  const width = vectorCount(m, n, options, context);
  const prepare = ({ operands: [given], outputs, backend, parts }: Bench<Output>): Step => {
    const tall = newMatrix(long, short, parts);
    // The factors of a^T, column-major, are those of a, row-major, in the other order: no copy is needed.
    const left = width === 0 ? undefined : m > n ? newMatrix(m, width, parts) : matrixOver(outputs.vt, n, width, parts);
    const right = width === 0 ? undefined : m > n ? newMatrix(n, n, parts) : matrixOver(outputs.u, m, m, parts);
    const [u, vt] = [matrixOver(outputs.u, width, m, parts), matrixOver(outputs.vt, n, n, parts)];
    return () => {
      loadTall(given.item, m, n, tall, given.scale);
      backend.svd(tall, outputs.s, left, right);
      for (let at = 0; at < short; at++) outputs.s[at] = Math.abs(outputs.s[at]) / given.scale;
      if (left && right && m > n) {
        transposeMatrix(left, u);
        transposeMatrix(right, vt);
      }
      return undefined;
    };
  };
  const small = { name: 'svd', m, n, k: width, outputs: ['s', 'u', 'vt'] } as const;
  return runStack(
    { plan: planSvd(a, options, context), operands: [{ name: 'a', array: a }], prepare, small },
    options,
    context,
  );
}

/** The singular values alone, descending. */
export function svdvals(a: NumericArray, options: StackOptions = {}, context: LinalgContext = {}): StackResult<'s'> {
  return svd(a, options, { ...context, wanted: (output) => output === 's' });
}
