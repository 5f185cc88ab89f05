// Products of a matrix and a vector. Real columns go four at a time, so that each pass over the vector serves four.
import { at, conjugate, item, plus, scaled, times } from './scalar';
import { addScaled, dot, multiplyAdd, sumOfLanes } from './vectors';

/** y += alpha a x, for four real columns that are `step` bytes apart. */
// @noinline
function addFourColumns(m: i32, alpha: f64, a: usize, step: usize, x: usize, y: usize): void {
  const x0 = f64x2.splat(alpha * load<f64>(x));
  const x1 = f64x2.splat(alpha * load<f64>(x, 8));
  const x2 = f64x2.splat(alpha * load<f64>(x, 16));
  const x3 = f64x2.splat(alpha * load<f64>(x, 24));
  const a1 = a + step;
  const a2 = a1 + step;
  const a3 = a2 + step;
  const bytes = usize(m) << 3;
  let i: usize = 0;
  for (; i + 32 <= bytes; i += 32) {
    let upper = multiplyAdd(v128.load(a + i), x0, v128.load(y + i));
    let lower = multiplyAdd(v128.load(a + i, 16), x0, v128.load(y + i, 16));
    upper = multiplyAdd(v128.load(a1 + i), x1, upper);
    lower = multiplyAdd(v128.load(a1 + i, 16), x1, lower);
    upper = multiplyAdd(v128.load(a2 + i), x2, upper);
    lower = multiplyAdd(v128.load(a2 + i, 16), x2, lower);
    v128.store(y + i, multiplyAdd(v128.load(a3 + i), x3, upper));
    v128.store(y + i, multiplyAdd(v128.load(a3 + i, 16), x3, lower), 16);
  }
  for (; i < bytes; i += 8) {
    let sum = multiplyAdd(v128.load64_zero(a + i), x0, v128.load64_zero(y + i));
    sum = multiplyAdd(v128.load64_zero(a1 + i), x1, sum);
    sum = multiplyAdd(v128.load64_zero(a2 + i), x2, sum);
    store<f64>(y + i, f64x2.extract_lane(multiplyAdd(v128.load64_zero(a3 + i), x3, sum), 0));
  }
}

/** y += alpha a x, for a of m x n. It goes from the last column to the first, the reverse of `dotColumns`, whose last are still in the cache. */
export function addColumns<T>(m: i32, n: i32, alpha: f64, a: usize, stride: i32, x: usize, y: usize): void {
  let j = n;
  for (; !isVector<T>() && j >= 4; j -= 4) {
    addFourColumns(m, alpha, at<T>(a, stride, 0, j - 4), usize(stride) << 3, item<T>(x, j - 4), y);
  }
  for (; j > 0; j--) addScaled<T>(m, scaled<T>(load<T>(item<T>(x, j - 1)), alpha), at<T>(a, stride, 0, j - 1), y);
}

// @inline
function addLanes(y: usize, sums: v128): void {
  store<f64>(y, load<f64>(y) + sumOfLanes(sums));
}

/** y += a^T x, for four real columns that are `step` bytes apart. */
// @noinline
function dotFourColumns(m: i32, a: usize, step: usize, x: usize, y: usize): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  const a1 = a + step;
  const a2 = a1 + step;
  const a3 = a2 + step;
  const bytes = usize(m) << 3;
  let i: usize = 0;
  for (; i + 32 <= bytes; i += 32) {
    const upper = v128.load(x + i);
    const lower = v128.load(x + i, 16);
    s0 = f64x2.add(s0, multiplyAdd(v128.load(a + i), upper, f64x2.mul(v128.load(a + i, 16), lower)));
    s1 = f64x2.add(s1, multiplyAdd(v128.load(a1 + i), upper, f64x2.mul(v128.load(a1 + i, 16), lower)));
    s2 = f64x2.add(s2, multiplyAdd(v128.load(a2 + i), upper, f64x2.mul(v128.load(a2 + i, 16), lower)));
    s3 = f64x2.add(s3, multiplyAdd(v128.load(a3 + i), upper, f64x2.mul(v128.load(a3 + i, 16), lower)));
  }
  for (; i < bytes; i += 8) {
    const last = v128.load64_zero(x + i);
    s0 = multiplyAdd(v128.load64_zero(a + i), last, s0);
    s1 = multiplyAdd(v128.load64_zero(a1 + i), last, s1);
    s2 = multiplyAdd(v128.load64_zero(a2 + i), last, s2);
    s3 = multiplyAdd(v128.load64_zero(a3 + i), last, s3);
  }
  addLanes(y, s0);
  addLanes(y + 8, s1);
  addLanes(y + 16, s2);
  addLanes(y + 24, s3);
}

/** y += a^H x, for a of m x n. */
export function dotColumns<T>(m: i32, n: i32, a: usize, stride: i32, x: usize, y: usize): void {
  let j = 0;
  for (; !isVector<T>() && j + 4 <= n; j += 4) {
    dotFourColumns(m, at<T>(a, stride, 0, j), usize(stride) << 3, x, item<T>(y, j));
  }
  for (; j < n; j++) store<T>(item<T>(y, j), plus<T>(load<T>(item<T>(y, j)), dot<T>(m, at<T>(a, stride, 0, j), x)));
}

/** y += a x, for the Hermitian matrix in a's lower triangle. Four columns at a time stay in the cache for both their uses. */
// @noinline
export function addHermitianProduct<T>(n: i32, a: usize, stride: i32, x: usize, y: usize): void {
  for (let start = 0; start < n; start += 4) {
    const end = min(start + 4, n);
    for (let j = start; j < end; j++) {
      const own = load<T>(item<T>(x, j));
      let sum = plus<T>(load<T>(item<T>(y, j)), scaled<T>(own, load<f64>(at<T>(a, stride, j, j))));
      for (let i = j + 1; i < end; i++) {
        const entry = load<T>(at<T>(a, stride, i, j));
        sum = plus<T>(sum, times<T>(conjugate<T>(entry), load<T>(item<T>(x, i))));
        store<T>(item<T>(y, i), plus<T>(load<T>(item<T>(y, i)), times<T>(entry, own)));
      }
      store<T>(item<T>(y, j), sum);
    }
    if (end === n) break;
    const below = at<T>(a, stride, end, start);
    dotColumns<T>(n - end, 4, below, stride, item<T>(x, end), item<T>(y, start));
    addColumns<T>(n - end, 4, 1, below, stride, item<T>(x, start), item<T>(y, end));
  }
}
