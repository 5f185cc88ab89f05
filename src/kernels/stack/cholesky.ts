import { A, FIRST, flag, n, scratch } from './frame';
import { fromReal, isWithin, realPart } from './lanes';
import { clear, copyAdjoint, dot, sumSquares } from './lines';

/** Writes L with L L^H = a, from a's lower triangle. Returns the lanes whose pivots are positive and in range. */
export function factorCholesky<T>(order: usize, a: usize, l: usize): v128 {
  const width = order << 4;
  const bytes = width * order;
  let good = i64x2.splat(-1);
  for (let j: usize = 0, row: usize = 0; j < width; j += 16, row += width) {
    const pivot = f64x2.sub(realPart<T>(v128.load(a + row + j)), sumSquares<T>(l + row, j));
    const root = f64x2.sqrt(pivot);
    good = v128.and(good, isWithin(pivot, 1e100));
    v128.store(l + row + j, fromReal<T>(root));
    clear(l + row + j + 16, width - j - 16);
    for (let later = row + width; later < bytes; later += width)
      v128.store(l + later + j, f64x2.div(f64x2.sub(v128.load(a + later + j), dot<T>(l + row, l + later, j)), root));
  }
  return good;
}

/** With `flag`, it reads the upper triangle and gives U. */
export function choleskyOf<T>(): v128 {
  if (!flag) return factorCholesky<T>(n, A, FIRST);
  // The transpose has the conjugate's lower triangle, whose factor is U^T.
  copyAdjoint<f64>(n, n, A, scratch(0));
  const good = factorCholesky<T>(n, scratch(0), A);
  copyAdjoint<f64>(n, n, A, FIRST);
  return good;
}
