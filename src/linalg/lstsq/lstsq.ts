import { realTypeOf } from '../../array/dtype.js';
import type { ArrayInfo, NumericArray } from '../../array/nd-array.js';
import { matrixOver, transposeMatrix } from '../backend/matrix.js';
import { certifiedBound } from '../factors/certificate.js';
import { checkCutoff, commonType, epsilonOf, roundingLevel, type StackPlan, systemShape } from '../shapes.js';
import { type Bench, type LinalgContext, runStack, type StackOptions, type StackResult, type Step } from '../stack.js';
import { svdFlops } from '../svd.js';
import { LeastSquaresSolver } from './solver.js';

type Output = 'result' | 'rank' | 'residual';

/** Two rounds of residuals in doubled precision, for each entry of a and each right-hand side. */
const REFINEMENT_FLOPS = 100;

export interface LstsqOptions extends StackOptions {
  /** Singular values up to `cond` times the largest count as 0. Without it, the rank is judged after scaling columns. */
  readonly cond?: number;
}

export function planLstsq(a: ArrayInfo, b: ArrayInfo): StackPlan<Output> {
  const { batch, m, n, sides, sideShape } = systemShape(a, b);
  const dtype = commonType(a, b);
  return {
    batch,
    dtype,
    flops: svdFlops(m, n, Math.min(m, n)) + REFINEMENT_FLOPS * m * n * sides,
    outputs: {
      result: { dtype, shape: [n, ...sideShape] },
      rank: { dtype: 'int32', shape: [] },
      residual: { dtype: realTypeOf(dtype), shape: sideShape },
    },
  };
}

/** The shortest x that minimises |a x - b|, for any shape and rank, refined with residuals in doubled precision. */
export function lstsq(
  a: NumericArray,
  b: NumericArray,
  options: LstsqOptions = {},
  context: LinalgContext = {},
): StackResult<Output> {
  const plan = planLstsq(a, b);
  const { m, n, sides, sideShape } = systemShape(a, b);
  const { cond } = options;
  checkCutoff(cond, 'cond');
  const cutoff = cond ?? roundingLevel(commonType(a, a), m, n);
  const epsilon = epsilonOf(commonType(a, a));
  const prepare = ({ operands: [left, right], outputs, backend, parts }: Bench<Output>): Step => {
    const transposed = matrixOver(left.item, n, m, parts);
    const solver = new LeastSquaresSolver({
      transposed,
      sides,
      cutoff,
      epsilon,
      backend,
      scaledRank: cond === undefined,
    });
    const [given, result] = [matrixOver(right.item, sides, m, parts), matrixOver(outputs.result, sides, n, parts)];
    return () => {
      transposeMatrix(given, solver.b);
      outputs.rank[0] = solver.solve(outputs.residual);
      transposeMatrix(solver.x, result);
      return outputs.result.includes(NaN)
        ? 'the columns differ too much in size for a least-norm solution; rescale them, or set cond'
        : undefined;
    };
  };
  const operands = [
    { name: 'a', array: a },
    { name: 'b', array: b, rank: 1 + sideShape.length },
  ];
  const limit = certifiedBound(cutoff, Math.min(m, n));
  const outputs = ['result', 'rank', 'residual'] as const;
  const small = { name: 'lstsq', m, n, k: sides, flag: cond === undefined, limit, outputs } as const;
  return runStack({ plan, operands, prepare, small }, options, context);
}
