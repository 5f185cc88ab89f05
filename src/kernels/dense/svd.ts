// Golub and Kahan's SVD: reflect to a real bidiagonal matrix, then iterate on that.
import { diagonaliseBidiagonal } from './bidiagonal-qr';
import { eliminateColumn } from './qr';
import { formReflectors, makeReflector, reflectRight } from './reflectors';
import { at, fromReal, item, loadAs, realPart } from './scalar';
import { takeScratch } from './scratch';
import { scale, sortWithColumns } from './vectors';

/** For m >= n. `u` is m x `uColumns` and `v` is n x n, or both are 0. Returns false if the iteration does not converge. */
export function decomposeSingular<T>(m: i32, n: i32, a: usize, s: usize, u: usize, uColumns: i32, v: usize): bool {
  const above = takeScratch<f64>(n);
  const leftTaus = takeScratch<T>(n);
  const rightTaus = takeScratch<T>(n);
  // The reflectors that clear rows, stored as columns. Without vectors, one column serves for all.
  const rowsStride = v === 0 ? 0 : n;
  const rows = takeScratch<T>(n + (n - 1) * rowsStride);
  for (let j = 0; j < n; j++) {
    eliminateColumn<T>(m, n, a, j, leftTaus);
    store<f64>(item<f64>(s, j), realPart<T>(load<T>(at<T>(a, m, j, j))));
    if (j === n - 1) break;
    const row = at<T>(rows, rowsStride, j + 1, j);
    for (let l = j + 1; l < n; l++) store<T>(item<T>(row, l - j - 1), loadAs<T>(at<T>(a, m, j, l), true));
    const tau = makeReflector<T>(n - j - 1, row);
    store<T>(item<T>(rightTaus, j), tau);
    store<f64>(item<f64>(above, j), realPart<T>(load<T>(row)));
    reflectRight<T>(m - j - 1, n - j - 1, row, tau, at<T>(a, m, j + 1, j + 1), m);
  }
  if (v !== 0) {
    formReflectors<T>(m, uColumns, n, 0, a, leftTaus, u);
    formReflectors<T>(n, n, n - 1, 1, rows, rightTaus, v);
  }
  const parts = isVector<T>() ? 2 : 1;
  if (!diagonaliseBidiagonal(n, s, above, u, m * parts, v, n * parts)) return false;
  for (let j = 0; j < n; j++) {
    const value = load<f64>(item<f64>(s, j));
    if (value < 0 && v !== 0) scale<T>(n, fromReal<T>(-1), at<T>(v, n, 0, j));
    store<f64>(item<f64>(s, j), abs(value));
  }
  sortWithColumns(n, s, -1, u, m * parts, v, n * parts);
  return true;
}
