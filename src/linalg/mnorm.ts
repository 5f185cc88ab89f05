import { floatTypeOf, realTypeOf } from '../array/dtype.js';
import type { ArrayInfo, NumericArray } from '../array/nd-array.js';
import { matrixOver, newMatrix } from './backend/matrix.js';
import { LineSums } from './factors/measures.js';
import { loadTall } from './factors/svd.js';
import { matrixShape, type StackPlan } from './shapes.js';
import {
  type Bench,
  type LinalgContext,
  lazily,
  runStack,
  type StackOptions,
  type StackResult,
  type Step,
} from './stack.js';
import { svdFlops } from './svd.js';

export interface MnormOptions extends StackOptions {
  readonly order?: 'fro' | '1' | '2' | 'inf';
}

export function planMnorm(a: ArrayInfo, { order }: MnormOptions): StackPlan<'result'> {
  const { batch, m, n } = matrixShape(a);
  const flops = order === '2' ? svdFlops(m, n, 0) : 2 * m * n;
  return { batch, flops, dtype: floatTypeOf(a.dtype), outputs: { result: { dtype: realTypeOf(a.dtype), shape: [] } } };
}

/** The Frobenius norm, the greatest column sum (`1`), the greatest singular value (`2`) or the greatest row sum (`inf`). */
export function mnorm(a: NumericArray, options: MnormOptions = {}, context: LinalgContext = {}): StackResult<'result'> {
  const { m, n } = matrixShape(a);
  const prepare = ({ operands: [given], outputs, backend, parts }: Bench<'result'>): Step => {
    const transposed = matrixOver(given.item, n, m, parts);
    const tall = lazily(() => newMatrix(Math.max(m, n), Math.min(m, n), parts));
    const values = lazily(() => new Float64Array(Math.min(m, n)));
    const sums = lazily(() => new LineSums(n, m));
    const norms = {
      fro: (): number => given.norm / given.scale,
      1: (): number => sums().greatest('row', transposed),
      inf: (): number => sums().greatest('column', transposed),
      2: (): number => {
        loadTall(given.item, m, n, tall(), given.scale);
        backend.svd(tall(), values());
        return Math.abs(values()[0]) / given.scale;
      },
    };
    return () => {
      outputs.result[0] = norms[options.order ?? 'fro']();
      return undefined;
    };
  };
  return runStack({ plan: planMnorm(a, options), operands: [{ name: 'a', array: a }], prepare }, options, context);
}
