import { chosenAxes, chosenAxis, type ReductionOptions, reducedShape } from '../array/axes.js';
import { floatTypeOf, realTypeOf } from '../array/dtype.js';
import { type ArrayInfo, type NdArray, type NumericArray, showPlace, showShape, sizeOf } from '../array/nd-array.js';
import { permute } from '../array/permute.js';
import { valueError } from '../errors.js';
import { matrixOver, newMatrix } from './backend/matrix.js';
import { LineSums } from './factors/measures.js';
import { loadTall } from './factors/svd.js';
import { type MatrixShape, matrixShape, type StackPlan } from './shapes.js';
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

/** The kernel's routine for each norm. An output of one value takes the first of the singular values. */
const SMALL_ROUTINES = {
  fro: { name: 'mnorm', k: 0 },
  1: { name: 'mnorm', k: 1 },
  inf: { name: 'mnorm', k: 2 },
  2: { name: 'svd', k: 0 },
} as const;

/** `dim` or `axis` names two dimensions: the one that counts a matrix's rows, then its columns'. By default the last two. */
export interface MnormOptions extends ReductionOptions, StackOptions {
  readonly order?: 'fro' | '1' | '2' | 'inf';
}

/** `axes` are all of a's, with the matrices' last. */
function layoutOf(a: ArrayInfo, { dim, axis, keepdims }: MnormOptions): MatrixShape & { axes: number[] } {
  const { shape } = a;
  if (!chosenAxes(shape, { dim, axis })) matrixShape(a);
  const given = [dim ?? axis ?? [-2, -1]].flat();
  if (given.length !== 2)
    throw valueError(
      `a matrix has two dimensions, not ${given.length}; name its rows' and then its columns'`,
      dim === undefined ? 'axis' : 'dim',
    );
  const pair = given.map((each) => chosenAxis(shape, dim === undefined ? { axis: each } : { dim: each }) as number);
  const [m, n] = pair.map((each) => shape[each]);
  if (m * n === 0)
    throw valueError(`shape ${showShape(shape)} gives an empty matrix; it needs a row and a column`, 'a');
  const others = [...shape.keys()].filter((each) => !pair.includes(each));
  return { batch: reducedShape(shape, { axis: pair, keepdims }), m, n, axes: [...others, ...pair] };
}

/** `a` as a stack with its matrices last, whose elements are still named by their places in `a`. */
export function mnormOperand<A extends NdArray>(
  a: A,
  options: MnormOptions,
): { name: string; array: A; place(position: number): string } {
  const { batch, m, n, axes } = layoutOf(a, options);
  const place = (position: number): string => {
    let [rest, flat] = [position, 0];
    for (const axis of axes.toReversed()) {
      flat += (rest % a.shape[axis]) * sizeOf(a.shape.slice(axis + 1));
      rest = Math.floor(rest / a.shape[axis]);
    }
    return showPlace('a', a.shape, flat);
  };
  return { name: 'a', array: { ...a, data: permute(a, axes).data, shape: [...batch, m, n] }, place };
}

export function planMnorm(a: ArrayInfo, options: MnormOptions): StackPlan<'result'> {
  const { batch, m, n } = layoutOf(a, options);
  const flops = options.order === '2' ? svdFlops(m, n, 0) : 2 * m * n;
  return { batch, flops, dtype: floatTypeOf(a.dtype), outputs: { result: { dtype: realTypeOf(a.dtype), shape: [] } } };
}

/** The Frobenius norm, the greatest column sum (`1`), the greatest singular value (`2`) or the greatest row sum (`inf`). */
export function mnorm(a: NumericArray, options: MnormOptions = {}, context: LinalgContext = {}): StackResult<'result'> {
  const { m, n } = layoutOf(a, options);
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
  const small = { ...SMALL_ROUTINES[options.order ?? 'fro'], m, n, outputs: ['result'] } as const;
  return runStack(
    { plan: planMnorm(a, options), operands: [mnormOperand(a, options)], prepare, small },
    options,
    context,
  );
}
