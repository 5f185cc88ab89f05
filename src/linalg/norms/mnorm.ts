import { chosenAxes, chosenAxis, lanesAlong, type ReductionOptions, reducedShape } from '../../array/axes.js';
import { floatTypeOf, realTypeOf } from '../../array/dtype.js';
import { allocate } from '../../array/memory.js';
import { type ArrayInfo, type NdArray, type NumericArray, showPlace, showShape, sizeOf } from '../../array/nd-array.js';
import { permute } from '../../array/permute.js';
import { valueError } from '../../errors.js';
import type { Backend } from '../backend/backend.js';
import { embeddedBackend } from '../backend/embedded/embedded-backend.js';
import { newMatrix } from '../backend/matrix.js';
import { loadTall } from '../factors/svd.js';
import { type MatrixShape, matrixShape, type StackPlan } from '../shapes.js';
import { type Bench, type LinalgContext, runStack, type StackOptions, type StackResult, type Step } from '../stack.js';
import { svdFlops } from '../svd.js';
import { normOutputs, normsAlong } from './norm.js';

/** `dim` or `axis` names two dimensions: the one that counts a matrix's rows, then its columns'. By default the last two. */
export interface MnormOptions extends ReductionOptions, StackOptions {
  readonly order?: 'fro' | '1' | '2' | 'inf';
}

/** `axes` are all of a's, with the matrices' last. */
function layoutOf(a: ArrayInfo, { dim, axis, keepdims }: MnormOptions): MatrixShape & { axes: number[] } {
  const { shape } = a;
  if (!chosenAxes(shape, { dim, axis })) matrixShape(a);
  const given = ([] as number[]).concat(dim ?? axis ?? [-2, -1]);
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

/** The greatest sum of moduli along the axis `summed`, among the lines that the axis `counted` tells apart. */
function greatestSums(a: NumericArray, summed: number, counted: number, backend: Backend): Float64Array {
  const sums = normsAlong(a, { axis: summed }, 1, backend);
  const { outer, length, inner } = lanesAlong(a.shape.with(summed, 1), counted);
  const most = allocate(Float64Array, outer * inner);
  for (let line = 0, read = 0; line < outer * length; line++) {
    const start = Math.floor(line / length) * inner;
    for (let at = start; at < start + inner; at++) most[at] = Math.max(most[at], sums[read++]);
  }
  return most;
}

function greatestSingularValues(a: NumericArray, options: MnormOptions, context: LinalgContext): StackResult<'result'> {
  const { m, n } = layoutOf(a, options);
  const prepare = ({ operands: [given], outputs, backend, parts }: Bench<'result'>): Step => {
    const [tall, values] = [newMatrix(Math.max(m, n), Math.min(m, n), parts), new Float64Array(Math.min(m, n))];
    return () => {
      loadTall(given.item, m, n, tall, given.scale);
      backend.svd(tall, values);
      outputs.result[0] = Math.abs(values[0]) / given.scale;
      return undefined;
    };
  };
  // An output of one value takes the first of the singular values.
  const small = { name: 'svd', m, n, outputs: ['result'] } as const;
  return runStack(
    { plan: planMnorm(a, options), operands: [mnormOperand(a, options)], prepare, small },
    options,
    context,
  );
}

/** The Frobenius norm, the greatest column sum (`1`), the greatest singular value (`2`) or the greatest row sum (`inf`). */
export function mnorm(a: NumericArray, options: MnormOptions = {}, context: LinalgContext = {}): StackResult<'result'> {
  // A caller in JavaScript may give the order as a number.
  const order = String(options.order ?? 'fro');
  if (order === '2') return greatestSingularValues(a, options, context);
  const { backend = embeddedBackend } = context;
  const { batch, axes } = layoutOf(a, options);
  const [rows, columns] = axes.slice(-2);
  const [summed, counted] = order === '1' ? [rows, columns] : [columns, rows];
  const norms =
    order === 'fro' ? normsAlong(a, { axis: [rows, columns] }, 2, backend) : greatestSums(a, summed, counted, backend);
  return normOutputs(norms, batch, { name: 'a', array: a }, options);
}
