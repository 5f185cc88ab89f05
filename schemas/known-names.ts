/** What the Fortran library, NumPy and SciPy call the things that are spelt otherwise here. */
import { bareName, nearest } from '../src/suggest.js';

/** Each call here, with the options that make it the same, and its names elsewhere. */
const ROUTINE_NAMES: Readonly<Record<string, string>> = {
  'stats/mean': 'average avg',
  'stats/mean?skip_nan=true': 'nanmean',
  'stats/sum?skip_nan=true': 'nansum',
  'stats/var': 'variance',
  'stats/var?skip_nan=true&corrected=false': 'nanvar',
  'stats/std': 'stdev stddev sd',
  'stats/std?skip_nan=true&corrected=false': 'nanstd',
  'stats/median?skip_nan=true': 'nanmedian',
  'stats/quantile': 'percentile',
  'stats/quantile?skip_nan=true': 'nanquantile nanpercentile',
  'stats/quantile?q=0': 'min amin minval',
  'stats/quantile?q=1': 'max amax maxval',
  'stats/geometric_mean': 'gmean geomean',
  'stats/cumsum': 'cumulative_sum',
  'stats/cumsum?skip_nan=true': 'nancumsum',
  'stats/sum': 'stdlib_sum stdlib_sum_kahan fsum',
  'stats/describe': 'skew skewness kurtosis summary',
  'stats/cov': 'covariance',
  'stats/corr': 'corrcoef correlation pearsonr cor',
  'stats/pca': 'pca_transform princomp prcomp',
  'stats/regress': 'linregress regression ols polyfit',
  'sorting/sort': 'radix_sort sorted',
  'sorting/sort_index': 'argsort sort_adjoint',
  'sorting/sort_rows': 'lexsort',
  'sorting/select': 'arg_select partition argpartition',
  'linalg/inv': 'invert inverse',
  'linalg/pinv': 'pseudoinvert pseudoinverse pinvh',
  'linalg/pinv?outputs=rank': 'matrix_rank rank',
  'linalg/solve': 'solve_lu solve_triangular',
  'linalg/solve_chol': 'cho_solve solve_lower_chol solve_upper_chol',
  'linalg/lstsq': 'solve_lstsq',
  'linalg/weighted_lstsq': 'solve_weighted_lstsq wls',
  'linalg/constrained_lstsq': 'solve_constrained_lstsq',
  'linalg/det': 'determinant',
  'linalg/det?outputs=sign,log_abs': 'slogdet logdet',
  'linalg/cholesky': 'chol cho_factor',
  'linalg/eig?outputs=values': 'eigvals eigenvalues',
  'linalg/eigh?outputs=values': 'eigvalsh',
  'linalg/expm': 'matrix_exp',
  'linalg/norm': 'get_norm vector_norm norm2',
  'linalg/mnorm': 'matrix_norm',
  'linalg/matmul': 'dot',
  'linalg/outer_product': 'outer',
  'io/convert': 'loadtxt genfromtxt load load_npy',
  'io/convert?format=csv': 'savetxt',
  'io/convert?format=npy': 'save save_npy',
  'io/convert?transpose=true': 'transpose',
  'io/to_num': 'str2num',
};

/** Each argument or output here, and its names elsewhere. Only one that the routine has is offered. */
const ARGUMENT_NAMES: Readonly<Record<string, string>> = {
  x: 'a array data m',
  a: 'x matrix array x1',
  b: 'y rhs x2',
  y: 'b',
  w: 'weights weight sample_weight',
  k: 'kth n_components',
  q: 'quantiles probs',
  mask: 'where',
  axis: 'axes',
  dim: 'rowvar',
  corrected: 'ddof bias correction',
  skip_nan: 'nan_policy skipna omitnan na_rm',
  order: 'ord p moment',
  reverse: 'descending',
  rtol: 'rcond cond tol',
  cond: 'rcond rtol tol',
  lower: 'uplo upper',
  upper: 'uplo lower upper_a',
  pivot: 'pivoting',
  intercept: 'fit_intercept',
  response: 'target',
  scale: 'standardize',
  outputs: 'compute_uv eigvals_only',
  on_error: 'err',
  skiprows: 'skip_header',
  max_rows: 'nrows',
  columns: 'usecols',
  delimiter: 'sep separator',
  missing: 'na_values missing_values',
  reply_fmt: 'fmt',
  sheet: 'sheet_name',
  values: 'lambda eigenvalues w',
  vectors: 'right eigenvectors v',
  left_vectors: 'left',
  vt: 'vh',
  residual: 'residuals residues',
  coefficients: 'coef params',
  std_errors: 'stderr bse',
  explained_ratio: 'explained_variance_ratio',
};

function entriesFor(name: string, table: Readonly<Record<string, string>>): string[] {
  const bare = bareName(name);
  return Object.keys(table).filter((ours) => table[ours].split(' ').some((theirs) => bareName(theirs) === bare));
}

function lastPart(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** The one of `known` that is meant by a name from elsewhere, or else by a slip. */
export function meantArgument(name: string, known: readonly string[]): string | undefined {
  return entriesFor(name, ARGUMENT_NAMES).find((ours) => known.includes(ours)) ?? nearest(name, known);
}

/** The same for a routine's id or a route's path, whatever its family. A query follows where the call needs one. */
export function meantRoutine(given: string, known: readonly string[]): string | undefined {
  const name = lastPart(given.replace(/\/$/, ''));
  const named = (last: string | undefined): string | undefined => known.find((path) => lastPart(path) === last);
  const [id, query] = entriesFor(name, ROUTINE_NAMES)[0]?.split('?') ?? [];
  const mapped = id && named(lastPart(id));
  if (mapped && !named(name)) return query ? `${mapped}?${query}` : mapped;
  const near = nearest(name, known.map(lastPart));
  return near ? named(near) : undefined;
}

/** For a 404: `did you mean "/v1/linalg/cholesky"?`, or nothing where no route is near. */
export function routeAdvice(path: string, known: readonly string[]): string | undefined {
  const meant = meantRoutine(path, known);
  return meant && `did you mean ${JSON.stringify(meant)}?`;
}
