import { at, conjugate, imaginaryPart, item, size, times } from '../scalar';
import { takeScratch } from '../scratch';
import { findVectors, makeComplex } from './eigenvectors';
import { iteratePair, reducePair } from './qz';
import { modulus, phase } from './rotations';

/** Makes eigenvalue k + 1 the exact conjugate of eigenvalue k, or if that is real, real too. */
function pairUp(alphas: usize, betas: usize, k: i32): void {
  const alpha = v128.load(item<v128>(alphas, k));
  if (imaginaryPart<v128>(alpha) === 0) {
    store<f64>(item<v128>(alphas, k + 1), 0, 8);
  } else {
    v128.store(item<v128>(alphas, k + 1), conjugate<v128>(alpha));
    store<f64>(item<f64>(betas, k + 1), load<f64>(item<f64>(betas, k)));
  }
}

/**
 * `Backend.eigPencil`. Each matrix has room for n x n complex values. `left` may be 0, or both it and `right`.
 * Returns false if the iteration does not converge.
 */
export function decomposePencil<T>(
  n: i32,
  a: usize,
  b: usize,
  alphas: usize,
  betas: usize,
  right: usize,
  left: usize,
): bool {
  reducePair<T>(n, a, b, left, right);
  if (!iteratePair<T>()) return false;
  const endsBlock = takeScratch<bool>(n);
  for (let k = 0; k < n; k++) store<bool>(endsBlock + k, k > 0 && size<T>(load<T>(at<T>(a, n, k, k - 1))) !== 0);
  makeComplex<T>(n, a);
  makeComplex<T>(n, b);
  makeComplex<T>(n, right);
  makeComplex<T>(n, left);
  // Complex shifts split the blocks that real ones could not.
  if (!isVector<T>() && !iteratePair<v128>()) return false;
  for (let k = 0; k < n; k++) {
    const beta = v128.load(at<v128>(b, n, k, k));
    v128.store(item<v128>(alphas, k), times<v128>(conjugate<v128>(phase<v128>(beta)), v128.load(at<v128>(a, n, k, k))));
    store<f64>(item<f64>(betas, k), modulus<v128>(beta));
    if (load<bool>(endsBlock + k)) pairUp(alphas, betas, k - 1);
  }
  findVectors(n, a, b, alphas, !isVector<T>(), right, left);
  return true;
}
