// The Schur form and the eigenproblem of any square matrix: reflect to Hessenberg form, then iterate.
import { at, conjugate, fromReal, hypotenuse, imaginaryPart, item, plus, realPart, size } from '../scalar';
import { findVectors, makeComplex } from './eigenvectors';
import { farOffset, loadComplex, near, REFLECTOR, reduceToSchur, reflectSimilarly, solveBlock } from './francis';
import { reduceToHessenberg } from './hessenberg';

/** Makes the 2 x 2 block at (k, k) triangular. Its first eigenvalue is then its last diagonal element plus `offset`. */
function splitBlock<T>(n: i32, t: usize, z: usize, k: i32, offset: T): void {
  // The block's eigenvector for that eigenvalue.
  store<T>(REFLECTOR, offset);
  store<T>(item<T>(REFLECTOR, 1), load<T>(at<T>(t, n, k + 1, k)));
  reflectSimilarly<T>(n, t, z, k, 2, 0, k + 1, n - 1);
  store<T>(at<T>(t, n, k + 1, k), fromReal<T>(0));
}

/** Turns a real 2 x 2 block until its diagonal elements are equal. */
function levelBlock(n: i32, t: usize, z: usize, k: i32): void {
  const first = at<f64>(t, n, k, k);
  const last = at<f64>(t, n, k + 1, k + 1);
  const gap = load<f64>(first) - load<f64>(last);
  if (gap === 0) return;
  const across = load<f64>(at<f64>(t, n, k, k + 1)) + load<f64>(at<f64>(t, n, k + 1, k));
  // The tangent of twice the angle is -gap / across.
  store<f64>(REFLECTOR, across + copysign(hypotenuse(across, gap), across));
  store<f64>(REFLECTOR, -gap, 8);
  reflectSimilarly<f64>(n, t, z, k, 2, 0, k + 1, n - 1);
  const mean = (load<f64>(first) + load<f64>(last)) / 2;
  store<f64>(first, mean);
  store<f64>(last, mean);
}

/** Splits a real block if its eigenvalues are real, and says whether it is now triangular. */
function splitIfReal(n: i32, t: usize, z: usize, k: i32): bool {
  if (load<f64>(at<f64>(t, n, k + 1, k)) === 0) return true;
  solveBlock<f64>(n, t, k);
  if (imaginaryPart<v128>(farOffset) !== 0) return false;
  const far = load<f64>(at<f64>(t, n, k + 1, k + 1)) + realPart<v128>(farOffset);
  splitBlock<f64>(n, t, z, k, realPart<v128>(farOffset));
  store<f64>(at<f64>(t, n, k, k), far);
  store<f64>(at<f64>(t, n, k + 1, k + 1), realPart<v128>(near));
  return true;
}

/** `Backend.schur`. Returns false if the iteration does not converge. */
export function decomposeSchur<T>(n: i32, a: usize, z: usize): bool {
  reduceToHessenberg<T>(n, a, z);
  if (!reduceToSchur<T>(n, a, z)) return false;
  for (let k = 0; !isVector<T>() && k < n - 1; k++) {
    if (splitIfReal(n, a, z, k)) continue;
    levelBlock(n, a, z, k);
    // Rounding can have made a close pair real.
    splitIfReal(n, a, z, k);
  }
  return true;
}

/** Leaves the eigenvalues on the diagonal of the complex `t`, and if there is a `z`, makes `t` triangular. */
function splitBlocks(n: i32, t: usize, z: usize): void {
  for (let k = 0; k < n - 1; k++) {
    if (size<v128>(v128.load(at<v128>(t, n, k + 1, k))) === 0) continue;
    solveBlock<v128>(n, t, k);
    // Only a real matrix has blocks. Of a pair, the eigenvalue above the real axis comes first.
    const offset = f64x2(realPart<v128>(farOffset), abs(imaginaryPart<v128>(farOffset)));
    const first = plus<v128>(loadComplex<v128>(at<v128>(t, n, k + 1, k + 1)), offset);
    const second = imaginaryPart<v128>(first) === 0 ? f64x2(realPart<v128>(near), 0) : conjugate<v128>(first);
    if (z !== 0) splitBlock<v128>(n, t, z, k, offset);
    v128.store(at<v128>(t, n, k, k), first);
    k++;
    v128.store(at<v128>(t, n, k, k), second);
  }
}

/**
 * `Backend.eig`. Each matrix has room for n x n complex values. `left` may be 0, or both it and `right`.
 * Returns false if the iteration does not converge.
 */
export function decomposeGeneral<T>(n: i32, a: usize, values: usize, right: usize, left: usize): bool {
  reduceToHessenberg<T>(n, a, right);
  if (!reduceToSchur<T>(n, a, right)) return false;
  makeComplex<T>(n, a);
  makeComplex<T>(n, right);
  splitBlocks(n, a, right);
  for (let k = 0; k < n; k++) v128.store(item<v128>(values, k), v128.load(at<v128>(a, n, k, k)));
  if (left !== 0) memory.copy(left, right, usize(n * n) << 4);
  findVectors(n, a, 0, values, !isVector<T>(), right, left);
  return true;
}
