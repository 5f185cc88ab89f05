/** Systems about which the caller knows more: weights, constraints, or that the matrix is positive definite. */
import { z } from 'zod';
import { linalg } from '../../../src/index.js';
import { planConstrainedLstsq } from '../../../src/linalg/constrained/plan.js';
import { planSolveChol } from '../../../src/linalg/solve-chol.js';
import { planWeightedLstsq } from '../../../src/linalg/weighted/plan.js';
import { numericArgument, REAL_KINDS } from '../../arguments.js';
import { declareRoutine } from '../../routine.js';
import { matrix, on_error, planStack, rightSides, square, state } from './shared.js';

const LINE = {
  a: [
    [1, 0],
    [1, 1],
    [1, 2],
  ],
  b: [1, 3, 4],
};

export const weightedLstsqRoutine = declareRoutine({
  family: 'linalg',
  name: 'weighted_lstsq',
  summary: 'Weighted least squares',
  description:
    'The shortest `x` that minimises `sum(w |a x - b|^2)`, for any shape and rank. Weights may differ by any factor: light rows still settle what the heavy ones leave open.',
  arguments: {
    a: matrix,
    b: rightSides,
    w: numericArgument(
      'A positive weight for each row of `a`, such as 1 over its variance; or a stack of such vectors.',
      { kinds: REAL_KINDS, minRank: 1 },
    ),
    on_error,
  },
  outputs: {
    result: 'The solution.',
    rank: "`a`'s rank.",
    residual: 'The 2-norm of `sqrt(w) (a x - b)`, for each right-hand side.',
    state,
  },
  example: { ...LINE, w: [1, 4, 1] },
  plan: (args) => planStack(planWeightedLstsq(args.a, args.b, args.w), args),
  run: (args, context) => linalg.weightedLstsq(args.a, args.b, args.w, args, context),
});

export const constrainedLstsqRoutine = declareRoutine({
  family: 'linalg',
  name: 'constrained_lstsq',
  summary: 'Least squares with equality constraints',
  description:
    'The `x` that minimises `|a x - b|` subject to `c x = d`, refined in doubled precision. It fails unless `c` has full row rank, and `a` over `c` full column rank.',
  arguments: {
    a: matrix,
    b: rightSides,
    c: numericArgument('A row for each constraint, as wide as `a`; or a stack of such matrices.', { minRank: 2 }),
    d: numericArgument("A value for each constraint: a vector if `b` is, and otherwise with `b`'s columns.", {
      minRank: 1,
    }),
    on_error,
  },
  outputs: { result: 'The solution.', residual: 'The 2-norm of `a x - b`, for each right-hand side.', state },
  example: { ...LINE, c: [[1, 0]], d: [1] },
  plan: (args) => planStack(planConstrainedLstsq(args.a, args.b, args.c, args.d), args),
  run: (args, context) => linalg.constrainedLstsq(args.a, args.b, args.c, args.d, args, context),
});

export const solveCholRoutine = declareRoutine({
  family: 'linalg',
  name: 'solve_chol',
  summary: 'Solve a positive definite system',
  description:
    "`a result = b`, by Cholesky's method. `a` is the matrix itself, not its factor. It fails if `a` is not positive definite, or is singular to working precision once its diagonal is scaled to 1.",
  arguments: {
    a: square,
    b: rightSides,
    lower: z.boolean().default(true).describe("Read `a`'s lower triangle; otherwise the upper."),
    on_error,
  },
  outputs: { result: 'The solution, shaped like `b`.', state },
  example: {
    a: [
      [4, 2],
      [2, 3],
    ],
    b: [8, 8],
  },
  plan: (args) => planStack(planSolveChol(args.a, args.b), args),
  run: (args, context) => linalg.solveChol(args.a, args.b, args, context),
});
