import { at, fromReal, get, hypotenuse, imaginaryPart, item, realPart, swapped, times } from './scalar';

/** 2^600, which lifts subnormal numbers to where they have all their bits. */
export const LIFT: f64 = 4.149515568880993e180;

/** a b + c, in one step and with one rounding where the engine and the processor can. */
// @inline
export function multiplyAdd(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f64x2.relaxed_madd(a, b, c);
  else return f64x2.add(f64x2.mul(a, b), c);
}

/** y += alpha x. */
// @inline
export function addScaled<T>(n: i32, alpha: T, x: usize, y: usize): void {
  const bytes = usize(n) * sizeof<T>();
  const re = f64x2.splat(realPart<T>(alpha));
  const im = f64x2(-imaginaryPart<T>(alpha), imaginaryPart<T>(alpha));
  let done: usize = 0;
  // V8 moves the factors' computation into any loop that might not run.
  if (bytes >= 16) {
    do {
      const value = v128.load(x + done);
      let term = f64x2.mul(value, re);
      if (isVector<T>()) term = f64x2.add(term, f64x2.mul(swapped(value), im));
      v128.store(y + done, f64x2.add(v128.load(y + done), term));
      done += 16;
    } while (done + 16 <= bytes);
  }
  if (done < bytes) store<f64>(y + done, load<f64>(y + done) + realPart<T>(alpha) * load<f64>(x + done));
}

// @inline
export function sumOfLanes(x: v128): f64 {
  return f64x2.extract_lane(x, 0) + f64x2.extract_lane(x, 1);
}

/** The sum of products conj(x) y, from those of x's lanes with y's, `straight` and `crossed`. */
// @inline
export function complexSum(straight: v128, crossed: v128): v128 {
  return f64x2(sumOfLanes(straight), f64x2.extract_lane(crossed, 0) - f64x2.extract_lane(crossed, 1));
}

/** x^H y. */
// @inline
export function dot<T>(n: i32, x: usize, y: usize): T {
  const bytes = usize(n) * sizeof<T>();
  let first = f64x2.splat(0);
  let second = first;
  let done: usize = 0;
  if (isVector<T>()) {
    for (; done < bytes; done += 16) {
      first = f64x2.add(first, f64x2.mul(v128.load(x + done), v128.load(y + done)));
      second = f64x2.add(second, f64x2.mul(v128.load(x + done), swapped(v128.load(y + done))));
    }
    return complexSum(first, second);
  } else {
    for (; done + 32 <= bytes; done += 32) {
      first = f64x2.add(first, f64x2.mul(v128.load(x + done), v128.load(y + done)));
      second = f64x2.add(second, f64x2.mul(v128.load(x + done, 16), v128.load(y + done, 16)));
    }
    let sum = sumOfLanes(f64x2.add(first, second));
    for (; done < bytes; done += 8) sum += load<f64>(x + done) * load<f64>(y + done);
    return sum;
  }
}

export function copy<T>(n: i32, from: usize, to: usize): void {
  memory.copy(to, from, usize(n) * sizeof<T>());
}

export function clear<T>(n: i32, x: usize): void {
  memory.fill(x, 0, usize(n) * sizeof<T>());
}

export function scale<T>(n: i32, alpha: T, x: usize): void {
  const factor = f64x2.splat(realPart<T>(alpha));
  let i = 0;
  for (; !isVector<T>() && i + 2 <= n; i += 2) v128.store(item<T>(x, i), f64x2.mul(v128.load(item<T>(x, i)), factor));
  for (; i < n; i++) store<T>(item<T>(x, i), times<T>(alpha, load<T>(item<T>(x, i))));
}

/** The 2-norm, even where the squares underflow. */
export function length<T>(n: i32, x: usize): f64 {
  const doubles = isVector<T>() ? 2 * n : n;
  const square = dot<f64>(doubles, x, x);
  if (square > 1e-280 && square < 1e300) return sqrt(square);
  let most: f64 = 0;
  for (let i = 0; i < doubles; i++) most = max(most, abs(load<f64>(item<f64>(x, i))));
  let sum: f64 = 0;
  for (let i = 0; i < doubles && most > 0; i++) {
    const share = load<f64>(item<f64>(x, i)) / most;
    sum += share * share;
  }
  return most * sqrt(sum);
}

/** Swaps `n` elements that lie `step` elements apart. */
export function swap<T>(n: i32, x: usize, y: usize, step: i32): void {
  for (let i = 0; i < n; i++) {
    const value = load<T>(item<T>(x, i * step));
    store<T>(item<T>(x, i * step), load<T>(item<T>(y, i * step)));
    store<T>(item<T>(y, i * step), value);
  }
}

