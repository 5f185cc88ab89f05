import { reducedShape } from '../../../src/array/axes.js';
import { isWideInteger, realTypeOf } from '../../../src/array/dtype.js';
import { MAX_RANK, sizeOf } from '../../../src/array/nd-array.js';
import { valueError } from '../../../src/errors.js';
import { stats } from '../../../src/index.js';
import { realArgument } from '../../arguments.js';
import { declareRoutine } from '../../routine.js';
import { ELEMENT_FLOPS, mask, planReduction, realValues, reduction } from './shared.js';

export const medianRoutine = declareRoutine({
  family: 'stats',
  name: 'median',
  summary: 'Median',
  description:
    'The middle value, or the mean of the middle two. It is found by selection, in linear time for any input.',
  arguments: { x: realValues, mask, ...reduction },
  outputs: { result: 'The median of each slice.' },
  example: { x: [7, 1, 4, 100] },
  plan: (args) => planReduction(args, { result: realTypeOf(args.x.dtype) }, 3),
  run: (args) => ({ result: stats.median(args.x, args) }),
});

export const quantileRoutine = declareRoutine({
  family: 'stats',
  name: 'quantile',
  summary: 'Quantiles',
  description:
    'The value at position `q (n - 1)`, from 0, of the sorted slice, interpolated linearly. It is found by selection.',
  arguments: { x: realValues, q: realArgument('Fractions from 0 to 1.'), mask, ...reduction },
  outputs: { result: "The quantiles, with `q`'s dimensions first." },
  example: { x: [1, 2, 3, 4, 5], q: [0.1, 0.5, 1] },
  plan(args) {
    const dtype = realTypeOf(args.x.dtype);
    const shape = [...args.q.shape, ...reducedShape(args.x.shape, args)];
    if (shape.length > MAX_RANK)
      throw valueError(`the result would have rank ${shape.length}; ${MAX_RANK} is the most`, 'q');
    // Integers beyond 2^53 take a pass for each quantile.
    const passes = 3 + (isWideInteger(args.x.dtype) ? sizeOf(args.q.shape) : Math.log2(1 + sizeOf(args.q.shape)));
    const { flops } = planReduction(args, {}, passes);
    return { outputs: { result: { dtype, shape } }, flops: flops + 10 * ELEMENT_FLOPS * sizeOf(shape) };
  },
  run: (args) => ({ result: stats.quantile(args.x, args) }),
});

export const modeRoutine = declareRoutine({
  family: 'stats',
  name: 'mode',
  summary: 'Commonest value',
  description:
    'The value that occurs most often; the smallest wins a tie. With nothing selected, or a NaN, `count` is 0.',
  arguments: { x: realValues, mask, ...reduction },
  outputs: {
    result: "The mode of each slice, of `x`'s type; NaN or 0 where `count` is 0.",
    count: 'How often it occurs.',
  },
  example: { x: [5, 2, 5, 2, 9] },
  plan: (args) => planReduction(args, { result: args.x.dtype, count: 'int32' }, 8),
  run: (args) => stats.mode(args.x, args),
});

export const describeRoutine = declareRoutine({
  family: 'stats',
  name: 'describe',
  summary: 'Summary statistics',
  description:
    'Ten statistics from shared passes. With `m(k)` the plain central moment, skewness is `m(3) / m(2)^1.5` and kurtosis `m(4) / m(2)^2 - 3`.',
  arguments: { x: realValues, mask, ...reduction },
  outputs: {
    count: 'How many values are selected.',
    mean: 'The mean.',
    std: 'The standard deviation, over n - 1.',
    min: 'The least value.',
    q1: 'The first quartile.',
    median: 'The median.',
    q3: 'The third quartile.',
    max: 'The greatest value.',
    skewness: 'The skewness; NaN for a constant slice.',
    kurtosis: 'The excess kurtosis; NaN for a constant slice.',
  },
  example: { x: [1, 2, 3, 4, 10] },
  plan(args) {
    const real = realTypeOf(args.x.dtype);
    const quartiles = { q1: real, median: real, q3: real };
    return planReduction(
      args,
      { count: 'int32', mean: real, std: real, min: real, ...quartiles, max: real, skewness: real, kurtosis: real },
      8,
    );
  },
  run: (args, { wanted }) => stats.describe(args.x, args, wanted),
});
