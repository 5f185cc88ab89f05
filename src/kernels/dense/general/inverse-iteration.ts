// The vector that beta a - alpha b shrinks most, for a given eigenvalue. All is complex. On the Hessenberg form, each
// vector takes only a multiple of n^2 steps.
import { addColumns } from '../matrix-vector';
import { at, conjugate, EPSILON, fromReal, item, minus, plus, scaled } from '../scalar';
import { takeScratch } from '../scratch';
import { addScaled, dot, length, scale } from '../vectors';
import { divideSafely } from './eigenvectors';
import { reduceToHessenberg } from './hessenberg';
import { reducePair } from './qz';
import { aimRotation, rotate } from './rotations';

const LEAST_PIVOT: f64 = EPSILON * EPSILON;

/** Writes the R of the QR factorisation of beta h - alpha t. */
// @noinline
function factorShifted(n: i32, h: usize, t: usize, alpha: v128, beta: f64, r: usize): void {
  for (let j = 0; j < n; j++) {
    const column = at<v128>(r, n, 0, j);
    memory.fill(column, 0, usize(min(j + 2, n)) << 4);
    addScaled<v128>(min(j + 2, n), fromReal<v128>(beta), at<v128>(h, n, 0, j), column);
    if (t !== 0) addScaled<v128>(j + 1, scaled<v128>(alpha, -1), at<v128>(t, n, 0, j), column);
    else v128.store(item<v128>(column, j), minus<v128>(v128.load(item<v128>(column, j)), alpha));
  }
  for (let j = 0; j < n - 1; j++) {
    const corner = at<v128>(r, n, j, j);
    aimRotation<v128>(v128.load(corner), v128.load(corner, 16));
    rotate<v128>(corner, item<v128>(corner, 1), n, n - j);
  }
}

/** x = (r^H r)^-1 x, with unit length. */
// @noinline
function solveTwice(n: i32, r: usize, x: usize): void {
  for (let j = 0; j < n; j++) {
    v128.store(item<v128>(x, j), minus<v128>(v128.load(item<v128>(x, j)), dot<v128>(j, at<v128>(r, n, 0, j), x)));
    divideSafely(n, x, j, conjugate<v128>(v128.load(at<v128>(r, n, j, j))), LEAST_PIVOT);
  }
  for (let j = n - 1; j >= 0; j--) {
    const solved = divideSafely(n, x, j, v128.load(at<v128>(r, n, j, j)), LEAST_PIVOT);
    addScaled<v128>(j, scaled<v128>(solved, -1), at<v128>(r, n, 0, j), x);
  }
  scale<v128>(n, fromReal<v128>(1 / length<v128>(n, x)), x);
}

/** Replaces each of `count` vectors. `a` and `b`, which may be 0 for the identity, have norms near 1, and are destroyed. */
export function inverseIterate(
  n: i32,
  a: usize,
  b: usize,
  count: i32,
  alphas: usize,
  betas: usize,
  vectors: usize,
): void {
  const z = takeScratch<v128>(n * n);
  const r = takeScratch<v128>(n * n);
  const x = takeScratch<v128>(n);
  if (b === 0) reduceToHessenberg<v128>(n, a, z);
  else reducePair<v128>(n, a, b, 0, z);
  for (let k = 0; k < count; k++) {
    const vector = at<v128>(vectors, n, 0, k);
    factorShifted(n, a, b, v128.load(item<v128>(alphas, k)), load<f64>(item<f64>(betas, k)), r);
    // The old vector keeps those of a repeated eigenvalue apart. It may lack the wanted direction, so a little of an
    // irregular one is added.
    for (let i = 0; i < n; i++) {
      const irregular = fromReal<v128>(1 / (f64(n) + sqrt(f64(7 * i + 2))));
      v128.store(item<v128>(x, i), plus<v128>(dot<v128>(n, at<v128>(z, n, 0, i), vector), irregular));
    }
    solveTwice(n, r, x);
    memory.fill(vector, 0, usize(n) << 4);
    addColumns<v128>(n, n, 1, z, n, x, vector);
  }
}
