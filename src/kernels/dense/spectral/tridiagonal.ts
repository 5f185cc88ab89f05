import { addHermitianProduct } from '../matrix-vector';
import { makeReflector } from '../reflectors';
import { at, fromReal, item, put, realPart, scaled, size, times } from '../scalar';
import { resetScratch } from '../scratch';
import { addScaled, clear, copy, dot, scale } from '../vectors';
import { correctLine, correctProduct, freeColumn, holdBack, left, right, settle, startPending } from './pending';

/**
 * Reflects the Hermitian matrix in a's lower triangle to a real one with diagonal d and subdiagonal e. The reflectors
 * are left below the subdiagonal.
 */
export function reduceToTridiagonal<T>(n: i32, a: usize, d: usize, e: usize, taus: usize): void {
  startPending<T>(n);
  for (let j = 0; j < n; j++) {
    correctLine<T>(n - j, item<T>(left, j), item<T>(right, j), at<T>(a, n, j, j));
    put(d, j, load<f64>(at<T>(a, n, j, j)));
    const next = j + 1;
    const rest = n - next;
    if (rest === 0) break;
    const v = at<T>(a, n, next, j);
    const tau = makeReflector<T>(rest, v);
    store<T>(item<T>(taus, j), tau);
    put(e, j, realPart<T>(load<T>(v)));
    if (size<T>(tau) === 0) continue;

    // H^H a H = a - w v^H - v w^H.
    store<T>(v, fromReal<T>(1));
    const w = freeColumn<T>(left, next);
    clear<T>(rest, w);
    addHermitianProduct<T>(rest, at<T>(a, n, next, next), n, v, w);
    correctProduct<T>(rest, rest, item<T>(left, next), item<T>(right, next), v, w);
    scale<T>(rest, tau, w);
    addScaled<T>(rest, scaled<T>(times<T>(tau, dot<T>(rest, w, v)), -0.5), v, w);
    copy<T>(rest, v, freeColumn<T>(right, next));
    holdBack();
    copy<T>(rest, v, freeColumn<T>(left, next));
    copy<T>(rest, w, freeColumn<T>(right, next));
    if (holdBack()) settle<T>(n, n, a, next, true);
  }
  resetScratch(left);
}
