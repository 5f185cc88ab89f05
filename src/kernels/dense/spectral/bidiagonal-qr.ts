// Demmel and Kahan's QR iteration on a real upper bidiagonal matrix, with diagonal d and superdiagonal e.
import { EPSILON, get, hypotenuse, put } from '../scalar';
import { cosine, findRotation, rotateColumns, sine } from '../vectors';

const TOLERANCE: f64 = 8 * EPSILON;
const NEGLIGIBLE: f64 = 1e-300;

let d: usize = 0;
let e: usize = 0;
let left: usize = 0;
let right: usize = 0;
let order: i32 = 0;

/** The lesser singular value of the block's last 2 x 2, as the product of the two over the greater. */
function cornerValue(last: i32): f64 {
  const f = abs(get(d, last - 1));
  const h = abs(get(d, last));
  const greater = (hypotenuse(f + h, get(e, last - 1)) + hypotenuse(f - h, get(e, last - 1))) / 2;
  return (max(f, h) / greater) * min(f, h);
}

/** Subtracts nothing, so tiny singular values keep their relative accuracy. */
// @noinline
function sweepUnshifted(first: i32, last: i32): void {
  let rightCosine: f64 = 1;
  let leftCosine: f64 = 1;
  let leftSine: f64 = 0;
  for (let i = first; i < last; i++) {
    const r = findRotation(get(d, i) * rightCosine, get(e, i));
    rotateColumns(right, order, i);
    rightCosine = cosine;
    if (i > first) put(e, i - 1, leftSine * r);
    put(d, i, findRotation(leftCosine * r, get(d, i + 1) * sine));
    rotateColumns(left, order, i);
    leftCosine = cosine;
    leftSine = sine;
  }
  const corner = get(d, last) * rightCosine;
  put(d, last, corner * leftCosine);
  put(e, last - 1, corner * leftSine);
}

// @noinline
function sweepShifted(first: i32, last: i32, shift: f64): void {
  const top = get(d, first);
  let kept = (abs(top) - shift) * (copysign<f64>(1, top) + shift / top);
  let bulge = get(e, first);
  for (let i = first; i < last; i++) {
    const r = findRotation(kept, bulge);
    rotateColumns(right, order, i);
    if (i > first) put(e, i - 1, r);
    const above = cosine * get(e, i) - sine * get(d, i);
    const next = cosine * get(d, i + 1);
    put(d, i, findRotation(cosine * get(d, i) + sine * get(e, i), sine * get(d, i + 1)));
    rotateColumns(left, order, i);
    kept = cosine * above + sine * next;
    put(d, i + 1, cosine * next - sine * above);
    if (i + 1 < last) {
      bulge = sine * get(e, i + 1);
      put(e, i + 1, cosine * get(e, i + 1));
    }
  }
  put(e, last - 1, kept);
}

/** Splits the block where an element of e no longer matters, or else takes one sweep. */
// @noinline
function iterate(first: i32, last: i32): void {
  if (abs(get(e, last - 1)) <= TOLERANCE * abs(get(d, last))) {
    put(e, last - 1, 0);
    return;
  }
  // An estimate of the least singular value so far.
  let running = abs(get(d, first));
  let least = running;
  let most = running;
  for (let i = first; i < last; i++) {
    const off = abs(get(e, i));
    if (off <= TOLERANCE * running) {
      put(e, i, 0);
      return;
    }
    running = abs(get(d, i + 1)) * (running / (running + off));
    least = min(least, running);
    most = max(most, max(off, abs(get(d, i + 1))));
  }
  const shift = least * 100 * f64(last - first + 1) <= most ? 0 : cornerValue(last);
  if (shift <= 1e-8 * abs(get(d, first))) sweepUnshifted(first, last);
  else sweepShifted(first, last, shift);
}

/** Leaves the singular values, signed and unsorted, in `diagonal`. The n x n `u` and `v` take the rotations, unless they are 0. */
export function diagonaliseBidiagonal(n: i32, diagonal: usize, above: usize, u: usize, v: usize): bool {
  d = diagonal;
  e = above;
  left = u;
  right = v;
  order = n;
  let stepsLeft = 30 * i64(n + 10) * i64(n + 10);
  for (let last = n - 1; last > 0; ) {
    let first = last;
    while (first > 0 && abs(get(e, first - 1)) > NEGLIGIBLE) first--;
    if (first === last) last--;
    else iterate(first, last);
    stepsLeft -= max(last - first, 0);
    if (stepsLeft < 0) return false;
  }
  return true;
}
