// Products of a matrix and a vector. Columns go four at a time, so that each pass over the vector serves four.
import { at, conjugate, item, plus, scaled, swapped, times } from './scalar';
import { addScaled, complexSum, dot, multiplyAdd, sumOfLanes } from './vectors';

export const COLUMN_GROUP: i32 = 4;

/** y += alpha a x, for four real columns that are `step` bytes apart. */
// @noinline
function addRealColumns(m: i32, alpha: f64, a: usize, step: usize, x: usize, y: usize): void {
  const x0 = f64x2.splat(alpha * load<f64>(x));
  const x1 = f64x2.splat(alpha * load<f64>(x, 8));
  const x2 = f64x2.splat(alpha * load<f64>(x, 16));
  const x3 = f64x2.splat(alpha * load<f64>(x, 24));
  const a1 = a + step;
  const a2 = a1 + step;
  const a3 = a2 + step;
  const bytes = usize(m) << 3;
  let i: usize = 0;
  for (const end = bytes & ~31; i < end; i += 32) {
    let upper = multiplyAdd(v128.load(a + i), x0, v128.load(y + i));
    let lower = multiplyAdd(v128.load(a + i, 16), x0, v128.load(y + i, 16));
    upper = multiplyAdd(v128.load(a1 + i), x1, upper);
    lower = multiplyAdd(v128.load(a1 + i, 16), x1, lower);
    upper = multiplyAdd(v128.load(a2 + i), x2, upper);
    lower = multiplyAdd(v128.load(a2 + i, 16), x2, lower);
    upper = multiplyAdd(v128.load(a3 + i), x3, upper);
    lower = multiplyAdd(v128.load(a3 + i, 16), x3, lower);
    v128.store(y + i, upper);
    v128.store(y + i, lower, 16);
  }
  for (; i < bytes; i += 8) {
    let sum = multiplyAdd(v128.load64_zero(a + i), x0, v128.load64_zero(y + i));
    sum = multiplyAdd(v128.load64_zero(a1 + i), x1, sum);
    sum = multiplyAdd(v128.load64_zero(a2 + i), x2, sum);
    store<f64>(y + i, f64x2.extract_lane(multiplyAdd(v128.load64_zero(a3 + i), x3, sum), 0));
  }
}

/** The same for complex ones, with m > 0. The products with x's imaginary parts are summed, and then turned once. */
// @noinline
function addComplexColumns(m: i32, alpha: f64, a: usize, step: usize, x: usize, y: usize): void {
  const straight = f64x2.splat(alpha);
  const crossed = f64x2(alpha, -alpha);
  const re0 = f64x2.mul(v128.load64_splat(x), straight);
  const im0 = f64x2.mul(v128.load64_splat(x, 8), crossed);
  const re1 = f64x2.mul(v128.load64_splat(x, 16), straight);
  const im1 = f64x2.mul(v128.load64_splat(x, 24), crossed);
  const re2 = f64x2.mul(v128.load64_splat(x, 32), straight);
  const im2 = f64x2.mul(v128.load64_splat(x, 40), crossed);
  const re3 = f64x2.mul(v128.load64_splat(x, 48), straight);
  const im3 = f64x2.mul(v128.load64_splat(x, 56), crossed);
  const a1 = a + step;
  const a2 = a1 + step;
  const a3 = a2 + step;
  let i: usize = 0;
  // V8 moves the factors' computation into any loop that might not run.
  do {
    const e0 = v128.load(a + i);
    const e1 = v128.load(a1 + i);
    const e2 = v128.load(a2 + i);
    const e3 = v128.load(a3 + i);
    const re = multiplyAdd(e3, re3, multiplyAdd(e2, re2, multiplyAdd(e1, re1, multiplyAdd(e0, re0, v128.load(y + i)))));
    const im = multiplyAdd(e3, im3, multiplyAdd(e2, im2, multiplyAdd(e1, im1, f64x2.mul(e0, im0))));
    v128.store(y + i, f64x2.add(re, swapped(im)));
    i += 16;
  } while (i < usize(m) << 4);
}

/** y += alpha a x, for a of m x n. */
export function addColumns<T>(m: i32, n: i32, alpha: f64, a: usize, stride: i32, x: usize, y: usize): void {
  if (m === 0) return;
  const step = usize(stride) * sizeof<T>();
  let j = 0;
  for (; j + COLUMN_GROUP <= n; j += COLUMN_GROUP) {
    if (isVector<T>()) addComplexColumns(m, alpha, at<T>(a, stride, 0, j), step, item<T>(x, j), y);
    else addRealColumns(m, alpha, at<T>(a, stride, 0, j), step, item<T>(x, j), y);
  }
  for (; j < n; j++) addScaled<T>(m, scaled<T>(load<T>(item<T>(x, j)), alpha), at<T>(a, stride, 0, j), y);
}

