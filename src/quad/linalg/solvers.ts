import type { BinaryArray, QuadArray } from '../../array/nd-array.js';
import { algebraError } from '../../errors.js';
import { singularity } from '../../linalg/factors/square-system.js';
import { planInv } from '../../linalg/inv.js';
import { systemShape } from '../../linalg/shapes.js';
import { planSolve } from '../../linalg/solve.js';
import { planSolveChol, type SolveCholOptions } from '../../linalg/solve-chol.js';
import type { LinalgContext, StackOptions } from '../../linalg/stack.js';
import type { Matrix } from '../arithmetic/matrix.js';
import { Mode, multiplyExactly } from '../arithmetic/product.js';
import { choleskyFactor } from '../factors/cholesky.js';
import { EPSILON, reciprocalCondition } from '../factors/measures.js';
import { refine } from '../factors/refinement.js';
import { squareSystem } from '../factors/square-system.js';
import { solveTriangular } from '../factors/triangular.js';
import { type QuadOperand, type QuadResult, runQuadStack } from './stack.js';

/** `b` as an operand: a vector or a matrix, as the system's shape says. */
export function rightSides(a: BinaryArray, b: BinaryArray): QuadOperand {
  return { name: 'b', array: b, rank: 1 + systemShape(a, b).sideShape.length };
}

/** `solve` replaces a matrix by a^-1 times it. */
function refinedSolution(a: Matrix, b: Matrix, solve: (sides: Matrix) => Matrix): Matrix {
  const x = solve(b.clone());
  refine(x, () => solve(multiplyExactly(a, x, b.clone(), Mode.subtract)));
  return x;
}

export function inv(
  a: QuadArray,
  options: StackOptions = {},
  context: LinalgContext = {},
): QuadResult<'result' | 'rcond'> {
  return runQuadStack(planInv(a), [{ name: 'a', array: a }], options, context, ([matrix], backend) => {
    const system = squareSystem(matrix, backend);
    const [rows, columns] = system.units;
    return { result: system.regularInverse().scaleRows(columns).scaleColumns(rows), rcond: system.rcond };
  });
}

export function solve(
  a: QuadArray,
  b: BinaryArray,
  options: StackOptions = {},
  context: LinalgContext = {},
): QuadResult<'result' | 'rcond'> {
  return runQuadStack(
    planSolve(a, b),
    [{ name: 'a', array: a }, rightSides(a, b)],
    options,
    context,
    ([matrix, sides], backend) => {
      const system = squareSystem(matrix, backend);
      const { scaled, lu, units, rcond } = system;
      system.regularInverse();
      const x = refinedSolution(scaled, sides.scaleRows(units[0]), (given) => lu.solve(given, given));
      return { result: x.scaleRows(units[1]), rcond };
    },
  );
}

export function solveChol(
  a: QuadArray,
  b: BinaryArray,
  options: SolveCholOptions = {},
  context: LinalgContext = {},
): QuadResult<'result'> {
  const plan = planSolveChol(a, b);
  const operands = [
    { name: 'a', array: a, triangle: options.lower === false ? 'upper' : 'lower' } as const,
    rightSides(a, b),
  ];
  return runQuadStack(plan, operands, options, context, ([matrix, sides], backend) => {
    const units = Int32Array.from({ length: matrix.rows }, (_, i) => -(matrix.get(i, i).re.exponent >> 1));
    const upper = choleskyFactor(matrix.scaleRows(units).scaleColumns(units), backend);
    const lower = upper.adjoint();
    const divide = (given: Matrix): Matrix =>
      solveTriangular(upper, 'upper', solveTriangular(lower, 'lower', given, backend), backend);
    const failure = singularity(reciprocalCondition(matrix, divide(matrix.clone().setIdentity())).toNumber(), EPSILON);
    if (failure) throw algebraError(failure);
    return { result: refinedSolution(matrix, sides.scaleRows(units), divide).scaleRows(units) };
  });
}
