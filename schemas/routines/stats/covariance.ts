import type { AxisOptions } from '../../../src/array/axes.js';
import { floatTypeOf, partsOf } from '../../../src/array/dtype.js';
import { checkMask } from '../../../src/array/mask.js';
import type { ArrayInfo } from '../../../src/array/nd-array.js';
import type { Axis, Labels } from '../../../src/formats/labels.js';
import { stats } from '../../../src/index.js';
import { covarianceShape } from '../../../src/stats/covariance/covariance.js';
import { axisArguments, numericArgument } from '../../arguments.js';
import { declareRoutine, type Plan } from '../../routine.js';
import { corrected, ELEMENT_FLOPS, mask, skip_nan } from './shared.js';

const shared = {
  x: numericArgument('Observations of one variable, or of several.', { minRank: 1, maxRank: 2 }),
  mask,
  ...axisArguments('The dimension along which observations run; 1 by default.'),
  skip_nan,
};
const PAIRWISE =
  'With a mask or `skip_nan`, each pair uses the observations that both variables have. For complex `x`, `dim` 1 conjugates the first index and `dim` 2 the second.';

function plan(args: AxisOptions & { x: ArrayInfo; mask?: ArrayInfo; skip_nan: boolean }): Plan<'result'> {
  checkMask(args.x.shape, args.mask);
  const { observations, variables, result } = covarianceShape(args.x.shape, args);
  const products = (args.mask || args.skip_nan ? 6 : 1) * partsOf(args.x.dtype) ** 2;
  const flops = variables * (products * variables * observations + ELEMENT_FLOPS * (2 * observations + 5 * variables));
  return { outputs: { result: { dtype: floatTypeOf(args.x.dtype), shape: result } }, flops };
}

function labels(args: AxisOptions & { readonly x: ArrayInfo }, columns: Axis): { result?: Labels } {
  const { transposed, result } = covarianceShape(args.x.shape, args);
  return result.length === 2 && !transposed ? { result: [columns, columns] } : {};
}

export const covRoutine = declareRoutine({
  family: 'stats',
  name: 'cov',
  summary: 'Covariance matrix',
  description: `\`sum((x_i - mean_i) (x_j - mean_j)) / (n - 1)\`, or over \`n\`. ${PAIRWISE}`,
  arguments: { ...shared, corrected },
  outputs: { result: 'Variables by variables; a scalar for rank 1.' },
  example: {
    x: [
      [1, 2],
      [3, 6],
      [5, 7],
    ],
  },
  plan,
  labels,
  run: (args, context) => ({ result: stats.cov(args.x, args, context) }),
});

export const corrRoutine = declareRoutine({
  family: 'stats',
  name: 'corr',
  summary: 'Pearson correlation matrix',
  description: `\`cov_ij / sqrt(cov_ii cov_jj)\`, always within [-1, 1]. ${PAIRWISE}`,
  arguments: shared,
  outputs: { result: 'Variables by variables; NaN for a constant variable.' },
  example: {
    x: [
      [1, 2],
      [3, 6],
      [5, 7],
    ],
  },
  plan,
  labels,
  run: (args, context) => ({ result: stats.corr(args.x, args, context) }),
});
