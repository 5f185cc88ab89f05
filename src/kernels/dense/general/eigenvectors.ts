// Eigenvectors of a complex upper triangular pair (s, t), by substitution. A `t` of 0 stands for the identity.
import { at, conjugate, EPSILON, fromReal, item, minus, over, scaled, shrunk, size, times } from '../scalar';
import { resetScratch, takeScratch } from '../scratch';
import { applyTriangle, RIGHT, UPPER } from '../triangular';
import { addScaled, length, scale, swap } from '../vectors';

/** A vector is rescaled before an element would pass this. */
const LARGE: f64 = 1e60;

/** In place, so a real matrix needs room to double. Nothing, if `a` is 0. */
export function makeComplex<T>(n: i32, a: usize): void {
  if (isVector<T>() || a === 0) return;
  for (let i = n * n - 1; i >= 0; i--) v128.store(item<v128>(a, i), f64x2(load<f64>(item<f64>(a, i)), 0));
}

/** Divides x[j] by `pivot`, or by `least` if that is more, and returns it. All n elements shrink first if need be. */
export function divideSafely(n: i32, x: usize, j: i32, pivot: v128, least: f64): v128 {
  const divisor = size<v128>(pivot) < least ? fromReal<v128>(least) : pivot;
  const own = size<v128>(v128.load(item<v128>(x, j)));
  if (own > LARGE * size<v128>(divisor)) scale<v128>(n, fromReal<v128>(max(size<v128>(divisor) / own, 1e-300)), x);
  const solved = over<v128>(v128.load(item<v128>(x, j)), divisor);
  v128.store(item<v128>(x, j), solved);
  return solved;
}

function greatestOnDiagonal(n: i32, a: usize): f64 {
  let most: f64 = 0;
  for (let i = 0; i < n; i++) most = max(most, size<v128>(v128.load(at<v128>(a, n, i, i))));
  return most;
}

/** Replaces column k of `s` with a null vector of beta s - alpha t. It reads only the columns up to k. */
// @noinline
function substitute(n: i32, s: usize, t: usize, k: i32, sSize: f64, tSize: f64): void {
  const x = at<v128>(s, n, 0, k);
  let alpha = v128.load(item<v128>(x, k));
  let beta = fromReal<v128>(1);
  // A repeated eigenvalue is moved by a rounding error, in place of dividing by 0.
  let least = EPSILON * size<v128>(alpha);
  if (t !== 0) {
    const unit = max(size<v128>(alpha) + size<v128>(v128.load(at<v128>(t, n, k, k))), f64.MIN_NORMAL_VALUE);
    alpha = shrunk<v128>(alpha, unit);
    beta = shrunk<v128>(v128.load(at<v128>(t, n, k, k)), unit);
    least = EPSILON * (size<v128>(beta) * sSize + size<v128>(alpha) * tSize);
  }
  scale<v128>(k, scaled<v128>(beta, -1), x);
  if (t !== 0) addScaled<v128>(k, alpha, at<v128>(t, n, 0, k), x);
  v128.store(item<v128>(x, k), fromReal<v128>(1));
  for (let j = k - 1; j >= 0; j--) {
    const shift = t === 0 ? alpha : times<v128>(alpha, v128.load(at<v128>(t, n, j, j)));
    const pivot = minus<v128>(times<v128>(beta, v128.load(at<v128>(s, n, j, j))), shift);
    const solved = divideSafely(k + 1, x, j, pivot, max(least, 1e-200));
    addScaled<v128>(j, scaled<v128>(times<v128>(beta, solved), -1), at<v128>(s, n, 0, j), x);
    if (t !== 0) addScaled<v128>(j, times<v128>(alpha, solved), at<v128>(t, n, 0, j), x);
  }
}

/** Multiplies `basis` by the pair's right eigenvectors. `s` is destroyed. */
function applyVectors(n: i32, s: usize, t: usize, basis: usize): void {
  const sSize = greatestOnDiagonal(n, s);
  const tSize = t === 0 ? 1 : greatestOnDiagonal(n, t);
  for (let k = n - 1; k >= 0; k--) substitute(n, s, t, k, sSize, tSize);
  applyTriangle<v128>(UPPER | RIGHT, n, s, n, n, basis, n);
}

/** In scratch, the adjoint of an upper triangle with its rows and columns reversed, which is upper again. */
function reversedAdjoint(n: i32, a: usize): usize {
  const result = takeScratch<v128>(n * n);
  for (let j = 0; j < n; j++) {
    for (let i = 0; i <= j; i++) {
      v128.store(at<v128>(result, n, i, j), conjugate<v128>(v128.load(at<v128>(a, n, n - 1 - j, n - 1 - i))));
    }
  }
  return result;
}

function reverseColumns(n: i32, a: usize): void {
  for (let j = 0; j < n >> 1; j++) swap<v128>(n, at<v128>(a, n, 0, j), at<v128>(a, n, 0, n - 1 - j), 1);
}

/** Gives `x` unit length and a real largest element. If `real`, what is left of its imaginary part is rounding. */
function normalise(n: i32, x: usize, real: bool): void {
  let best = 0;
  for (let i = 1; i < n; i++) if (length<v128>(1, item<v128>(x, i)) > length<v128>(1, item<v128>(x, best))) best = i;
  scale<v128>(n, over<v128>(fromReal<v128>(1), v128.load(item<v128>(x, best))), x);
  for (let i = 0; i < n; i++) if (real || i === best) store<f64>(item<v128>(x, i), 0, 8);
  scale<v128>(n, fromReal<v128>(1 / length<v128>(n, x)), x);
}

function normaliseAll(n: i32, vectors: usize, values: usize, real: bool): void {
  for (let k = 0; k < n; k++) {
    const x = at<v128>(vectors, n, 0, k);
    const isPair = real && load<f64>(item<v128>(values, k), 8) !== 0;
    normalise(n, x, real && !isPair);
    if (!isPair) continue;
    for (let i = 0; i < n; i++) v128.store(item<v128>(x, n + i), conjugate<v128>(v128.load(item<v128>(x, i))));
    k++;
  }
}

/**
 * For a = q s z^H and b = q t z^H, turns z, in `right`, and q, in `left`, into eigenvectors. Either may be 0.
 * If the problem is `real`, the `values` that are not come in neighbouring pairs, whose vectors are made conjugate.
 */
export function findVectors(n: i32, s: usize, t: usize, values: usize, real: bool, right: usize, left: usize): void {
  if (left !== 0) {
    const reversed = reversedAdjoint(n, s);
    reverseColumns(n, left);
    applyVectors(n, reversed, t === 0 ? 0 : reversedAdjoint(n, t), left);
    reverseColumns(n, left);
    normaliseAll(n, left, values, real);
    resetScratch(reversed);
  }
  if (right !== 0) {
    applyVectors(n, s, t, right);
    normaliseAll(n, right, values, real);
  }
}
