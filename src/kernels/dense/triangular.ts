// Triangular products, solves and inverses, split in halves so that nearly all the work is in `multiply`.
import { atOp, half, multiply } from './multiply';
import { at, fromReal, item, loadAs, minus, over, plus, times } from './scalar';
import { scale } from './vectors';

// Flags that say what to do with a triangle, as in the host's `embedded-backend.ts`.
export const UPPER: i32 = 1;
export const UNIT: i32 = 2;
export const ADJOINT: i32 = 4;
export const RIGHT: i32 = 8;
export const SOLVE: i32 = 16;

const SUBSTITUTED_ORDER: i32 = 8;

/** `forward` says that op(t) is lower. A product goes the other way from a solve, so that it reads only old values. */
function substitute<T>(
  flags: i32,
  forward: bool,
  n: i32,
  t: usize,
  tStride: i32,
  count: i32,
  b: usize,
  bStride: i32,
): void {
  const adjoint = (flags & ADJOINT) !== 0;
  const solve = (flags & SOLVE) !== 0;
  const step = usize(adjoint ? 1 : tStride) * sizeof<T>();
  for (let turn = 0; turn < n; turn++) {
    const i = forward === solve ? turn : n - 1 - turn;
    const from = forward ? 0 : i + 1;
    const to = forward ? i : n;
    const row = atOp<T>(t, tStride, adjoint, i, from);
    const diagonal = loadAs<T>(at<T>(t, tStride, i, i), adjoint);
    for (let j = 0; j < count; j++) {
      const x = at<T>(b, bStride, 0, j);
      let sum = fromReal<T>(0);
      for (let l = from, entry = row; l < to; l++, entry += step) {
        sum = plus<T>(sum, times<T>(loadAs<T>(entry, adjoint), load<T>(item<T>(x, l))));
      }
      let own = load<T>(item<T>(x, i));
      if (solve) own = minus<T>(own, sum);
      if (!(flags & UNIT)) own = solve ? over<T>(own, diagonal) : times<T>(diagonal, own);
      store<T>(item<T>(x, i), solve ? own : plus<T>(own, sum));
    }
  }
}

/** b = op(t) b or b op(t), or the same with op(t)'s inverse. `t` has order n, and `count` is b's other dimension. */
export function applyTriangle<T>(flags: i32, n: i32, t: usize, tStride: i32, count: i32, b: usize, bStride: i32): void {
  const adjoint = (flags & ADJOINT) !== 0;
  const right = (flags & RIGHT) !== 0;
  const solve = (flags & SOLVE) !== 0;
  const forward = (((flags & UPPER) !== 0) !== adjoint) === right;
  if (!right && n <= SUBSTITUTED_ORDER) {
    substitute<T>(flags, forward, n, t, tStride, count, b, bStride);
    return;
  }
  if (n === 1) {
    const diagonal = loadAs<T>(t, adjoint);
    for (let i = 0; i < count && !(flags & UNIT); i++) {
      const value = load<T>(item<T>(b, i));
      store<T>(item<T>(b, i), solve ? over<T>(value, diagonal) : times<T>(diagonal, value));
    }
    return;
  }
  // One half of b feeds the other.
  const source = forward ? 0 : half(n);
  const target = forward ? half(n) : 0;
  const sourceOrder = forward ? half(n) : n - half(n);
  const targetOrder = n - sourceOrder;
  const bSource = atOp<T>(b, bStride, right, source, 0);
  const bTarget = atOp<T>(b, bStride, right, target, 0);
  if (solve) applyTriangle<T>(flags, sourceOrder, at<T>(t, tStride, source, source), tStride, count, bSource, bStride);
  else applyTriangle<T>(flags, targetOrder, at<T>(t, tStride, target, target), tStride, count, bTarget, bStride);
  const sign: f64 = solve ? -1 : 1;
  if (right) {
    const link = atOp<T>(t, tStride, adjoint, source, target);
    multiply<T>(
      count,
      targetOrder,
      sourceOrder,
      sign,
      bSource,
      bStride,
      false,
      link,
      tStride,
      adjoint,
      bTarget,
      bStride,
    );
  } else {
    const link = atOp<T>(t, tStride, adjoint, target, source);
    multiply<T>(
      targetOrder,
      count,
      sourceOrder,
      sign,
      link,
      tStride,
      adjoint,
      bSource,
      bStride,
      false,
      bTarget,
      bStride,
    );
  }
  if (solve) applyTriangle<T>(flags, targetOrder, at<T>(t, tStride, target, target), tStride, count, bTarget, bStride);
  else applyTriangle<T>(flags, sourceOrder, at<T>(t, tStride, source, source), tStride, count, bSource, bStride);
}

/** Inverts an upper triangle in place. */
export function invertUpper<T>(n: i32, t: usize, stride: i32): void {
  if (n === 1) {
    store<T>(t, over<T>(fromReal<T>(1), load<T>(t)));
    return;
  }
  const first = half(n);
  const corner = at<T>(t, stride, 0, first);
  const last = at<T>(t, stride, first, first);
  invertUpper<T>(first, t, stride);
  applyTriangle<T>(UPPER, first, t, stride, n - first, corner, stride);
  applyTriangle<T>(UPPER | RIGHT | SOLVE, n - first, last, stride, first, corner, stride);
  for (let j = 0; j < n - first; j++) scale<T>(first, fromReal<T>(-1), at<T>(corner, stride, 0, j));
  invertUpper<T>(n - first, last, stride);
}
