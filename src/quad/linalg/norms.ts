import { type QuadArray, zeros } from '../../array/nd-array.js';
import { STATES } from '../../errors.js';
import { type MnormOptions, mnormOperand, planMnorm } from '../../linalg/norms/mnorm.js';
import { type NormOptions, normShape } from '../../linalg/norms/norm.js';
import type { LinalgContext } from '../../linalg/stack.js';
import { exp, log } from '../arithmetic/functions.js';
import { Real } from '../arithmetic/real.js';
import type { Vector } from '../arithmetic/vector.js';
import { isFiniteAt } from '../bits.js';
import { singularValues } from '../eigen/svd.js';
import { oneNorm } from '../factors/measures.js';
import { QuadSlices } from '../stats/slices.js';
import { notFiniteAt, type QuadResult, runQuadStack } from './stack.js';

/** Whole orders up to this are raised by squaring. */
const MOST_SQUARED_ORDER = 2 ** 30;

function normOf(values: Vector, order: number): Real {
  if (order === 2) return values.norm();
  const sizes = values.moduli();
  if (order === 1) return sizes.sum().re;
  const most = sizes.largest().re;
  if (order === Number.POSITIVE_INFINITY || most.isZero) return most;
  if (order === Number.NEGATIVE_INFINITY) {
    let least = most;
    for (let at = 0; at < sizes.length; at++) least = least.min(sizes.real(at));
    return least;
  }
  const power = Real.ofDecimal(order);
  sizes.divide(most);
  const isSquared = Number.isInteger(order) && order <= MOST_SQUARED_ORDER;
  const powers = isSquared ? sizes.raise(order) : sizes.map(({ re }) => exp(log(re).times(power)));
  return exp(log(powers.sum().re).over(power)).times(most);
}

export function norm(x: QuadArray, options: NormOptions = {}, _context: LinalgContext = {}): QuadResult<'result'> {
  const shape = normShape(x.shape, options);
  const state = options.on_error === 'nan' ? zeros('int32', shape) : undefined;
  for (let at = 0; !state && at < x.data.length / 4; at++)
    if (!isFiniteAt(x.data, at)) throw notFiniteAt({ name: 'x', array: x }, at);
  const result = new QuadSlices(x, { dim: options.dim, axis: options.axis }).reduce('float128', (values, slice) => {
    if (!state || values.largest().isFinite) return normOf(values, options.order ?? 2);
    state.data[slice] = STATES.LINALG_VALUE_ERROR.code;
    return Real.NAN;
  });
  return { result: { ...result, shape }, ...(state && { state }) };
}

export function mnorm(a: QuadArray, options: MnormOptions = {}, context: LinalgContext = {}): QuadResult<'result'> {
  return runQuadStack(planMnorm(a, options), [mnormOperand(a, options)], options, context, ([matrix], backend) => {
    const norms = {
      fro: (): Real => matrix.norm(),
      1: (): Real => oneNorm(matrix),
      2: (): Real => singularValues(matrix, backend)[0],
      inf: (): Real => oneNorm(matrix.transposed()),
    };
    return { result: norms[options.order ?? 'fro']() };
  });
}