// @inline
function addTo<T>(y: usize, j: i32, term: T): void {
  store<T>(item<T>(y, j), plus<T>(load<T>(item<T>(y, j)), term));
}

// @inline
function addPairOfProducts(a: usize, upper: v128, lower: v128, sums: v128): v128 {
  return f64x2.add(sums, multiplyAdd(v128.load(a), upper, f64x2.mul(v128.load(a, 16), lower)));
}

/** y += a^T x, for four real columns that are `step` bytes apart. */
// @noinline
function dotRealColumns(m: i32, a: usize, step: usize, x: usize, y: usize): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  const a1 = a + step;
  const a2 = a1 + step;
  const a3 = a2 + step;
  const bytes = usize(m) << 3;
  let i: usize = 0;
  for (const end = bytes & ~31; i < end; i += 32) {
    const upper = v128.load(x + i);
    const lower = v128.load(x + i, 16);
    s0 = addPairOfProducts(a + i, upper, lower, s0);
    s1 = addPairOfProducts(a1 + i, upper, lower, s1);
    s2 = addPairOfProducts(a2 + i, upper, lower, s2);
    s3 = addPairOfProducts(a3 + i, upper, lower, s3);
  }
  for (; i < bytes; i += 8) {
    const last = v128.load64_zero(x + i);
    s0 = multiplyAdd(v128.load64_zero(a + i), last, s0);
    s1 = multiplyAdd(v128.load64_zero(a1 + i), last, s1);
    s2 = multiplyAdd(v128.load64_zero(a2 + i), last, s2);
    s3 = multiplyAdd(v128.load64_zero(a3 + i), last, s3);
  }
  addTo<f64>(y, 0, sumOfLanes(s0));
  addTo<f64>(y, 1, sumOfLanes(s1));
  addTo<f64>(y, 2, sumOfLanes(s2));
  addTo<f64>(y, 3, sumOfLanes(s3));
}

/** y += a^H x, for four complex ones, with m > 0. */
// @noinline
function dotComplexColumns(m: i32, a: usize, step: usize, x: usize, y: usize): void {
  let re0 = f64x2.splat(0);
  let re1 = re0;
  let re2 = re0;
  let re3 = re0;
  let im0 = re0;
  let im1 = re0;
  let im2 = re0;
  let im3 = re0;
  const a1 = a + step;
  const a2 = a1 + step;
  const a3 = a2 + step;
  let i: usize = 0;
  do {
    const straight = v128.load(x + i);
    const crossed = swapped(straight);
    let entry = v128.load(a + i);
    re0 = multiplyAdd(entry, straight, re0);
    im0 = multiplyAdd(entry, crossed, im0);
    entry = v128.load(a1 + i);
    re1 = multiplyAdd(entry, straight, re1);
    im1 = multiplyAdd(entry, crossed, im1);
    entry = v128.load(a2 + i);
    re2 = multiplyAdd(entry, straight, re2);
    im2 = multiplyAdd(entry, crossed, im2);
    entry = v128.load(a3 + i);
    re3 = multiplyAdd(entry, straight, re3);
    im3 = multiplyAdd(entry, crossed, im3);
    i += 16;
  } while (i < usize(m) << 4);
  addTo<v128>(y, 0, complexSum(re0, im0));
  addTo<v128>(y, 1, complexSum(re1, im1));
  addTo<v128>(y, 2, complexSum(re2, im2));
  addTo<v128>(y, 3, complexSum(re3, im3));
}

/** y += a^H x, for a of m x n. */
export function dotColumns<T>(m: i32, n: i32, a: usize, stride: i32, x: usize, y: usize): void {
  if (m === 0) return;
  const step = usize(stride) * sizeof<T>();
  let j = 0;
  for (; j + COLUMN_GROUP <= n; j += COLUMN_GROUP) {
    if (isVector<T>()) dotComplexColumns(m, at<T>(a, stride, 0, j), step, x, item<T>(y, j));
    else dotRealColumns(m, at<T>(a, stride, 0, j), step, x, item<T>(y, j));
  }
  for (; j < n; j++) addTo<T>(y, j, dot<T>(m, at<T>(a, stride, 0, j), x));
}

/** y += a x, for the Hermitian matrix in a's lower triangle. A group of columns stays in the cache for both its uses. */
// @noinline
export function addHermitianProduct<T>(n: i32, a: usize, stride: i32, x: usize, y: usize): void {
  // The odd columns go first, which leaves whole steps of rows below each group.
  for (let start = 0, end = ((n - 1) % COLUMN_GROUP) + 1; start < n; start = end, end += COLUMN_GROUP) {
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
    dotColumns<T>(n - end, end - start, below, stride, item<T>(x, end), item<T>(y, start));
    addColumns<T>(n - end, end - start, 1, below, stride, item<T>(x, start), item<T>(y, end));
  }
}
