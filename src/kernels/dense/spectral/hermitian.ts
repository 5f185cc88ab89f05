// The Hermitian eigenproblem: reflect to a real tridiagonal matrix, solve that, and reflect its vectors back.
import { applyReflectors } from '../reflectors';
import { item } from '../scalar';
import { takeScratch } from '../scratch';
import { embed, setIdentity, sortWithColumns } from '../vectors';
import { divideTridiagonal, suitsDivision } from './divide';
import { reduceToTridiagonal } from './tridiagonal';
import { diagonaliseTridiagonal } from './tridiagonal-qr';

/** Reads a's lower triangle. `vectors` is n x n, or 0. Returns false if an iteration does not converge. */
export function decomposeHermitian<T>(n: i32, a: usize, values: usize, vectors: usize): bool {
  const links = takeScratch<f64>(n);
  const taus = takeScratch<T>(n);
  const divides = vectors !== 0 && suitsDivision<T>(n, n, a, true);
  reduceToTridiagonal<T>(n, a, values, links, taus);
  if (vectors !== 0) setIdentity<f64>(n, n, vectors);
  const converged = divides
    ? divideTridiagonal(n, values, links, vectors, n)
    : diagonaliseTridiagonal(n, values, links, vectors);
  if (!converged) return false;
  sortWithColumns(n, values, 1, vectors, 0);
  if (vectors === 0) return true;
  embed<T>(n, n, n, vectors);
  applyReflectors<T>(n - 1, n, n - 1, item<T>(a, 1), n, taus, false, item<T>(vectors, 1), n);
  return true;
}
