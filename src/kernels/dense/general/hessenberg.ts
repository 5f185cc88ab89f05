import { formReflectors, makeReflector, reflectLeft, reflectRight } from '../reflectors';
import { at, conjugate, item } from '../scalar';
import { resetScratch, takeScratch } from '../scratch';
import { isolate, restoreRows } from './isolate';

/** Replaces `a` with z^H a z, which is zero below its subdiagonal. The unitary `z` is written, unless it is 0. */
export function reduceToHessenberg<T>(n: i32, a: usize, z: usize): void {
  const order = takeScratch<i32>(n);
  const taus = takeScratch<T>(n);
  isolate<T>(n, a, order);
  for (let j = 0; j < n - 2; j++) {
    const v = at<T>(a, n, j + 1, j);
    const tau = makeReflector<T>(n - j - 1, v);
    store<T>(item<T>(taus, j), tau);
    reflectRight<T>(n, n - j - 1, v, tau, at<T>(a, n, 0, j + 1), n);
    reflectLeft<T>(n - j - 1, n - j - 1, v, conjugate<T>(tau), at<T>(a, n, j + 1, j + 1), n);
  }
  if (z !== 0) {
    formReflectors<T>(n, n, n - 2, 1, a, taus, z);
    restoreRows<T>(n, z, order);
  }
  for (let j = 0; j < n - 2; j++) memory.fill(at<T>(a, n, j + 2, j), 0, usize(n - j - 2) * sizeof<T>());
  resetScratch(order);
}