export function setIdentity<T>(m: i32, n: i32, a: usize): void {
  memory.fill(a, 0, usize(m) * usize(n) * sizeof<T>());
  for (let i = 0; i < min(m, n); i++) store<T>(at<T>(a, m, i, i), fromReal<T>(1));
}

// @noinline
function widen<T>(n: i32, from: usize, to: usize): void {
  for (let i = n - 1; i >= 0; i--) store<T>(item<T>(to, i), fromReal<T>(get(from, i)));
}

/** Makes the real n x n matrix at `a` the corner of one of type T, `rows` x `columns`, that goes on as the identity. */
export function embed<T>(n: i32, rows: i32, columns: i32, a: usize): void {
  if (!isVector<T>() && rows === n) return;
  for (let j = columns - 1; j >= 0; j--) {
    const filled = j < n ? n : 0;
    widen<T>(filled, at<f64>(a, n, 0, j), at<T>(a, rows, 0, j));
    clear<T>(rows - filled, at<T>(a, rows, filled, j));
    if (j >= n) store<T>(at<T>(a, rows, j, j), fromReal<T>(1));
  }
}

// The rotation last made by `findRotation`.
export let cosine: f64 = 1;
export let sine: f64 = 0;

/** Finds the rotation that takes (x, y) to (r, 0), and returns r. */
// @inline
export function findRotation(x: f64, y: f64): f64 {
  const square = x * x + y * y;
  if (!(square > 1e-290 && square < 1e290)) return findRotationSafely(x, y);
  const r = sqrt(square);
  cosine = x / r;
  sine = y / r;
  return r;
}

function findRotationSafely(x: f64, y: f64): f64 {
  // Subnormal numbers have too few bits to give a rotation of unit length.
  const lift = abs(x) + abs(y) < 1e-290 ? LIFT : 1;
  const r = hypotenuse(x * lift, y * lift);
  cosine = r === 0 ? 1 : (x * lift) / r;
  sine = r === 0 ? 0 : (y * lift) / r;
  return lift === 1 ? r : r / lift;
}

/** (x, y) becomes (c x + s y, c y - s x). */
// @inline
export function rotateDoubles(count: i32, x: usize, y: usize, c: f64, s: f64): void {
  const bytes = usize(count) << 3;
  const cs = f64x2.splat(c);
  const ss = f64x2.splat(s);
  let i: usize = 0;
  for (; i + 16 <= bytes; i += 16) {
    const left = v128.load(x + i);
    const right = v128.load(y + i);
    v128.store(x + i, multiplyAdd(cs, left, f64x2.mul(ss, right)));
    v128.store(y + i, f64x2.sub(f64x2.mul(cs, right), f64x2.mul(ss, left)));
  }
  if (i < bytes) {
    const left = load<f64>(x + i);
    store<f64>(x + i, c * left + s * load<f64>(y + i));
    store<f64>(y + i, c * load<f64>(y + i) - s * left);
  }
}

/** Applies the rotation last found to columns `j` and `j + 1` of a real n x n matrix. Nothing, if `a` is 0. */
// @inline
export function rotateColumns(a: usize, n: i32, j: i32): void {
  if (a !== 0) rotateDoubles(n, at<f64>(a, n, 0, j), at<f64>(a, n, 0, j + 1), cosine, sine);
}

// @noinline
function findFirst(n: i32, values: usize, sign: f64): i32 {
  let best = 0;
  let least = sign * get(values, 0);
  for (let j = 1; j < n; j++) {
    if (sign * get(values, j) >= least) continue;
    best = j;
    least = sign * get(values, j);
  }
  return best;
}

/** Sorts `values`, and with them the columns of the n x n `a` and `b`, which may be 0. A `sign` of -1 descends. */
export function sortWithColumns(n: i32, values: usize, sign: f64, a: usize, b: usize): void {
  for (let i = 0; i < n; i++) {
    const best = i + findFirst(n - i, item<f64>(values, i), sign);
    if (best === i) continue;
    swap<f64>(1, item<f64>(values, i), item<f64>(values, best), 1);
    if (a !== 0) swap<f64>(n, at<f64>(a, n, 0, i), at<f64>(a, n, 0, best), 1);
    if (b !== 0) swap<f64>(n, at<f64>(b, n, 0, i), at<f64>(b, n, 0, best), 1);
  }
}
