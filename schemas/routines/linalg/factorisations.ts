import { z } from 'zod';
import { linalg } from '../../../src/index.js';
import { planCholesky } from '../../../src/linalg/cholesky.js';
import { planEigh } from '../../../src/linalg/eigh.js';
import { planQr } from '../../../src/linalg/qr.js';
import { planSvd } from '../../../src/linalg/svd.js';
import { numericArgument } from '../../arguments.js';
import { declareRoutine } from '../../routine.js';
import { matrix, on_error, planStack, square, state } from './shared.js';

const s = 'The singular values, descending.';

export const svdRoutine = declareRoutine({
  family: 'linalg',
  name: 'svd',
  summary: 'Singular value decomposition',
  description: '`a = u diag(s) vt`, with orthonormal columns in `u` and rows in `vt`.',
  arguments: {
    a: matrix,
    full_matrices: z
      .boolean()
      .default(true)
      .describe('Make `u` and `vt` square. Otherwise they have min(m, n) vectors.'),
    on_error,
  },
  outputs: {
    u: 'The left singular vectors, as columns.',
    s,
    vt: 'The conjugates of the right singular vectors, as rows.',
    state,
  },
  example: {
    a: [
      [3, 0],
      [4, 5],
    ],
  },
  plan: (args, wanted) => planStack(planSvd(args.a, args, { wanted }), args),
  run: (args, context) => linalg.svd(args.a, args, context),
});

export const svdvalsRoutine = declareRoutine({
  family: 'linalg',
  name: 'svdvals',
  summary: 'Singular values',
  description: 'The `s` of `a = u diag(s) vt`, without the vectors.',
  arguments: { a: matrix, on_error },
  outputs: { s, state },
  example: {
    a: [
      [3, 0],
      [4, 5],
    ],
  },
  plan: (args) => planStack(planSvd(args.a, args, { wanted: (output) => output === 's' }), args),
  run: (args, context) => linalg.svdvals(args.a, args, context),
});

export const qrRoutine = declareRoutine({
  family: 'linalg',
  name: 'qr',
  summary: 'QR factorisation',
  description: '`a = q r`, by Householder reflections. The diagonal of `r` is real, and may be negative.',
  arguments: {
    a: matrix,
    mode: z
      .enum(['reduced', 'full'])
      .default('reduced')
      .describe('`reduced` gives `q` min(m, n) columns; `full` makes it square.'),
    pivot: z
      .boolean()
      .default(false)
      .describe(
        "Take the longest remaining column at each step, so that `r`'s diagonal falls in size and shows the rank.",
      ),
    on_error,
  },
  outputs: {
    q: 'The factor with orthonormal columns.',
    r: 'The upper triangular factor.',
    pivots: "Only with `pivot`: `a`'s columns in the order in which `q r` has them, from 1.",
    state,
  },
  example: {
    a: [
      [3, 1],
      [4, 2],
    ],
  },
  plan: (args, wanted) => planStack(planQr(args.a, args, wanted('q')), args),
  run: (args, context) => linalg.qr(args.a, args, context),
});

export const choleskyRoutine = declareRoutine({
  family: 'linalg',
  name: 'cholesky',
  summary: 'Cholesky factorisation',
  description: '`a = L L^H`, or `U^H U`. Only that triangle of `a` is read. It fails if `a` is not positive definite.',
  arguments: {
    a: square,
    lower: z
      .boolean()
      .default(true)
      .describe('Read the lower triangle and give L; otherwise read the upper and give U.'),
    on_error,
  },
  outputs: { result: 'The triangular factor, with zeros elsewhere.', state },
  example: {
    a: [
      [4, 2],
      [2, 10],
    ],
  },
  plan: (args) => planStack(planCholesky(args.a), args),
  run: (args, context) => linalg.cholesky(args.a, args, context),
});

export const eighRoutine = declareRoutine({
  family: 'linalg',
  name: 'eigh',
  summary: 'Eigenvalues and eigenvectors of a symmetric or Hermitian matrix',
  description:
    '`a = vectors diag(values) vectors^H`; or with `b`, `a vectors = b vectors diag(values)`. Only one triangle of each matrix is read. It fails if `b` is not positive definite to working precision.',
  arguments: {
    a: square,
    b: numericArgument('A positive definite matrix of the same order, or a stack of them.', { minRank: 2 }).optional(),
    upper: z.boolean().default(false).describe('Read the upper triangle, and not the lower.'),
    on_error,
  },
  outputs: {
    values: 'The eigenvalues, ascending.',
    vectors: 'Orthonormal eigenvectors, as columns. With `b`, `vectors^H b vectors = I`.',
    state,
  },
  example: {
    a: [
      [2, 1],
      [1, 2],
    ],
  },
  plan: (args, wanted) => planStack(planEigh(args.a, wanted('vectors'), args.b), args),
  run: (args, context) => linalg.eigh(args.a, args, context),
});
