// The Hermitian eigenproblem: reflect to a real tridiagonal matrix, solve that, and reflect its vectors back.
import { applyReflectors } from '../reflectors';
import { item } from '../scalar';
import { takeScratch } from '../scratch';
import { copy, embed, setIdentity, sortWithColumns } from '../vectors';
import { divideTridiagonal, suitsDivision } from './divide';
import { reduceToTridiagonal } from './tridiagonal';
import { diagonaliseTridiagonal } from './tridiagonal-qr';

/** The ascending values in d, by QR iteration. `q` takes the rotations, unless it is 0. */
function iterate(n: i32, d: usize, e: usize, q: usize): bool {
  if (!diagonaliseTridiagonal(n, d, e, q)) return false;
  sortWithColumns(n, d, 1, q, 0);
  return true;
}

/** The same by divide and conquer. The values still come from the iteration, so they are the same without vectors. */
function divide(n: i32, d: usize, e: usize, q: usize): bool {
  const rough = takeScratch<f64>(n);
  copy<f64>(n, d, rough);
  if (!divideTridiagonal(n, rough, e, q, n)) return false;
  sortWithColumns(n, rough, 1, q, 0);
  return iterate(n, d, e, 0);
}

/** Reads a's lower triangle. `vectors` is n x n, or 0. Returns false if an iteration does not converge. */
export function decomposeHermitian<T>(n: i32, a: usize, values: usize, vectors: usize): bool {
  const links = takeScratch<f64>(n);
  const taus = takeScratch<T>(n);
  const divides = vectors !== 0 && suitsDivision<T>(n, n, a, true);
  reduceToTridiagonal<T>(n, a, values, links, taus);
  if (vectors === 0) return iterate(n, values, links, 0);
  setIdentity<f64>(n, n, vectors);
  if (!(divides ? divide(n, values, links, vectors) : iterate(n, values, links, vectors))) return false;
  embed<T>(n, n, n, vectors);
  applyReflectors<T>(n - 1, n, n - 1, item<T>(a, 1), n, taus, false, item<T>(vectors, 1), n);
  return true;
}
