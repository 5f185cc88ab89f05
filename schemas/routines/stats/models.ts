import { z } from 'zod';
import type { ArrayInfo } from '../../../src/array/nd-array.js';
import { quote, valueError } from '../../../src/errors.js';
import type { Axis } from '../../../src/formats/labels.js';
import { stats } from '../../../src/index.js';
import { planPca } from '../../../src/stats/pca/plan.js';
import { planRegress, splitResponse } from '../../../src/stats/regress/plan.js';
import { didYouMean } from '../../../src/suggest.js';
import { numericArgument, REAL_KINDS } from '../../arguments.js';
import { declareRoutine } from '../../routine.js';

const TABLE = { kinds: REAL_KINDS, minRank: 1, maxRank: 2 };
const x = numericArgument('Observations in rows; not complex. A vector is one column.', TABLE);
const skip_nan = z.boolean().default(false).describe('Leave out each row that has a NaN. Otherwise a NaN is an error.');

const COMPONENT: Axis = { title: 'component', nameOf: (position) => `PC${position + 1}` };

export const pcaRoutine = declareRoutine({
  family: 'stats',
  name: 'pca',
  summary: 'Principal components',
  description:
    'The SVD of `x` less its mean, which is taken away without rounding however large it is. The covariance stands in for the SVD only where its error bound is within two bits of the same, for every component that was asked for. With `format=table`, `outputs=explained_variance,explained_ratio` gives a row for each component.',
  arguments: {
    x,
    k: z.int().min(1).optional().describe('How many components to give. By default all: min(rows, columns).'),
    scale: z.boolean().default(false).describe('Divide each column by its standard deviation. A constant one stays 0.'),
    skip_nan,
  },
  outputs: {
    components: '`k` orthonormal rows, by falling variance, each with its largest entry positive.',
    singular_values: 'The length of the data along each component.',
    explained_variance: 'Its square, over n - 1.',
    explained_ratio: 'Its share of the variance along all components; NaN if nothing varies.',
    mean: "Each column's mean.",
    scores: 'For each row that was used, its coordinates along the components.',
  },
  example: {
    x: [
      [1, 2],
      [3, 6],
      [5, 7],
    ],
  },
  plan: (args, wanted) => planPca(args.x, args, wanted('scores')),
  run: (args, context) => stats.pca(args.x, args, context),
  labels: (_, columns) => ({
    components: [COMPONENT, columns],
    singular_values: [COMPONENT],
    explained_variance: [COMPONENT],
    explained_ratio: [COMPONENT],
    mean: [columns],
    scores: [undefined, COMPONENT],
  }),
});

interface Sides {
  readonly x: ArrayInfo;
  readonly y?: ArrayInfo;
  readonly response?: string;
}

/** The types and shapes of the two sides, whether they came apart or in one table. */
function sidesOf({ x, y, response }: Sides): [x: ArrayInfo, y: ArrayInfo] {
  if (y && response !== undefined) throw valueError('give y or response, not both', 'response');
  if (y) return [x, y];
  if (response === undefined) throw valueError('this array is required, unless response names a column of x', 'y');
  const [m, n = 0] = x.shape;
  if (n === 0) throw valueError('x must be a table, with the response as one of its columns', 'response');
  return [
    { dtype: x.dtype, shape: [m, n - 1] },
    { dtype: x.dtype, shape: [m] },
  ];
}

/** The column of `x`, from 0, that `response` names. */
function responseColumn({ x, response = '' }: Sides, header?: readonly string[]): number {
  const named = header?.indexOf(response) ?? -1;
  if (named !== (header?.lastIndexOf(response) ?? -1))
    throw valueError(`several columns are named ${quote(response)}; give its number`, 'response');
  const column = named < 0 && /^\d+$/.test(response) ? Number(response) - 1 : named;
  if (column >= 0 && column < x.shape[1]) return column;
  const advice = header ? didYouMean(response, header) : 'x came with no header';
  throw valueError(
    `${quote(response)} is neither the name of a column of numbers nor a number from 1 to ${x.shape[1]}; ${advice}`,
    'response',
  );
}

export const regressRoutine = declareRoutine({
  family: 'stats',
  name: 'regress',
  summary: 'Linear regression',
  description:
    "Ordinary least squares of `y` on the columns of `x`, refined in doubled precision. A column that is a combination of those before it, to within the data's rounding, is left out of the fit: its coefficient is 0, its standard error is NaN, and `rank` does not count it. A JSON reply names the coefficients in `labels`, and `format=table` gives a row for each.",
  arguments: {
    x,
    y: numericArgument('The response: a value for each row of `x`. Give this or `response`.', TABLE).optional(),
    response: z
      .preprocess((value) => (typeof value === 'number' ? `${value}` : value), z.string())
      .optional()
      .describe('The column of `x` that is `y`: its name, or its number from 1 among the columns that were read.'),
    intercept: z.boolean().default(true).describe('Fit a constant term, whose coefficient is first.'),
    skip_nan,
  },
  outputs: {
    coefficients: 'The intercept, if there is one, and then one for each column.',
    std_errors: 'Their standard errors.',
    r_squared: "The share of `y`'s squares that is explained: about its mean, or about 0 without an intercept.",
    residual_std: "The root of the residuals' sum of squares over `count - rank`; NaN if that is 0.",
    rank: 'How many coefficients were fitted.',
    count: 'How many rows were used.',
  },
  example: { x: [0, 1, 2, 3], y: [1, 3, 4, 8] },
  plan: (args) => planRegress(...sidesOf(args), args),
  run(args, context) {
    const [x, y] = args.y ? [args.x, args.y] : splitResponse(args.x, responseColumn(args, context.columns));
    return stats.regress(x, y, args, context);
  },
  labels(args, columns, header) {
    const response = args.y ? Infinity : responseColumn(args, header);
    const nameOf = (position: number): string => {
      const other = position - Number(args.intercept);
      if (other < 0) return 'intercept';
      const name = columns.nameOf(other < response ? other : other + 1);
      return header ? name : `x${name}`;
    };
    const term: Axis = { title: 'term', nameOf };
    return { coefficients: [term], std_errors: [term] };
  },
});
