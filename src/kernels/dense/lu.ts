// Toledo's recursive LU with partial pivoting.
import { half, multiply } from './multiply';
import { at, item, over, size } from './scalar';
import { applyTriangle, SOLVE, UNIT } from './triangular';

function swapRows<T>(columns: i32, a: usize, stride: i32, pivots: usize, from: i32, to: i32): void {
  for (let j = 0; j < columns; j++) {
    for (let i = from; i < to; i++) {
      const other = at<T>(a, stride, load<i32>(item<i32>(pivots, i)), j);
      const value = load<T>(other);
      store<T>(other, load<T>(at<T>(a, stride, i, j)));
      store<T>(at<T>(a, stride, i, j), value);
    }
  }
}

function factorColumn<T>(m: i32, a: usize, pivots: usize): bool {
  let best = 0;
  let most: f64 = 0;
  for (let i = 0; i < m; i++) {
    const own = size<T>(load<T>(item<T>(a, i)));
    if (own > most) {
      most = own;
      best = i;
    }
  }
  store<i32>(pivots, best);
  if (most === 0) return false;
  swapRows<T>(1, a, m, pivots, 0, 1);
  const pivot = load<T>(a);
  for (let i = 1; i < m; i++) store<T>(item<T>(a, i), over<T>(load<T>(item<T>(a, i)), pivot));
  return true;
}

/** Factors an m x n panel, m >= n. Returns false if a pivot is 0. */
export function factorLu<T>(m: i32, n: i32, a: usize, stride: i32, pivots: usize): bool {
  if (n === 1) return factorColumn<T>(m, a, pivots);
  const first = half(n);
  const right = at<T>(a, stride, 0, first);
  const corner = item<T>(right, first);
  const leftIsRegular = factorLu<T>(m, first, a, stride, pivots);
  swapRows<T>(n - first, right, stride, pivots, 0, first);
  applyTriangle<T>(SOLVE | UNIT, first, a, stride, n - first, right, stride);
  multiply<T>(m - first, n - first, first, -1, item<T>(a, first), stride, false, right, stride, false, corner, stride);
  const rightIsRegular = factorLu<T>(m - first, n - first, corner, stride, item<i32>(pivots, first));
  for (let i = first; i < n; i++) store<i32>(item<i32>(pivots, i), load<i32>(item<i32>(pivots, i)) + first);
  swapRows<T>(first, a, stride, pivots, first, n);
  return leftIsRegular && rightIsRegular;
}
