import { z } from 'zod';
import { linalg } from '../../../src/index.js';
import { planDet } from '../../../src/linalg/det.js';
import { planInv } from '../../../src/linalg/inv.js';
import { planLstsq } from '../../../src/linalg/lstsq/lstsq.js';
import { planPinv } from '../../../src/linalg/pinv/pinv.js';
import { planSolve } from '../../../src/linalg/solve.js';
import { declareRoutine } from '../../routine.js';
import { matrix, on_error, planStack, rightSides, square, state } from './shared.js';

const rcond = 'The reciprocal condition number in the 1-norm, after scaling rows and columns';
const SINGULAR =
  'It fails if `a` is singular to working precision, which is when `rcond` is below epsilon. A matrix that is only badly scaled is accepted.';

export const pinvRoutine = declareRoutine({
  family: 'linalg',
  name: 'pinv',
  summary: 'Moore-Penrose pseudo-inverse',
  description:
    '`V diag(1/s) U^H`, over the singular values above `rtol` times the largest. A cheaper factorisation stands in for the SVD wherever it can prove that the answer is the same.',
  arguments: {
    a: matrix,
    rtol: z
      .number()
      .min(0)
      .optional()
      .describe(
        "The relative cutoff. By default, max(m, n) times the epsilon of `a`'s type, but never so much that the largest is cut; 0 keeps all that are not zero. For a tall `float32` matrix the default is coarse (0.012 at 100,000 rows) and can cut real directions: give min(m, n) times 1.2e-7, which is what rounding the data can account for.",
      ),
    on_error,
  },
  outputs: { result: 'The n x m pseudo-inverse.', rank: 'How many singular values were inverted.', state },
  example: {
    a: [
      [1, 2],
      [2, 4],
      [3, 6],
    ],
  },
  plan: (args) => planStack(planPinv(args.a), args),
  run: (args, context) => linalg.pinv(args.a, args, context),
});

export const invRoutine = declareRoutine({
  family: 'linalg',
  name: 'inv',
  summary: 'Inverse',
  description: `\`a result = I\`. ${SINGULAR}`,
  arguments: { a: square, on_error },
  outputs: { result: 'The inverse.', rcond: `${rcond}.`, state },
  example: {
    a: [
      [4, 7],
      [2, 6],
    ],
  },
  plan: (args) => planStack(planInv(args.a), args),
  run: (args, context) => linalg.inv(args.a, args, context),
});

export const solveRoutine = declareRoutine({
  family: 'linalg',
  name: 'solve',
  summary: 'Solve a square system',
  description: `\`a result = b\`. ${SINGULAR}`,
  arguments: { a: square, b: rightSides, on_error },
  outputs: { result: 'The solution, shaped like `b`.', rcond: `${rcond}; an estimate above order 16.`, state },
  example: {
    a: [
      [3, 1],
      [1, 2],
    ],
    b: [9, 8],
  },
  plan: (args) => planStack(planSolve(args.a, args.b), args),
  run: (args, context) => linalg.solve(args.a, args.b, args, context),
});

export const lstsqRoutine = declareRoutine({
  family: 'linalg',
  name: 'lstsq',
  summary: 'Least squares',
  description:
    'The shortest `x` that minimises `|a x - b|`, for any shape and rank. At full rank it scales the columns, and refines the solution with residuals in doubled precision. It fits no intercept: give `a` a column of ones for one, or use `stats/regress`, which also gives standard errors.',
  arguments: {
    a: matrix,
    b: rightSides,
    cond: z
      .number()
      .min(0)
      .optional()
      .describe(
        "Singular values up to this times the largest count as 0. Without it, the rank is judged after scaling the columns, with a cutoff of min(m, n) epsilons of `a`'s type, or max(m, n) of a double's if that is more.",
      ),
    on_error,
  },
  outputs: {
    result: 'The solution.',
    rank: "`a`'s rank.",
    residual: 'The 2-norm of `a x - b`, for each right-hand side.',
    state,
  },
  example: {
    a: [
      [1, 0],
      [1, 1],
      [1, 2],
    ],
    b: [1, 3, 4],
  },
  plan: (args) => planStack(planLstsq(args.a, args.b), args),
  run: (args, context) => linalg.lstsq(args.a, args.b, args, context),
});

export const detRoutine = declareRoutine({
  family: 'linalg',
  name: 'det',
  summary: 'Determinant',
  description:
    '`result = sign exp(log_abs)`, from LU, with no overflow on the way. It is exact for a small matrix of small integers.',
  arguments: { a: square, on_error },
  outputs: {
    result: 'The determinant; 0 for a singular matrix.',
    sign: '1, -1 or 0; for a complex matrix, the phase.',
    log_abs: "The logarithm of the determinant's modulus, which holds even where `result` overflows.",
    state,
  },
  example: {
    a: [
      [1, 2],
      [3, 4],
    ],
  },
  plan: (args) => planStack(planDet(args.a), args),
  run: (args, context) => linalg.det(args.a, args, context),
});
