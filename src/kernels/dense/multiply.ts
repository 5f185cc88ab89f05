// c += alpha op(a) op(b), by Goto's scheme: pack blocks that fit the caches, then multiply them tile by tile.
import { addColumns } from './matrix-vector';
import { packLeft, packRight } from './pack';
import { at, fromReal, item, loadAs, plus, scaled, times } from './scalar';
import { addTile, TILE } from './tile';
import { addScaled, dot } from './vectors';

// In doubles. A panel of b stays in the first-level cache, and the packed block of a in the second.
const DEPTH: i32 = 256;
const HEIGHT: i32 = 128;
const WIDTH: i32 = 512;
const EDGE = memory.data(TILE * TILE * 8, 16);

let packed: usize = 0;

/** The host keeps room there for (HEIGHT + WIDTH) * DEPTH doubles. */
export function packAt(address: usize): void {
  packed = address;
}

/** The address of element (i, j) of a, or of its adjoint. */
// @inline
export function atOp<T>(a: usize, stride: i32, adjoint: bool, i: i32, j: i32): usize {
  return adjoint ? at<T>(a, stride, j, i) : at<T>(a, stride, i, j);
}

/** All in doubles. */
// @noinline
function multiplyPacked(m: i32, n: i32, k: i32, left: usize, right: usize, c: usize, stride: i32): void {
  for (let j = 0; j < n; j += TILE) {
    for (let i = 0; i < m; i += TILE) {
      const whole = i + TILE <= m && j + TILE <= n;
      if (!whole) memory.fill(EDGE, 0, TILE * TILE * 8);
      const target = whole ? at<f64>(c, stride, i, j) : EDGE;
      addTile(k, item<f64>(left, i * k), item<f64>(right, j * k), target, usize(whole ? stride : TILE) << 3);
      for (let column = 0; !whole && column < min(TILE, n - j); column++) {
        addScaled<f64>(min(TILE, m - i), 1, at<f64>(EDGE, TILE, 0, column), at<f64>(c, stride, i, j + column));
      }
    }
  }
}

/** For products too thin to repay packing. */
function multiplyDirectly<T>(
  m: i32,
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  aStride: i32,
  aAdjoint: bool,
  b: usize,
  bStride: i32,
  bAdjoint: bool,
  c: usize,
  cStride: i32,
): void {
  for (let j = 0; j < n; j++) {
    if (!aAdjoint && !bAdjoint) {
      addColumns<T>(m, k, alpha, a, aStride, at<T>(b, bStride, 0, j), at<T>(c, cStride, 0, j));
      continue;
    }
    if (!aAdjoint) {
      for (let l = 0; l < k; l++) {
        const factor = scaled<T>(loadAs<T>(at<T>(b, bStride, j, l), true), alpha);
        addScaled<T>(m, factor, at<T>(a, aStride, 0, l), at<T>(c, cStride, 0, j));
      }
      continue;
    }
    for (let i = 0; i < m; i++) {
      let sum = bAdjoint ? fromReal<T>(0) : dot<T>(k, at<T>(a, aStride, 0, i), at<T>(b, bStride, 0, j));
      for (let l = 0; bAdjoint && l < k; l++) {
        sum = plus<T>(
          sum,
          times<T>(loadAs<T>(at<T>(a, aStride, l, i), true), loadAs<T>(at<T>(b, bStride, j, l), true)),
        );
      }
      store<T>(at<T>(c, cStride, i, j), plus<T>(load<T>(at<T>(c, cStride, i, j)), scaled<T>(sum, alpha)));
    }
  }
}

/** `c` is m x n, and k is the inner dimension. */
export function multiply<T>(
  m: i32,
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  aStride: i32,
  aAdjoint: bool,
  b: usize,
  bStride: i32,
  bAdjoint: bool,
  c: usize,
  cStride: i32,
): void {
  if (n < 3 || k < 3 || max(m, max(n, k)) <= 8) {
    multiplyDirectly<T>(m, n, k, alpha, a, aStride, aAdjoint, b, bStride, bAdjoint, c, cStride);
    return;
  }
  const parts = isVector<T>() ? 2 : 1;
  const right = item<f64>(packed, HEIGHT * DEPTH);
  for (let j = 0; j < n; j += WIDTH) {
    const width = min(WIDTH, n - j);
    for (let l = 0; l < k; l += DEPTH / parts) {
      const depth = min(DEPTH / parts, k - l);
      packRight<T>(depth, width, alpha, atOp<T>(b, bStride, bAdjoint, l, j), bStride, bAdjoint, right);
      for (let i = 0; i < m; i += HEIGHT / parts) {
        const height = min(HEIGHT / parts, m - i);
        packLeft<T>(height, depth, atOp<T>(a, aStride, aAdjoint, i, l), aStride, aAdjoint, packed);
        multiplyPacked(height * parts, width, depth * parts, packed, right, at<T>(c, cStride, i, j), cStride * parts);
      }
    }
  }
}

/** The first part of a split, rounded to whole tiles where it is large enough. */
// @inline
export function half(n: i32): i32 {
  return n >= 2 * TILE ? (n >> 1) & -TILE : n >> 1;
}

/** Blocks on the diagonal up to this order are computed whole. */
const WHOLE_BLOCK: i32 = 32;

/** The upper triangle of the n x n matrix c += alpha op(a) op(a)^H. Some of the lower is spoiled. */
export function gram<T>(
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  stride: i32,
  adjoint: bool,
  c: usize,
  cStride: i32,
): void {
  if (n <= WHOLE_BLOCK) {
    multiply<T>(n, n, k, alpha, a, stride, adjoint, a, stride, !adjoint, c, cStride);
    return;
  }
  const first = half(n);
  const rest = atOp<T>(a, stride, adjoint, first, 0);
  gram<T>(first, k, alpha, a, stride, adjoint, c, cStride);
  multiply<T>(
    first,
    n - first,
    k,
    alpha,
    a,
    stride,
    adjoint,
    rest,
    stride,
    !adjoint,
    at<T>(c, cStride, 0, first),
    cStride,
  );
  gram<T>(n - first, k, alpha, rest, stride, adjoint, at<T>(c, cStride, first, first), cStride);
}
