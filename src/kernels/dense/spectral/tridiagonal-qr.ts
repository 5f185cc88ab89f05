// Implicit QR iteration with Wilkinson's shift, on a real symmetric matrix with diagonal d and subdiagonal e.
import { EPSILON, get, hypotenuse, item, put } from '../scalar';
import { cosine, findRotation, rotateColumns, sine } from '../vectors';

const MOST_SWEEPS_EACH: i32 = 30;

// @noinline
function sweep(first: i32, last: i32, d: usize, e: usize, z: usize, n: i32): void {
  const corner = get(d, last);
  const link = get(e, last - 1);
  const gap = (get(d, last - 1) - corner) / 2;
  const shift = corner - link * (link / (gap + copysign(hypotenuse(gap, link), gap)));
  let kept = get(d, first) - shift;
  let bulge = get(e, first);
  for (let i = first; i < last; i++) {
    const diagonal = item<f64>(d, i);
    const off = item<f64>(e, i);
    const r = findRotation(kept, bulge);
    rotateColumns(z, n, i);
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

/** Leaves the eigenvalues, unsorted, in d. The n x n matrix `z` takes the rotations, unless it is 0. */
export function diagonaliseTridiagonal(n: i32, d: usize, e: usize, z: usize): bool {
  let floor: f64 = 0;
  for (let i = 0; i < n - 1; i++) floor = max(floor, EPSILON * EPSILON * abs(get(e, i)));
  let sweepsLeft = MOST_SWEEPS_EACH * n;
  for (let last = n - 1; last > 0; ) {
    let first = last;
    for (; first > 0; first--) {
      const beside = abs(get(d, first - 1)) + abs(get(d, first));
      if (abs(get(e, first - 1)) <= max((EPSILON / 2) * beside, floor)) break;
    }
    if (first > 0) put(e, first - 1, 0);
    if (first === last) last--;
    else if (sweepsLeft-- === 0) return false;
    else sweep(first, last, d, e, z, n);
  }
  return true;
}
