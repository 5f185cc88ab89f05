// Parlett and Reinsch's balancing: permute out the eigenvalues that need no iteration, then even out rows and columns.
import { at, hypotenuse, item, scaled, size } from './scalar';
import { swap } from './vectors';

/** 2^150. Within it, neither the balanced matrix nor its eigenvectors can overflow. */
const MOST_SCALE: f64 = 1.42724769270596e45;
const MOST_ROUNDS: i32 = 100;

/** Whether the line at `start`, whose elements are `step` apart, is zero from `low` to `high`, but at `own`. */
function isIsolated<T>(start: usize, step: i32, low: i32, high: i32, own: i32): bool {
  for (let i = low; i <= high; i++) if (i !== own && size<T>(load<T>(item<T>(start, i * step))) !== 0) return false;
  return true;
}

function exchange<T>(n: i32, a: usize, order: usize, i: i32, j: i32): void {
  swap<T>(n, at<T>(a, n, 0, i), at<T>(a, n, 0, j), 1);
  swap<T>(n, item<T>(a, i), item<T>(a, j), n);
  swap<i32>(1, item<i32>(order, i), item<i32>(order, j), 1);
}

/** Returns whether it changed anything. Counting the diagonal keeps it from scaling a nearly triangular matrix to ruin. */
function evenOut<T>(n: i32, a: usize, low: i32, high: i32, i: i32, scales: usize): bool {
  let column: f64 = 0;
  let row: f64 = 0;
  for (let j = low; j <= high; j++) {
    column = hypotenuse(column, size<T>(load<T>(at<T>(a, n, j, i))));
    row = hypotenuse(row, size<T>(load<T>(at<T>(a, n, i, j))));
  }
  if (column === 0 || row === 0) return false;
  const before = load<f64>(item<f64>(scales, i));
  let factor: f64 = 1;
  while (column * factor < row / factor / 2 && before * factor < MOST_SCALE) factor *= 2;
  while (column * factor >= (row / factor) * 2 && before * factor > 1 / MOST_SCALE) factor /= 2;
  if (column * factor + row / factor >= 0.95 * (column + row)) return false;
  store<f64>(item<f64>(scales, i), before * factor);
  for (let j = 0; j < n; j++) {
    store<T>(at<T>(a, n, j, i), scaled<T>(load<T>(at<T>(a, n, j, i)), factor));
    store<T>(at<T>(a, n, i, j), scaled<T>(load<T>(at<T>(a, n, i, j)), 1 / factor));
  }
  return true;
}

/** Element i of a balanced eigenvector, times `scales[i]`, is element `order[i]` of the original's. */
export function balance<T>(n: i32, a: usize, order: usize, scales: usize): void {
  for (let i = 0; i < n; i++) {
    store<i32>(item<i32>(order, i), i);
    store<f64>(item<f64>(scales, i), 1);
  }
  let low = 0;
  let high = n - 1;
  for (let i = high; i >= 0 && high > 0; i--) {
    if (!isIsolated<T>(item<T>(a, i), n, 0, high, i)) continue;
    exchange<T>(n, a, order, i, high);
    i = high--;
  }
  for (let i = low; i <= high; i++) {
    if (!isIsolated<T>(at<T>(a, n, 0, i), 1, low, high, i)) continue;
    exchange<T>(n, a, order, i, low);
    i = low++;
  }
  for (let round = 0, changed = true; changed && round < MOST_ROUNDS; round++) {
    changed = false;
    for (let i = low; i <= high; i++) changed = evenOut<T>(n, a, low, high, i, scales) || changed;
  }
}
