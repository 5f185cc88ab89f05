import { type BinaryArray, type QuadArray, sizeOf } from '../../array/nd-array.js';
import { type ConstrainedOutput, planConstrainedLstsq } from '../../linalg/constrained/plan.js';
import { type LstsqOptions, planLstsq } from '../../linalg/lstsq/lstsq.js';
import { checkCutoff } from '../../linalg/shapes.js';
import type { LinalgContext, StackOptions } from '../../linalg/stack.js';
import { planWeightedLstsq, type WeightedOutput, weightError } from '../../linalg/weighted/plan.js';
import { widened } from '../arrays.js';
import { isNaNAt, isNegativeAt, isZeroAt } from '../bits.js';
import { constrainedLeastSquares } from '../least-squares/constrained.js';
import { leastSquares } from '../least-squares/solver.js';
import { weightsOf } from '../least-squares/tall-system.js';
import { showQuad } from '../text/write.js';
import { rightSides } from './solvers.js';
import { type QuadResult, runQuadStack } from './stack.js';

export function lstsq(
  a: QuadArray,
  b: BinaryArray,
  options: LstsqOptions = {},
  context: LinalgContext = {},
): QuadResult<'result' | 'rank' | 'residual'> {
  const plan = planLstsq(a, b);
  checkCutoff(options.cond, 'cond');
  return runQuadStack(
    plan,
    [{ name: 'a', array: a }, rightSides(a, b)],
    options,
    context,
    ([matrix, sides], backend) => {
      const { x, rank, residuals } = leastSquares({ a: matrix, b: sides, cond: options.cond }, backend);
      return { result: x, rank, residual: residuals };
    },
  );
}

export function weightedLstsq(
  a: QuadArray,
  b: BinaryArray,
  w: BinaryArray,
  options: StackOptions = {},
  context: LinalgContext = {},
): QuadResult<WeightedOutput> {
  const plan = planWeightedLstsq(a, b, w);
  const { data } = widened(w);
  for (let at = 0; at < sizeOf(w.shape); at++) {
    if (isZeroAt(data, at) || (isNegativeAt(data, at) && !isNaNAt(data, at)))
      throw weightError(w, at, showQuad(data, at));
  }
  const operands = [{ name: 'a', array: a }, rightSides(a, b), { name: 'w', array: w, rank: 1 }];
  return runQuadStack(plan, operands, options, context, ([matrix, sides, weights], backend) => {
    const { x, rank, residuals } = leastSquares(
      { a: matrix, b: sides, weights: weightsOf(weights.column(0)) },
      backend,
    );
    return { result: x, rank, residual: residuals };
  });
}

export function constrainedLstsq(
  a: QuadArray,
  b: BinaryArray,
  c: BinaryArray,
  d: BinaryArray,
  options: StackOptions = {},
  context: LinalgContext = {},
): QuadResult<ConstrainedOutput> {
  const plan = planConstrainedLstsq(a, b, c, d);
  const sides = rightSides(a, b);
  const operands = [{ name: 'a', array: a }, sides, { name: 'c', array: c }, { ...sides, name: 'd', array: d }];
  return runQuadStack(plan, operands, options, context, (matrices, backend) => {
    const { x, residuals } = constrainedLeastSquares(matrices, backend);
    return { result: x, residual: residuals };
  });
}
