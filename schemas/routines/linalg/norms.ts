import { z } from 'zod';
import { floatTypeOf, realTypeOf } from '../../../src/array/dtype.js';
import { sizeOf } from '../../../src/array/nd-array.js';
import { quote, valueError } from '../../../src/errors.js';
import { linalg } from '../../../src/index.js';
import { planMnorm } from '../../../src/linalg/norms/mnorm.js';
import { normShape } from '../../../src/linalg/norms/norm.js';
import { integerList, keepdims, numericArgument, reductionArguments } from '../../arguments.js';
import { declareRoutine } from '../../routine.js';
import { matrix, on_error, planStack, state } from './shared.js';

/** A power, in the time of a floating-point operation. */
const ELEMENT_FLOPS = 100;

/** Orders are text in the OpenAPI document, which has no unions. A number is accepted too. */
function orderText(value: unknown): unknown {
  if (typeof value !== 'number' && typeof value !== 'string') return value;
  return String(value)
    .trim()
    .toLowerCase()
    .replace('infinity', 'inf')
    .replace(/^\+|\.0+$/, '');
}

function vectorOrder(text: string): number {
  const order = Number(text.replace('inf', 'Infinity'));
  if (Number.isNaN(order))
    throw valueError(`found ${quote(text)}; it must be a number of 1 or more, inf or -inf`, 'order');
  return order;
}

export const normRoutine = declareRoutine({
  family: 'linalg',
  name: 'norm',
  summary: 'Vector norm',
  description:
    '`sum(|x|^p)^(1/p)`; or the greatest modulus for `inf`, and the least for `-inf`. It scales, so no power overflows or underflows.',
  arguments: {
    x: numericArgument('The values, of any rank.'),
    order: z
      .preprocess(orderText, z.string())
      .default('2')
      .describe('A p of 1 or more, `inf` or `-inf`. A number is accepted.'),
    ...reductionArguments(
      'The dimension to take norms along. With neither `dim` nor `axis`, all elements make one vector.',
    ),
    on_error,
  },
  outputs: { result: 'The norm of each slice.', state },
  example: {
    x: [
      [3, 4],
      [5, 12],
    ],
    dim: 2,
  },
  plan(args) {
    const { dtype, shape } = args.x;
    const batch = normShape(shape, { ...args, order: vectorOrder(args.order) });
    const { outputs } = planStack(
      { batch, dtype: floatTypeOf(dtype), flops: 0, outputs: { result: { dtype: realTypeOf(dtype), shape: [] } } },
      args,
    );
    return { outputs, flops: ELEMENT_FLOPS * sizeOf(shape) };
  },
  run: (args, context) => linalg.norm(args.x, { ...args, order: vectorOrder(args.order) }, context),
});

export const mnormRoutine = declareRoutine({
  family: 'linalg',
  name: 'mnorm',
  summary: 'Matrix norm',
  description:
    '`fro` is `sqrt(sum(|a|^2))`, `1` the greatest column sum, `2` the greatest singular value, and `inf` the greatest row sum.',
  arguments: {
    a: matrix,
    order: z
      .preprocess(orderText, z.enum(['fro', '1', '2', 'inf']))
      .default('fro')
      .describe('Which norm. A number is accepted.'),
    dim: integerList()
      .optional()
      .describe(
        "The two dimensions that hold a matrix, from 1: its rows' and then its columns'. By default the last two.",
      ),
    axis: integerList().optional().describe("Instead of `dim`, NumPy's way: from 0, or negative from the end."),
    keepdims,
    on_error,
  },
  outputs: { result: 'The norm of each matrix.', state },
  example: {
    a: [
      [1, -2],
      [3, 4],
    ],
    order: '1',
  },
  plan: (args) => planStack(planMnorm(args.a, args), args),
  run: (args, context) => linalg.mnorm(args.a, args, context),
});
