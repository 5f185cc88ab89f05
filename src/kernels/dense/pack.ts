// Copies blocks of a product's operands into panels that a tile reads in order: four doubles for each step of depth.
// A complex product is packed as a real one of twice the height and depth, so one tile routine serves both.
// A panel at an edge repeats its last line, whose products are not used.
import { at, item, swapped } from './scalar';
import { TILE } from './tile';

/** The four lines' first lanes, and then their second ones. */
// @inline
function storeTwoSteps(to: usize, x0: v128, x1: v128, x2: v128, x3: v128): void {
  v128.store(to, v128.shuffle<f64>(x0, x1, 0, 2));
  v128.store(to, v128.shuffle<f64>(x2, x3, 0, 2), 16);
  v128.store(to, v128.shuffle<f64>(x0, x1, 1, 3), 32);
  v128.store(to, v128.shuffle<f64>(x2, x3, 1, 3), 48);
}

/** Real lines that lie `next` bytes apart, with `step` bytes between their elements. */
// @noinline
function packReal(lines: i32, depth: i32, alpha: f64, first: usize, next: usize, step: usize, panel: usize): void {
  const factor = f64x2.splat(alpha);
  const end = panel + (usize(depth) << 5);
  let to = panel;
  if (lines >= TILE && next === 8) {
    for (let from = first; to < end; to += 32, from += step) {
      v128.store(to, f64x2.mul(v128.load(from), factor));
      v128.store(to, f64x2.mul(v128.load(from, 16), factor), 16);
    }
    return;
  }
  const second = lines > 1 ? first + next : first;
  const third = lines > 2 ? second + next : second;
  const fourth = lines > 3 ? third + next : third;
  let done: usize = 0;
  for (; step === 8 && to + 64 <= end; to += 64, done += 16) {
    const x0 = f64x2.mul(v128.load(first + done), factor);
    const x1 = f64x2.mul(v128.load(second + done), factor);
    const x2 = f64x2.mul(v128.load(third + done), factor);
    const x3 = f64x2.mul(v128.load(fourth + done), factor);
    storeTwoSteps(to, x0, x1, x2, x3);
  }
  for (; to < end; to += 32, done += step) {
    v128.store(to, f64x2.mul(f64x2(load<f64>(first + done), load<f64>(second + done)), factor));
    v128.store(to, f64x2.mul(f64x2(load<f64>(third + done), load<f64>(fourth + done)), factor), 16);
  }
}

/** Two complex rows. Each element x is followed, one step deeper, by i x. */
// @noinline
function packComplexRows(depth: i32, conjugated: bool, first: usize, second: usize, step: usize, panel: usize): void {
  const signs = f64x2(1, conjugated ? -1 : 1);
  const turn = f64x2(-1, 1);
  for (let to = panel, done: usize = 0; to < panel + (usize(depth) << 6); to += 64, done += step) {
    const x0 = f64x2.mul(v128.load(first + done), signs);
    const x1 = f64x2.mul(v128.load(second + done), signs);
    v128.store(to, x0);
    v128.store(to, x1, 16);
    v128.store(to, f64x2.mul(swapped(x0), turn), 32);
    v128.store(to, f64x2.mul(swapped(x1), turn), 48);
  }
}

/** The conjugates of neighbouring complex rows, as columns: their real parts, and one step deeper, their imaginary ones. */
// @noinline
function packConjugates(lines: i32, depth: i32, alpha: f64, first: usize, step: usize, panel: usize): void {
  const factor = f64x2(alpha, -alpha);
  const second = item<v128>(first, min(lines - 1, 1));
  const third = item<v128>(first, min(lines - 1, 2));
  const fourth = item<v128>(first, min(lines - 1, 3));
  for (let to = panel, done: usize = 0; to < panel + (usize(depth) << 6); to += 64, done += step) {
    const x0 = f64x2.mul(v128.load(first + done), factor);
    const x1 = f64x2.mul(v128.load(second + done), factor);
    const x2 = f64x2.mul(v128.load(third + done), factor);
    const x3 = f64x2.mul(v128.load(fourth + done), factor);
    storeTwoSteps(to, x0, x1, x2, x3);
  }
}

/** The m x k block op(a). */
export function packLeft<T>(m: i32, k: i32, a: usize, stride: i32, adjoint: bool, to: usize): void {
  const column = usize(stride) * sizeof<T>();
  const next = adjoint ? column : sizeof<T>();
  const step = adjoint ? sizeof<T>() : column;
  const rows = isVector<T>() ? TILE / 2 : TILE;
  for (let i = 0; i < m; i += rows) {
    const first = a + usize(i) * next;
    const panel = item<T>(to, (i / rows) * TILE * k);
    if (isVector<T>()) packComplexRows(k, adjoint, first, i + 1 < m ? first + next : first, step, panel);
    else packReal(m - i, k, 1, first, next, step, panel);
  }
}

/** The k x n block alpha op(b). */
export function packRight<T>(k: i32, n: i32, alpha: f64, b: usize, stride: i32, adjoint: bool, to: usize): void {
  const column = usize(stride) * sizeof<T>();
  for (let j = 0; j < n; j += TILE) {
    const panel = item<T>(to, j * k);
    if (!adjoint) packReal(n - j, isVector<T>() ? 2 * k : k, alpha, at<T>(b, stride, 0, j), column, 8, panel);
    else if (isVector<T>()) packConjugates(n - j, k, alpha, item<T>(b, j), column, panel);
    else packReal(n - j, k, alpha, item<T>(b, j), 8, column, panel);
  }
}
