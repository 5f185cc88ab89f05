import type { ArrayInfo, NumericArray } from '../array/nd-array.js';
import { exponentOf } from '../floats.js';
import type { Backend, Op } from './backend/backend.js';
import { copyDoubles, copyUpper, type Matrix, matrixOver, newMatrix, transposeMatrix } from './backend/matrix.js';
import { estimateInverseNorm } from './factors/inverse-norm.js';
import { LineSums } from './factors/measures.js';
import { equilibrateColumns, Scaling, scaleMatrix } from './factors/scaling.js';
import { singularity } from './factors/square-system.js';
import { epsilonOf, type StackPlan, systemShape } from './shapes.js';
import { planSolve } from './solve.js';
import { type Bench, type LinalgContext, runStack, type StackOptions, type StackResult, type Step } from './stack.js';

export interface SolveCholOptions extends StackOptions {
  /** Read the lower triangle, the default, or else the upper. */
  readonly lower?: boolean;
}

export function notPositiveDefinite(minor: number): string {
  return `matrix is not positive definite: its leading minor of order ${minor} is not positive`;
}

/** A Hermitian H, scaled by powers of two to S = D H D with its diagonal near 1, and factored as U^H U. */
class DefiniteSystem {
  readonly scaling: Scaling;
  private readonly scaled: Matrix;
  private readonly u: Matrix;
  private readonly probe: Matrix;
  private readonly sums: LineSums;

  constructor(
    n: number,
    parts: number,
    private readonly backend: Backend,
  ) {
    [this.scaled, this.u, this.probe] = [n, n, 1].map((columns) => newMatrix(n, columns, parts));
    this.scaling = new Scaling(n);
    this.sums = new LineSums(n, n);
  }

  /** H is the upper or the lower triangle of `half`. Returns 0, or the order of the first minor that is not positive. */
  factor(half: Matrix, upper: boolean): number {
    const { scaled, u, scaling } = this;
    const { rows: n, parts } = half;
    transposeMatrix(half, scaled, 1, true);
    for (let j = 0; j < n; j++) {
      const start = (j * n + (upper ? 0 : j)) * parts;
      copyDoubles(half.data, start, scaled.data, start, (upper ? j + 1 : n - j) * parts);
      const diagonal = half.data[j * (n + 1) * parts];
      scaling.exponents[j] = diagonal > 0 ? -(exponentOf(diagonal) >> 1) : 0;
    }
    scaling.update();
    scaleMatrix(scaled, scaled, scaling, scaling);
    copyUpper(scaled, u);
    // OpenBLAS lets a NaN pivot pass, which overflow in an indefinite matrix can make.
    return this.backend.cholesky(u) || (u.data[(n * n - 1) * parts] > 0 ? 0 : n);
  }

  /** S's, estimated in the 1-norm. */
  reciprocalCondition(): number {
    return Math.min(1 / (this.sums.greatest('column', this.scaled) * estimateInverseNorm(this, this.probe)), 1) || 0;
  }

  /** b = S^-1 b. S is its own adjoint. */
  solve(_: Op, b: Matrix): void {
    this.backend.solveTriangular('left', this.u, 'upper', 'adjoint', b);
    this.backend.solveTriangular('left', this.u, 'upper', 'none', b);
  }
}

export function planSolveChol(a: ArrayInfo, b: ArrayInfo): StackPlan<'result'> {
  const plan = planSolve(a, b);
  return { ...plan, outputs: { result: plan.outputs.result } };
}

/** Solves a x = b by Cholesky's method. Fails unless `a` is positive definite to working precision. */
export function solveChol(
  a: NumericArray,
  b: NumericArray,
  options: SolveCholOptions = {},
  context: LinalgContext = {},
): StackResult<'result'> {
  const { lower = true } = options;
  const plan = planSolveChol(a, b);
  const { n, sides, sideShape } = systemShape(a, b);
  const prepare = ({ operands: [left, right], outputs, backend, parts }: Bench<'result'>): Step => {
    const system = new DefiniteSystem(n, parts, backend);
    const half = matrixOver(left.item, n, n, parts);
    const [given, result] = [right.item, outputs.result].map((data) => matrixOver(data, sides, n, parts));
    const [x, sizes] = [newMatrix(n, sides, parts), new Scaling(sides)];
    return () => {
      // A row-major lower triangle lies as the upper one of conj(a), so it is conj(a) conj(x) = conj(b) that is solved.
      const minor = system.factor(half, lower);
      if (minor > 0) return notPositiveDefinite(minor);
      const rcond = system.reciprocalCondition();
      const failure = singularity(rcond, epsilonOf(plan.dtype));
      if (failure) return failure;
      transposeMatrix(given, x, 1, true);
      equilibrateColumns(x, system.scaling, sizes);
      scaleMatrix(x, x, system.scaling, sizes);
      system.solve('none', x);
      scaleMatrix(x, x, system.scaling, sizes, -1);
      transposeMatrix(x, result, 1, true);
      return undefined;
    };
  };
  const operands = [
    { name: 'a', array: a, triangle: lower ? 'lower' : 'upper' } as const,
    { name: 'b', array: b, rank: 1 + sideShape.length },
  ];
  return runStack({ plan, operands, prepare }, options, context);
}
