// Divide and conquer, for the vectors of a real tridiagonal or bidiagonal matrix with diagonal d and off-diagonal e.
// The bases start as the identity, and each block on their diagonal is filled when its halves have been.
import { at, get, item, put, size } from '../scalar';
import { resetScratch, takeScratch } from '../scratch';
import { clear, cosine, findRotation, rotateDoubles, sine } from '../vectors';
import { join } from './join';

/** Below this order, QR iteration is the faster. */
const LEAST_DIVIDED_ORDER: i32 = 40;
/** A matrix is graded if the spread of its rows' sums, times that of its columns', is above this. */
const GRADED: f64 = 1e4;

// @noinline
function addSizes<T>(m: i32, column: usize, sums: usize): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < m; i++) {
    const own = size<T>(load<T>(item<T>(column, i)));
    put(sums, i, get(sums, i) + own);
    sum += own;
  }
  return sum;
}

/** The greatest over the least that is not 0. */
function spreadOf(n: i32, sums: usize): f64 {
  let most: f64 = 0;
  let least = Infinity;
  for (let i = 0; i < n; i++) {
    most = max(most, get(sums, i));
    if (get(sums, i) > 0) least = min(least, get(sums, i));
  }
  return most / least;
}

/**
 * Whether the m x n matrix `a` is one for divide and conquer. Its errors are small only beside the greatest value.
 * QR iteration can also keep the small values of a graded matrix, and their vectors, so such a matrix is left to that.
 */
export function suitsDivision<T>(m: i32, n: i32, a: usize, hermitian: bool): bool {
  if (n < LEAST_DIVIDED_ORDER) return false;
  const rows = takeScratch<f64>(m + n);
  const columns = hermitian ? rows : item<f64>(rows, m);
  clear<f64>(m + n, rows);
  for (let j = 0; j < n; j++) {
    const first = hermitian ? j : 0;
    const sum = addSizes<T>(m - first, at<T>(a, m, first, j), item<f64>(rows, first));
    put(columns, j, get(columns, j) + sum);
  }
  resetScratch(rows);
  return spreadOf(m, rows) * spreadOf(n, columns) <= GRADED;
}

/** Cuppen's method. Leaves the eigenvalues, unsorted, in d. Returns false if an iteration does not converge. */
export function divideTridiagonal(n: i32, d: usize, e: usize, q: usize, stride: i32): bool {
  if (n === 1) return true;
  const half = n >> 1;
  const link = get(e, half - 1);
  put(d, half - 1, get(d, half - 1) - abs(link));
  put(d, half, get(d, half) - abs(link));
  if (!divideTridiagonal(half, d, e, q, stride)) return false;
  if (!divideTridiagonal(n - half, item<f64>(d, half), item<f64>(e, half), at<f64>(q, stride, half, half), stride)) {
    return false;
  }
  const z = takeScratch<f64>(n);
  for (let j = 0; j < half; j++) put(z, j, load<f64>(at<f64>(q, stride, half - 1, j)));
  for (let j = half; j < n; j++) put(z, j, copysign<f64>(1, link) * load<f64>(at<f64>(q, stride, half, j)));
  const converged = join(n, half, d, z, abs(link), 0, q, n, stride);
  resetScratch(z);
  return converged;
}

/**
 * The same for an upper bidiagonal block of n rows and n or n + 1 `columns`. With one more, the last column of `v`
 * becomes its null vector. The block is cut at a middle row, the head, so the half above always has one more.
 */
export function divideBidiagonal(n: i32, columns: i32, d: usize, e: usize, u: usize, v: usize, stride: i32): bool {
  if (n === 0) return true;
  const head = n >> 1;
  const next = head + 1;
  const own = get(d, head);
  const link = next < columns ? get(e, head) : 0;
  const lowerU = at<f64>(u, stride, next, next);
  const lowerV = at<f64>(v, stride, next, next);
  if (!divideBidiagonal(head, next, d, e, u, v, stride)) return false;
  if (!divideBidiagonal(n - next, columns - next, item<f64>(d, next), item<f64>(e, next), lowerU, lowerV, stride)) {
    return false;
  }
  const strength = max(max(abs(own), abs(link)), f64.MIN_NORMAL_VALUE);
  const z = takeScratch<f64>(columns);
  for (let j = 0; j < next; j++) put(z, j, (own / strength) * load<f64>(at<f64>(v, stride, head, j)));
  for (let j = next; j < columns; j++) put(z, j, (link / strength) * load<f64>(at<f64>(v, stride, next, j)));
  if (columns > n) {
    // Of the halves' two null vectors, one combination is the block's.
    put(z, head, findRotation(get(z, head), get(z, n)));
    rotateDoubles(columns, at<f64>(v, stride, 0, head), at<f64>(v, stride, 0, n), cosine, sine);
  }
  put(d, head, 0);
  const converged = join(n, next, d, z, strength, u, v, columns, stride);
  resetScratch(z);
  return converged;
}
