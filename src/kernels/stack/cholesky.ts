import { A, FIRST, flag, n, scratch } from './frame';
import { conjugate, fromReal, isWithin, realPart, splat } from './lanes';
import { clear, copyAdjoint, dot, sumSquares } from './lines';

/** Writes the Hermitian matrix of order n that has from's lower triangle; with `flag`, its upper. They may be the same. */
export function fillHermitian<T>(from: usize, to: usize): void {
  for (let i: usize = 0; i < n; i++) {
    for (let j: usize = 0; j <= i; j++) {
      const below = (i * n + j) << 4;
      const above = (j * n + i) << 4;
      const value = flag ? conjugate<T>(v128.load(from + above)) : v128.load(from + below);
      v128.store(to + above, conjugate<T>(value));
      v128.store(to + below, i === j ? fromReal<T>(value) : value);
    }
  }
}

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

/** Writes L^-H, which is upper triangular. */
export function invertFactor<T>(order: usize, l: usize, inverse: usize): void {
  const width = order << 4;
  for (let j: usize = 0, row = inverse; j < width; j += 16, row += width) {
    clear(row, j);
    for (let i = j, other = l + j * order; i < width; i += 16, other += width) {
      const top = i === j ? fromReal<T>(splat(1)) : f64x2.neg(dot<T>(other + j, row + j, i - j));
      v128.store(row + i, f64x2.div(top, realPart<T>(v128.load(other + i))));
    }
  }
}

/** A bound on the condition number of `a` with its diagonal scaled to ones, from the inverse of its factor. */
export function scaledCondition<T>(order: usize, a: usize, inverse: usize): v128 {
  const width = order << 4;
  let sum = splat(0);
  for (let j: usize = 0, at: usize = 0; j < width; j += 16, at += width + 16)
    sum = f64x2.add(sum, f64x2.mul(sumSquares<T>(inverse + at, width - j), realPart<T>(v128.load(a + at))));
  return f64x2.mul(sum, splat(f64(order)));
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
