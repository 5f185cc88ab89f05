// The general eigenproblem: balance, reflect to Hessenberg form, iterate to Schur form, and substitute for the vectors.
import { balance } from './balance';
import { formReflectors, makeReflector, reflectLeft, reflectRight } from './reflectors';
import {
  at,
  conjugate,
  EPSILON,
  fromReal,
  imaginaryPart,
  item,
  minus,
  over,
  plus,
  realPart,
  scaled,
  size,
} from './scalar';
import { farOffset, loadComplex, near, REFLECTOR, reduceToSchur, reflectSimilarly, solveBlock } from './schur';
import { takeScratch } from './scratch';
import { applyTriangle, RIGHT, UPPER } from './triangular';
import { addScaled, length, scale } from './vectors';

/** A vector is rescaled before an element would pass this. */
const LARGE: f64 = 1e60;

function reduceToHessenberg<T>(n: i32, a: usize, z: usize): void {
  const taus = takeScratch<T>(n);
  for (let j = 0; j < n - 2; j++) {
    const v = at<T>(a, n, j + 1, j);
    const tau = makeReflector<T>(n - j - 1, v);
    store<T>(item<T>(taus, j), tau);
    reflectRight<T>(n, n - j - 1, v, tau, at<T>(a, n, 0, j + 1), n);
    reflectLeft<T>(n - j - 1, n - j - 1, v, conjugate<T>(tau), at<T>(a, n, j + 1, j + 1), n);
  }
  if (z !== 0) formReflectors<T>(n, n, n - 2, 1, a, taus, z);
  for (let j = 0; j < n - 2; j++) memory.fill(at<T>(a, n, j + 2, j), 0, usize(n - j - 2) * sizeof<T>());
}

/** In place, so the matrix needs room to double. */
function makeComplex(count: i32, a: usize): void {
  for (let i = count - 1; i >= 0; i--) v128.store(item<v128>(a, i), f64x2(load<f64>(item<f64>(a, i)), 0));
}

/** Reads the eigenvalues off the complex `t`, and if there are vectors, makes its 2 x 2 blocks triangular. */
function splitBlocks(n: i32, t: usize, z: usize, values: usize): void {
  for (let k = 0; k < n; k++) {
    const below = at<v128>(t, n, k + 1, k);
    v128.store(item<v128>(values, k), v128.load(at<v128>(t, n, k, k)));
    if (k === n - 1 || size<v128>(v128.load(below)) === 0) continue;
    solveBlock<v128>(n, t, k);
    // Only a real matrix has blocks. Of a pair, the eigenvalue above the real axis comes first.
    const offset = f64x2(realPart<v128>(farOffset), abs(imaginaryPart<v128>(farOffset)));
    const first = plus<v128>(loadComplex<v128>(at<v128>(t, n, k + 1, k + 1)), offset);
    const second = imaginaryPart<v128>(first) === 0 ? f64x2(realPart<v128>(near), 0) : conjugate<v128>(first);
    if (z !== 0) {
      // The block's eigenvector for `first`.
      v128.store(REFLECTOR, offset);
      v128.store(REFLECTOR, v128.load(below), 16);
      reflectSimilarly<v128>(n, t, z, k, 2, 0, k + 1, n - 1);
    }
    v128.store(item<v128>(values, k), first);
    v128.store(item<v128>(values, ++k), second);
  }
}

/** Replaces the triangular `t` with its eigenvectors, last first, since each needs only the columns before its own. */
function substituteVectors(n: i32, t: usize, values: usize): void {
  for (let k = n - 1; k >= 0; k--) {
    const x = at<v128>(t, n, 0, k);
    const value = v128.load(item<v128>(values, k));
    // A repeated eigenvalue is moved by a rounding error, in place of dividing by 0.
    const least = max(EPSILON * size<v128>(value), 1e-200);
    scale<v128>(k, fromReal<v128>(-1), x);
    v128.store(item<v128>(x, k), fromReal<v128>(1));
    for (let j = k - 1; j >= 0; j--) {
      let pivot = minus<v128>(v128.load(item<v128>(values, j)), value);
      if (size<v128>(pivot) < least) pivot = fromReal<v128>(least);
      const own = size<v128>(v128.load(item<v128>(x, j)));
      if (own > LARGE * size<v128>(pivot)) scale<v128>(k + 1, fromReal<v128>(max(size<v128>(pivot) / own, 1e-300)), x);
      const solved = over<v128>(v128.load(item<v128>(x, j)), pivot);
      v128.store(item<v128>(x, j), solved);
      addScaled<v128>(j, scaled<v128>(solved, -1), at<v128>(t, n, 0, j), x);
    }
  }
}

/** Gives `x` unit length and a real largest element. If `real`, what is left of its imaginary part is rounding. */
function normalise(n: i32, x: usize, real: bool): void {
  let best = 0;
  for (let i = 1; i < n; i++) if (length<v128>(1, item<v128>(x, i)) > length<v128>(1, item<v128>(x, best))) best = i;
  scale<v128>(n, over<v128>(fromReal<v128>(1), v128.load(item<v128>(x, best))), x);
  for (let i = 0; i < n; i++) if (real || i === best) store<f64>(item<v128>(x, i), 0, 8);
  scale<v128>(n, fromReal<v128>(1 / length<v128>(n, x)), x);
}

/**
 * `a` has room for n x n complex values, and ends as the eigenvectors if `z`, which has the same room, is not 0.
 * Returns false if the iteration does not converge.
 */
export function decomposeGeneral<T>(n: i32, a: usize, values: usize, z: usize): bool {
  const order = takeScratch<i32>(n);
  const scales = takeScratch<f64>(n);
  balance<T>(n, a, order, scales);
  reduceToHessenberg<T>(n, a, z);
  if (!reduceToSchur<T>(n, a, z)) return false;
  if (!isVector<T>()) makeComplex(n * n, a);
  if (!isVector<T>() && z !== 0) makeComplex(n * n, z);
  splitBlocks(n, a, z, values);
  if (z === 0) return true;
  substituteVectors(n, a, values);
  applyTriangle<v128>(UPPER | RIGHT, n, a, n, n, z, n);
  for (let k = 0; k < n; k++) {
    const x = at<v128>(a, n, 0, k);
    const im = load<f64>(item<v128>(values, k), 8);
    if (!isVector<T>() && im < 0) {
      for (let i = 0; i < n; i++) v128.store(item<v128>(x, i), conjugate<v128>(v128.load(at<v128>(a, n, i, k - 1))));
      continue;
    }
    for (let i = 0; i < n; i++) {
      const element = scaled<v128>(v128.load(at<v128>(z, n, i, k)), load<f64>(item<f64>(scales, i)));
      v128.store(item<v128>(x, load<i32>(item<i32>(order, i))), element);
    }
    normalise(n, x, !isVector<T>() && im === 0);
  }
  return true;
}
