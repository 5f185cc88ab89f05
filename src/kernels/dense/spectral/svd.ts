// Golub and Kahan's SVD: reflect to a real bidiagonal matrix, solve that, and reflect its vectors back.
import { applyReflectors } from '../reflectors';
import { at, get, item, put } from '../scalar';
import { takeScratch } from '../scratch';
import { copy, embed, scale, setIdentity, sortWithColumns } from '../vectors';
import { reduceToBidiagonal } from './bidiagonal';
import { diagonaliseBidiagonal } from './bidiagonal-qr';
import { divideBidiagonal, suitsDivision } from './divide';

/** The descending values in d, by QR iteration. `u` and `v` take the rotations, unless they are 0. */
function iterate(n: i32, d: usize, e: usize, u: usize, v: usize): bool {
  if (!diagonaliseBidiagonal(n, d, e, u, v)) return false;
  for (let j = 0; j < n; j++) {
    if (get(d, j) < 0 && v !== 0) scale<f64>(n, -1, at<f64>(v, n, 0, j));
    put(d, j, abs(get(d, j)));
  }
  sortWithColumns(n, d, -1, u, v);
  return true;
}

/** The same by divide and conquer. The values still come from the iteration, which gives small ones all their digits. */
function divide(n: i32, d: usize, e: usize, u: usize, v: usize): bool {
  const rough = takeScratch<f64>(n);
  copy<f64>(n, d, rough);
  if (!divideBidiagonal(n, n, rough, e, u, v, n)) return false;
  sortWithColumns(n, rough, -1, u, v);
  return iterate(n, d, e, 0, 0);
}

// @noinline
function turnRowToColumn<T>(m: i32, n: i32, a: usize, j: i32): void {
  for (let l = j + 2; l < n; l++) store<T>(at<T>(a, m, l, j), load<T>(at<T>(a, m, j, l)));
}

/** For m >= n. `u` is m x `uColumns` and `v` is n x n, or both are 0. Returns false if an iteration does not converge. */
export function decomposeSingular<T>(m: i32, n: i32, a: usize, s: usize, u: usize, uColumns: i32, v: usize): bool {
  const above = takeScratch<f64>(n);
  const leftTaus = takeScratch<T>(n);
  const rightTaus = takeScratch<T>(n);
  const divides = v !== 0 && suitsDivision<T>(m, n, a, false);
  reduceToBidiagonal<T>(m, n, a, s, above, leftTaus, rightTaus);
  if (v === 0) return iterate(n, s, above, 0, 0);
  setIdentity<f64>(n, n, u);
  setIdentity<f64>(n, n, v);
  if (!(divides ? divide(n, s, above, u, v) : iterate(n, s, above, u, v))) return false;
  embed<T>(n, m, uColumns, u);
  embed<T>(n, n, n, v);
  applyReflectors<T>(m, uColumns, n, a, m, leftTaus, false, u, m);
  for (let j = 0; j < n; j++) turnRowToColumn<T>(m, n, a, j);
  applyReflectors<T>(n - 1, n, n - 1, item<T>(a, 1), m, rightTaus, false, item<T>(v, 1), n);
  return true;
}
