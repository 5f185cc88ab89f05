import { z } from 'zod';
import { chosenAxis } from '../../../src/array/axes.js';
import { floatTypeOf, realTypeOf } from '../../../src/array/dtype.js';
import { checkMask } from '../../../src/array/mask.js';
import { sizeOf } from '../../../src/array/nd-array.js';
import { stats } from '../../../src/index.js';
import { checkCenter } from '../../../src/stats/moment.js';
import { axisArguments, numericArgument } from '../../arguments.js';
import { declareRoutine } from '../../routine.js';
import { corrected, ELEMENT_FLOPS, mask, planReduction, reduction, skip_nan, values } from './shared.js';

export const sumRoutine = declareRoutine({
  family: 'stats',
  name: 'sum',
  summary: 'Sum',
  description:
    '`x[1] + ... + x[n]`, right to the last digit however much cancels, with no overflow on the way. Integers give `float64`, so they never wrap.',
  arguments: { x: values, mask, ...reduction },
  outputs: { result: 'The sum of each slice; 0 where nothing is selected.' },
  example: {
    x: [
      [1, 2, 9],
      [3, 4, 11],
    ],
    dim: 2,
    keepdims: true,
  },
  plan: (args) => planReduction(args, { result: floatTypeOf(args.x.dtype) }),
  run: (args) => ({ result: stats.sum(args.x, args) }),
});

export const meanRoutine = declareRoutine({
  family: 'stats',
  name: 'mean',
  summary: 'Arithmetic mean',
  description: '`sum(x) / n`, summed in doubled precision, with no overflow on the way.',
  arguments: { x: values, mask, ...reduction },
  outputs: { result: 'The mean of each slice; NaN where nothing is selected.' },
  example: {
    x: [
      [1, 2, 9],
      [3, 4, 11],
    ],
    dim: 1,
  },
  plan: (args) => planReduction(args, { result: floatTypeOf(args.x.dtype) }),
  run: (args) => ({ result: stats.mean(args.x, args) }),
});

export const varRoutine = declareRoutine({
  family: 'stats',
  name: 'var',
  summary: 'Variance',
  description:
    '`sum(|x - mean|^2) / (n - 1)`, or over `n`. It is accurate at any offset, never negative, and does not overflow where the answer fits.',
  arguments: { x: values, mask, ...reduction, corrected },
  outputs: { result: 'The variance of each slice, real for complex `x`; NaN where too few values are selected.' },
  example: {
    x: [
      [1, 2, 9],
      [3, 4, 100],
    ],
    mask: [
      [true, true, true],
      [true, true, false],
    ],
    dim: 2,
  },
  plan: (args) => planReduction(args, { result: realTypeOf(args.x.dtype) }, 2),
  run: (args) => ({ result: stats.variance(args.x, args) }),
});

export const stdRoutine = declareRoutine({
  family: 'stats',
  name: 'std',
  summary: 'Standard deviation',
  description: '`sqrt(var(x))`. It is right even where the variance itself would overflow or underflow.',
  arguments: { x: values, mask, ...reduction, corrected },
  outputs: { result: 'The standard deviation of each slice, real for complex `x`.' },
  example: { x: [2, 4, 4, 4, 5, 5, 7, 9], corrected: false },
  plan: (args) => planReduction(args, { result: realTypeOf(args.x.dtype) }, 2),
  run: (args) => ({ result: stats.standardDeviation(args.x, args) }),
});

export const momentRoutine = declareRoutine({
  family: 'stats',
  name: 'moment',
  summary: 'Moment about the mean or a given center',
  description:
    '`sum((x - center)^order) / n`, with plain powers for complex `x`. The central moments of a constant array are exactly 0.',
  arguments: {
    x: values,
    mask,
    center: numericArgument('A scalar, or shaped like the result. By default, the mean.').optional(),
    order: z
      .int()
      .min(0)
      .max(2 ** 31 - 1)
      .describe('The power.'),
    ...reduction,
  },
  outputs: { result: 'The moment of each slice.' },
  example: { x: [1, 2, 3, 10], order: 3 },
  plan(args) {
    checkCenter(args.x, args.center, args);
    return planReduction(args, { result: floatTypeOf(args.x.dtype) }, 2 + Math.log2(1 + args.order));
  },
  run: (args) => ({ result: stats.moment(args.x, args) }),
});

export const geometricMeanRoutine = declareRoutine({
  family: 'stats',
  name: 'geometric_mean',
  summary: 'Geometric mean',
  description:
    '`product(x)^(1/n)`, with no overflow on the way. A zero gives 0, and a negative value NaN. For complex `x` it is `exp(mean(log(x)))`.',
  arguments: { x: values, mask, ...reduction },
  outputs: { result: 'The geometric mean of each slice.' },
  example: { x: [1, 4, 16] },
  plan: (args) => planReduction(args, { result: floatTypeOf(args.x.dtype) }),
  run: (args) => ({ result: stats.geometricMean(args.x, args) }),
});

export const cumsumRoutine = declareRoutine({
  family: 'stats',
  name: 'cumsum',
  summary: 'Cumulative sum',
  description: '`result[i] = x[1] + ... + x[i]`, with compensation. Values that are not selected add nothing.',
  arguments: {
    x: values,
    mask,
    ...axisArguments('The dimension to sum along. Without one, the array is flattened, row by row.'),
    skip_nan,
  },
  outputs: { result: 'The running sums, shaped like `x`, or flat.' },
  example: {
    x: [
      [1, 2, 3],
      [4, 5, 6],
    ],
    dim: 2,
  },
  plan(args) {
    const { dtype, shape } = args.x;
    checkMask(shape, args.mask);
    const result = {
      dtype: floatTypeOf(dtype),
      shape: chosenAxis(shape, args) === undefined ? [sizeOf(shape)] : shape,
    };
    return { outputs: { result }, flops: ELEMENT_FLOPS * sizeOf(shape) };
  },
  run: (args) => ({ result: stats.cumsum(args.x, args) }),
});
