import { fromDoubles } from '../../array/doubles.js';
import { type FloatDType, kindOf } from '../../array/dtype.js';
import { allocateDirty } from '../../array/memory.js';
import { type NumericArray, ndArray } from '../../array/nd-array.js';
import { productError, sumError, timesPowerOfTwo } from '../../floats.js';
import type { Backend } from '../../linalg/backend/backend.js';
import { matrixOver } from '../../linalg/backend/matrix.js';
import { columnNorm } from '../../linalg/factors/measures.js';
import { commonType, epsilonOf } from '../../linalg/shapes.js';
import { backendFor, type LinalgContext } from '../../linalg/stack.js';
import { Design } from '../../linalg/weighted/design.js';
import { NormalEquations } from '../../linalg/weighted/normal-equations.js';
import { independentColumns } from './independent.js';
import { type Observations, observe } from './observations.js';
import { planRegress, type RegressOptions, type RegressOutput } from './plan.js';

/** Standard errors are not refined, so Cholesky's factor serves only where it leaves them twelve digits. */
const MOST_FOR_CHOLESKY = 50;

/** How each column was moved, exactly, before the fit: to (value - origin) / 2^exponent. */
interface Units {
  readonly origins: Float64Array;
  readonly exponents: Int32Array;
}

function load(table: Observations, shifted: boolean, to: Float64Array, ones = 0): Units {
  const origins = Float64Array.from({ length: table.n }, (_, j) => (shifted ? table.origin(j) : 0));
  const exponents = Int32Array.from(origins, (origin, j) => table.exponent(j, origin));
  table.copy(origins, exponents, to, ones);
  return { origins, exponents };
}

function factored(design: Design, backend: Backend): NormalEquations {
  const equations = new NormalEquations(design, backend);
  equations.factor(MOST_FOR_CHOLESKY);
  return equations;
}

function narrowed({ m, n, data }: Design, kept: readonly number[]): Design {
  const design = new Design(m, kept.length);
  for (let i = 0; i < m; i++)
    for (let k = 0; k < kept.length; k++) design.data[i * design.n + k] = data[i * n + kept[k]];
  return design;
}

/** The standard error of sum(weights x), over that of the residuals: the length of R^-T weights. */
function spreadOf({ triangle }: NormalEquations, weights: Float64Array, backend: Backend): number {
  const column = matrixOver(weights.slice(), weights.length, 1, 1);
  backend.solveTriangular('left', triangle.r, 'upper', 'adjoint', column);
  return columnNorm(column, 0);
}

/** start + sum(weights x), in doubled precision: with a large mean the terms of the intercept cancel. */
function combine(start: number, weights: Float64Array, x: Float64Array): number {
  let [high, low] = [start, 0];
  for (const [k, weight] of weights.entries()) {
    const term = weight * x[k];
    low += productError(weight, x[k], term) + weight * x[x.length / 2 + k] + sumError(high, term, high + term);
    high += term;
  }
  return high + low;
}

/** The length of the fitted values, less their part along the `first` columns. Unlike a difference, it keeps a small R^2's digits. */
function explainedLength({ triangle: { r }, x }: NormalEquations, first: number, rank: number): number {
  let square = 0;
  for (let i = first; i < rank; i++) {
    let entry = 0;
    for (let j = i; j < rank; j++) entry += r.data[i + j * rank] * x[j];
    square += entry * entry;
  }
  return Math.sqrt(square);
}

/**
 * Ordinary least squares of `y` on the columns of `x`. A column that is a combination of those before it, to within
 * the data's rounding, is left out: its coefficient is 0 and its standard error NaN.
 */
export function regress(
  x: NumericArray,
  y: NumericArray,
  options: RegressOptions = {},
  context: LinalgContext = {},
): Record<RegressOutput, NumericArray> {
  const { intercept = true, skip_nan = false } = options;
  const { terms, outputs } = planRegress(x, y, options);
  const [table, response] = observe({ x, y }, skip_nan, 1);
  const [{ m }, first] = [table, Number(intercept)];
  const backend = backendFor([[m, terms]], 1, context);

  const whole = new Design(m, terms);
  const units = load(table, intercept, whole.data, first);
  const b = allocateDirty(Float64Array, m);
  const own = load(response, intercept, b);
  const [size] = own.exponents;
  const exponentAt = (term: number): number => units.exponents[term - first] ?? 0;
  const originAt = (term: number): number => timesPowerOfTwo(units.origins[term - first] ?? 0, -exponentAt(term));

  let equations = factored(whole, backend);
  const rounding = kindOf(x.dtype) === 'float' ? epsilonOf(commonType(x, x)) : 0;
  const noise = equations.triangle.lengths.map(
    (length, term) =>
      rounding * (length + Math.sqrt(m) * Math.abs(originAt(term))) + (4 + Math.sqrt(m)) * Number.EPSILON * length,
  );
  const kept = independentColumns(equations.triangle, noise, backend);
  const rank = kept.length;
  if (rank > 0 && rank < terms) equations = factored(narrowed(whole, kept), backend);
  if (rank > 0) equations.solve(b);

  const residual = m > rank ? columnNorm(rank > 0 ? equations.residuals : matrixOver(b, m, 1, 1), 0) : 0;
  const deviation = residual / Math.sqrt(m - rank);
  const [coefficients, errors] = [new Float64Array(terms), new Float64Array(terms).fill(NaN)];
  const { inverse, lengths } = equations.triangle;
  for (const [k, term] of kept.entries()) {
    let square = 0;
    for (let j = k; j < rank; j++) square += inverse.data[k + j * rank] ** 2;
    coefficients[term] = timesPowerOfTwo(equations.x[k], size - exponentAt(term));
    errors[term] = timesPowerOfTwo((deviation * Math.sqrt(square)) / lengths[k], size - exponentAt(term));
  }
  if (intercept) {
    const weights = Float64Array.from(kept, (term) => (term === 0 ? 1 : -originAt(term)));
    coefficients[0] = timesPowerOfTwo(combine(timesPowerOfTwo(own.origins[0], -size), weights, equations.x), size);
    errors[0] = timesPowerOfTwo(deviation * spreadOf(equations, weights, backend), size);
  }
  const explained = explainedLength(equations, first, rank);

  const dtype = outputs.coefficients.dtype as FloatDType;
  const scalar = (value: number): NumericArray => fromDoubles(dtype, [], Float64Array.of(value));
  return {
    coefficients: fromDoubles(dtype, [terms], coefficients),
    std_errors: fromDoubles(dtype, [terms], errors),
    r_squared: scalar((explained / Math.hypot(explained, residual)) ** 2),
    residual_std: scalar(timesPowerOfTwo(deviation, size)),
    rank: ndArray('int32', [], Int32Array.of(rank)),
    count: ndArray('int32', [], Int32Array.of(m)),
  };
}
