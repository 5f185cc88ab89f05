// The Hermitian eigenproblem: reflect to a real tridiagonal matrix, then implicit QR with Wilkinson's shift.
import { formReflectors, makeReflector } from './reflectors';
import { at, conjugate, EPSILON, fromReal, hypotenuse, item, plus, realPart, scaled, times } from './scalar';
import { takeScratch } from './scratch';
import { addScaled, cosine, dot, findRotation, rotateColumns, scale, sine, sortWithColumns } from './vectors';

const MOST_SWEEPS_EACH: i32 = 30;

/** a = H^H a H on the lower triangle of order n, as a - v w^H - w v^H. Here v's leading 1 is stored. */
function reflectBothSides<T>(n: i32, v: usize, tau: T, a: usize, stride: i32, w: usize): void {
  memory.fill(w, 0, usize(n) * sizeof<T>());
  for (let j = 0; j < n; j++) {
    const below = at<T>(a, stride, j + 1, j);
    const own = load<T>(item<T>(v, j));
    const row = plus<T>(scaled<T>(own, load<f64>(at<T>(a, stride, j, j))), dot<T>(n - j - 1, below, item<T>(v, j + 1)));
    store<T>(item<T>(w, j), plus<T>(load<T>(item<T>(w, j)), row));
    addScaled<T>(n - j - 1, own, below, item<T>(w, j + 1));
  }
  scale<T>(n, tau, w);
  addScaled<T>(n, scaled<T>(times<T>(tau, dot<T>(n, w, v)), -0.5), v, w);
  for (let j = 0; j < n; j++) {
    const column = at<T>(a, stride, j, j);
    addScaled<T>(n - j, scaled<T>(conjugate<T>(load<T>(item<T>(w, j))), -1), item<T>(v, j), column);
    addScaled<T>(n - j, scaled<T>(conjugate<T>(load<T>(item<T>(v, j))), -1), item<T>(w, j), column);
  }
}

function sweep(first: i32, last: i32, d: usize, e: usize, z: usize, zDoubles: i32): void {
  const corner = load<f64>(item<f64>(d, last));
  const link = load<f64>(item<f64>(e, last - 1));
  const gap = (load<f64>(item<f64>(d, last - 1)) - corner) / 2;
  const shift = corner - link * (link / (gap + copysign(hypotenuse(gap, link), gap)));
  let kept = load<f64>(item<f64>(d, first)) - shift;
  let bulge = load<f64>(item<f64>(e, first));
  for (let i = first; i < last; i++) {
    const diagonal = item<f64>(d, i);
    const off = item<f64>(e, i);
    const r = findRotation(kept, bulge);
    rotateColumns(z, zDoubles, i);
    if (i > first) store<f64>(off - 8, r);
    const turn = sine * (load<f64>(diagonal, 8) - load<f64>(diagonal)) + 2 * cosine * load<f64>(off);
    store<f64>(diagonal, load<f64>(diagonal) + sine * turn);
    store<f64>(diagonal, load<f64>(diagonal, 8) - sine * turn, 8);
    kept = cosine * turn - load<f64>(off);
    store<f64>(off, kept);
    if (i + 1 < last) {
      bulge = sine * load<f64>(off, 8);
      store<f64>(off, cosine * load<f64>(off, 8), 8);
    }
  }
}

function diagonaliseTridiagonal(n: i32, d: usize, e: usize, z: usize, zDoubles: i32): bool {
  let floor: f64 = 0;
  for (let i = 0; i < n - 1; i++) floor = max(floor, EPSILON * EPSILON * abs(load<f64>(item<f64>(e, i))));
  let sweepsLeft = MOST_SWEEPS_EACH * n;
  for (let last = n - 1; last > 0; ) {
    let first = last;
    for (; first > 0; first--) {
      const beside = abs(load<f64>(item<f64>(d, first - 1))) + abs(load<f64>(item<f64>(d, first)));
      if (abs(load<f64>(item<f64>(e, first - 1))) <= max((EPSILON / 2) * beside, floor)) break;
    }
    if (first > 0) store<f64>(item<f64>(e, first - 1), 0);
    if (first === last) last--;
    else if (sweepsLeft-- === 0) return false;
    else sweep(first, last, d, e, z, zDoubles);
  }
  return true;
}

/** Reads a's lower triangle. `vectors` is n x n, or 0. Returns false if the iteration does not converge. */
export function decomposeHermitian<T>(n: i32, a: usize, values: usize, vectors: usize): bool {
  const links = takeScratch<f64>(n);
  const taus = takeScratch<T>(n);
  const w = takeScratch<T>(n);
  for (let j = 0; j < n; j++) {
    store<f64>(item<f64>(values, j), load<f64>(at<T>(a, n, j, j)));
    if (j === n - 1) break;
    const v = at<T>(a, n, j + 1, j);
    const tau = makeReflector<T>(n - j - 1, v);
    store<T>(item<T>(taus, j), tau);
    store<f64>(item<f64>(links, j), realPart<T>(load<T>(v)));
    store<T>(v, fromReal<T>(1));
    reflectBothSides<T>(n - j - 1, v, tau, at<T>(a, n, j + 1, j + 1), n, w);
  }
  if (vectors !== 0) formReflectors<T>(n, n, n - 1, 1, a, taus, vectors);
  const doubles = isVector<T>() ? 2 * n : n;
  if (!diagonaliseTridiagonal(n, values, links, vectors, doubles)) return false;
  sortWithColumns(n, values, 1, vectors, doubles, 0, 0);
  return true;
}
