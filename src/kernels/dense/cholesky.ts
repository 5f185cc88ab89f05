import { gram, half } from './multiply';
import { at, fromReal, realPart } from './scalar';
import { ADJOINT, applyTriangle, SOLVE, UPPER } from './triangular';

/** a = U^H U, recursively, in the upper triangle. Returns 0, or the order of the first minor that is not positive. */
export function factorCholesky<T>(n: i32, a: usize, stride: i32): i32 {
  if (n === 1) {
    const pivot = realPart<T>(load<T>(a));
    store<T>(a, fromReal<T>(sqrt(pivot)));
    return pivot > 0 ? 0 : 1;
  }
  const first = half(n);
  const early = factorCholesky<T>(first, a, stride);
  if (early !== 0) return early;
  const corner = at<T>(a, stride, 0, first);
  const last = at<T>(a, stride, first, first);
  applyTriangle<T>(UPPER | ADJOINT | SOLVE, first, a, stride, n - first, corner, stride);
  gram<T>(n - first, first, -1, corner, stride, true, last, stride);
  const late = factorCholesky<T>(n - first, last, stride);
  return late === 0 ? 0 : first + late;
}
