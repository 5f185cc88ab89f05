/**
 * The routines that have a quadruple form, and what it costs. The figures fit timings on the native backend, from stacks
 * of tiny problems to one large one, at 20 operations to the nanosecond as the other plans count.
 */
import type { ArrayInfo } from '../src/array/nd-array.js';
import type { Arguments } from './routine.js';

/** So many times the double plan's operations, and so many more for each quadruple number taken or given. */
export type QuadCost = readonly [times: number, forEachNumber: number];

/** Work that is mostly products is cut into doubles. Iterations and pivoting are all integer arithmetic. */
const ITERATION: QuadCost = [600, 20_000];
const SQUARE_SYSTEM: QuadCost = [60, 40_000];
const PRODUCT: QuadCost = [25, 2000];
const SUM: QuadCost = [30, 200];
const MOMENT: QuadCost = [40, 500];
const SORT: QuadCost = [15, 1000];

const pairs = ({ mask, skip_nan }: Arguments): QuadCost => [mask || skip_nan ? 200 : 50, 4000];

/** As for full rank, where only a wide matrix needs the SVD. Any other that turns out to is left to the deadline. */
function leastSquares({ a }: Arguments): QuadCost {
  const [m, n] = (a as ArrayInfo).shape.slice(-2);
  return m < n ? ITERATION : [5, 40_000];
}

/** Other orders take logarithms: a whole one for each slice, and a fraction for each element too. */
function vectorNorm({ order }: Arguments): QuadCost {
  if (/^(1|2|-?inf)$/.test(`${order}`)) return [10, 2000];
  return Number.isInteger(Number(order)) ? [100, 10_000] : [10_000, 0];
}

export const QUAD_COSTS: Readonly<Partial<Record<string, QuadCost | ((args: Arguments) => QuadCost)>>> = {
  'stats/sum': SUM,
  'stats/mean': SUM,
  'stats/var': MOMENT,
  'stats/std': MOMENT,
  'stats/moment': MOMENT,
  'stats/describe': MOMENT,
  'stats/median': MOMENT,
  'stats/quantile': MOMENT,
  'stats/mode': SORT,
  'stats/cumsum': [20, 500],
  'stats/geometric_mean': [800, 0],
  'stats/cov': pairs,
  'stats/corr': pairs,
  'stats/pca': [200, 4000],
  'stats/regress': [20, 40_000],

  'sorting/sort': SORT,
  'sorting/ord_sort': SORT,
  'sorting/sort_index': SORT,
  'sorting/sort_rows': SORT,
  'sorting/select': SORT,

  'linalg/matmul': PRODUCT,
  'linalg/outer_product': PRODUCT,
  'linalg/norm': vectorNorm,
  'linalg/mnorm': ({ order }) => (order === '2' ? ITERATION : [10, 3000]),
  'linalg/inv': [35, 20_000],
  'linalg/det': SQUARE_SYSTEM,
  'linalg/solve': SQUARE_SYSTEM,
  'linalg/solve_chol': SQUARE_SYSTEM,
  'linalg/cholesky': [60, 8000],
  'linalg/qr': ({ pivot }) => [pivot ? 200 : 20, 10_000],
  'linalg/pinv': [5, 20_000],
  'linalg/lstsq': leastSquares,
  'linalg/weighted_lstsq': leastSquares,
  'linalg/constrained_lstsq': [40, 60_000],
  'linalg/svd': [400, 10_000],
  'linalg/svdvals': ITERATION,
  'linalg/eigh': ITERATION,
  'linalg/eig': ITERATION,
};
