// Permutes to the corners the eigenvalues that need no iteration, as Parlett and Reinsch do. They then come out exactly.
import { at, item, size } from '../scalar';
import { resetScratch, takeScratch } from '../scratch';
import { swap } from '../vectors';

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

/** Row and column i of the result are row and column `order[i]` of the original. */
export function isolate<T>(n: i32, a: usize, order: usize): void {
  for (let i = 0; i < n; i++) store<i32>(item<i32>(order, i), i);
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
}

/** Puts z's rows back in the original's order. */
export function restoreRows<T>(n: i32, z: usize, order: usize): void {
  const column = takeScratch<T>(n);
  for (let j = 0; j < n; j++) {
    memory.copy(column, at<T>(z, n, 0, j), usize(n) * sizeof<T>());
    for (let i = 0; i < n; i++) store<T>(at<T>(z, n, load<i32>(item<i32>(order, i)), j), load<T>(item<T>(column, i)));
  }
  resetScratch(column);
}
