import { linalg } from '../../../src/index.js';
import { planMatmul, planOuterProduct } from '../../../src/linalg/matmul.js';
import { numericArgument } from '../../arguments.js';
import { declareRoutine } from '../../routine.js';
import { on_error, planStack, state } from './shared.js';

const factor = numericArgument('A vector, a matrix, or a stack of matrices.', { minRank: 1 });
const vector = numericArgument('A vector, or a stack of them in the last dimension.', { minRank: 1 });

export const matmulRoutine = declareRoutine({
  family: 'linalg',
  name: 'matmul',
  summary: 'Matrix product',
  description:
    '`result[i, j] = sum(a[i, :] b[:, j])`. A vector counts as a row on the left and as a column on the right.',
  arguments: { a: factor, b: factor, on_error },
  outputs: { result: 'The product.', state },
  example: {
    a: [
      [1, 2],
      [3, 4],
    ],
    b: [5, 6],
  },
  plan: (args) => planStack(planMatmul(args.a, args.b), args),
  run: (args, context) => linalg.matmul(args.a, args.b, args, context),
});

export const outerProductRoutine = declareRoutine({
  family: 'linalg',
  name: 'outer_product',
  summary: 'Outer product of two vectors',
  description: '`result[i, j] = a[i] b[j]`, with no conjugation.',
  arguments: { a: vector, b: vector, on_error },
  outputs: { result: 'The product.', state },
  example: { a: [1, 2], b: [10, 20, 30] },
  plan: (args) => planStack(planOuterProduct(args.a, args.b), args),
  run: (args, context) => linalg.outerProduct(args.a, args.b, args, context),
});
