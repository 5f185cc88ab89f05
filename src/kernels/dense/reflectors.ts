// Householder reflectors H = I - tau v v^H. The first element of v is 1, and its place holds something else.
import { addColumns } from './matrix-vector';
import { multiply } from './multiply';
import {
  at,
  conjugate,
  fromReal,
  hypotenuse,
  imaginaryPart,
  item,
  minus,
  over,
  plus,
  realPart,
  scaled,
  shrunk,
  size,
  times,
} from './scalar';
import { resetScratch, takeScratch } from './scratch';
import { addScaled, clear, dot, LIFT, length, scale, setIdentity } from './vectors';

/** With fewer columns, building a block's triangle costs more than it saves. */
const LEAST_BLOCKED_COLUMNS: i32 = 24;

/** How many reflectors are applied at once. A complex one is as deep in a product as two real ones. */
// @inline
export function blockOf<T>(): i32 {
  return isVector<T>() ? 16 : 32;
}

/** Finds H with H^H x = (beta, 0, ...), beta real. Leaves beta and the rest of v in x, and returns tau. */
export function makeReflector<T>(n: i32, x: usize): T {
  const first = load<T>(x);
  const rest = length<T>(n - 1, item<T>(x, 1));
  if (rest === 0 && imaginaryPart<T>(first) === 0) return fromReal<T>(0);
  const whole = hypotenuse(hypotenuse(realPart<T>(first), imaginaryPart<T>(first)), rest);
  if (whole < 1e-290) {
    // Subnormal numbers have too few bits to give a unitary H.
    scale<T>(n, fromReal<T>(LIFT), x);
    const tau = makeReflector<T>(n, x);
    store<T>(x, shrunk<T>(load<T>(x), LIFT));
    return tau;
  }
  const beta = -copysign(whole, realPart<T>(first));
  const gap = minus<T>(first, fromReal<T>(beta));
  scale<T>(n - 1, over<T>(fromReal<T>(1), gap), item<T>(x, 1));
  store<T>(x, fromReal<T>(beta));
  return shrunk<T>(gap, -beta);
}

/** c = H c, for c of m x n. Pass the conjugate of tau for H^H. */
// @noinline
export function reflectLeft<T>(m: i32, n: i32, v: usize, tau: T, c: usize, stride: i32): void {
  if (size<T>(tau) === 0) return;
  for (let j = 0; j < n; j++) {
    const column = at<T>(c, stride, 0, j);
    const weight = scaled<T>(
      times<T>(tau, plus<T>(load<T>(column), dot<T>(m - 1, item<T>(v, 1), item<T>(column, 1)))),
      -1,
    );
    store<T>(column, plus<T>(load<T>(column), weight));
    addScaled<T>(m - 1, weight, item<T>(v, 1), item<T>(column, 1));
  }
}

/** c = c H, for c of m x n. */
// @noinline
export function reflectRight<T>(m: i32, n: i32, v: usize, tau: T, c: usize, stride: i32): void {
  if (size<T>(tau) === 0) return;
  const product = takeScratch<T>(m);
  memory.copy(product, c, usize(m) * sizeof<T>());
  addColumns<T>(m, n - 1, 1, at<T>(c, stride, 0, 1), stride, item<T>(v, 1), product);
  for (let j = 0; j < n; j++) {
    const weight = j === 0 ? tau : times<T>(tau, conjugate<T>(load<T>(item<T>(v, j))));
    addScaled<T>(m, scaled<T>(weight, -1), product, at<T>(c, stride, 0, j));
  }
  resetScratch(product);
}

/** Applies a block of k reflectors at once, as I - V T V^H (Schreiber and Van Loan). */
function reflectBlock<T>(
  m: i32,
  n: i32,
  k: i32,
  a: usize,
  aStride: i32,
  taus: usize,
  adjoint: bool,
  c: usize,
  cStride: i32,
): void {
  const v = takeScratch<T>(m * k);
  const t = takeScratch<T>(k * k);
  const products = takeScratch<T>(k * n);
  const weights = takeScratch<T>(k * n);
  setIdentity<T>(m, k, v);
  memory.fill(t, 0, item<T>(weights, k * n) - t);
  for (let j = 0; j < k; j++)
    memory.copy(at<T>(v, m, j + 1, j), at<T>(a, aStride, j + 1, j), usize(m - j - 1) * sizeof<T>());
  const overlaps = takeScratch<T>(k * k);
  clear<T>(k * k, overlaps);
  multiply<T>(k, k, m, 1, v, m, true, v, m, false, overlaps, k);
  for (let j = 0; j < k; j++) {
    const tau = load<T>(item<T>(taus, j));
    addColumns<T>(j, j, 1, t, k, at<T>(overlaps, k, 0, j), at<T>(t, k, 0, j));
    scale<T>(j, scaled<T>(tau, -1), at<T>(t, k, 0, j));
    store<T>(at<T>(t, k, j, j), tau);
  }
  multiply<T>(k, n, m, 1, v, m, true, c, cStride, false, products, k);
  multiply<T>(k, n, k, 1, t, k, adjoint, products, k, false, weights, k);
  multiply<T>(m, n, k, -1, v, m, false, weights, k, false, c, cStride);
  resetScratch(v);
}

/** c = Q c or Q^H c, for c of m x n, where Q is the product of the k reflectors below a's diagonal. */
export function applyReflectors<T>(
  m: i32,
  n: i32,
  k: i32,
  a: usize,
  aStride: i32,
  taus: usize,
  adjoint: bool,
  c: usize,
  cStride: i32,
): void {
  const width = n < LEAST_BLOCKED_COLUMNS || k < 8 ? 1 : blockOf<T>();
  const blocks = (k + width - 1) / width;
  for (let turn = 0; turn < blocks; turn++) {
    const j = (adjoint ? turn : blocks - 1 - turn) * width;
    const v = at<T>(a, aStride, j, j);
    const tau = load<T>(item<T>(taus, j));
    if (width === 1) reflectLeft<T>(m - j, n, v, adjoint ? conjugate<T>(tau) : tau, item<T>(c, j), cStride);
    else reflectBlock<T>(m - j, n, min(width, k - j), v, aStride, item<T>(taus, j), adjoint, item<T>(c, j), cStride);
  }
}

/** Writes the first n columns of the m x m product of k reflectors, which start `offset` rows below a's diagonal. */
export function formReflectors<T>(m: i32, n: i32, k: i32, offset: i32, a: usize, taus: usize, q: usize): void {
  setIdentity<T>(m, n, q);
  // Going backwards, each block meets only the corner that later ones have filled.
  for (let j = (k - 1) & -blockOf<T>(); j >= 0; j -= blockOf<T>()) {
    const row = j + offset;
    applyReflectors<T>(
      m - row,
      n - row,
      min(blockOf<T>(), k - j),
      at<T>(a, m, row, j),
      m,
      item<T>(taus, j),
      false,
      at<T>(q, m, row, row),
      m,
    );
  }
}
