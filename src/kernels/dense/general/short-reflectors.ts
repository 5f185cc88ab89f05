// The reflector H = I - tau v v^H with v = (1, second) or, for a real matrix only, (1, second, third), on `count` > 0
// lines. The loops test at their ends, or V8 would move the factors' preparation into them.
import { conjugate, item, minus, plus, realPart, times } from '../scalar';
import { multiplyAdd } from '../vectors';

/** Triples of elements that lie `step` bytes apart, and `next` bytes from one triple to another. */
// @inline
function reflectEach<T>(
  three: bool,
  tau: T,
  second: T,
  third: T,
  start: usize,
  step: usize,
  next: usize,
  count: i32,
): void {
  const end = start + usize(count) * next;
  let x = start;
  do {
    let sum = plus<T>(load<T>(x), times<T>(conjugate<T>(second), load<T>(x + step)));
    if (!isVector<T>() && three) sum = plus<T>(sum, times<T>(third, load<T>(x + 2 * step)));
    sum = times<T>(tau, sum);
    store<T>(x, minus<T>(load<T>(x), sum));
    store<T>(x + step, minus<T>(load<T>(x + step), times<T>(second, sum)));
    if (!isVector<T>() && three) store<T>(x + 2 * step, minus<T>(load<T>(x + 2 * step), times<T>(third, sum)));
    x += next;
  } while (x < end);
}

/** Three real columns, two rows at a time. */
// @noinline
function reflectRowPairs(tau: f64, second: f64, third: f64, a: usize, step: usize, pairs: i32): void {
  const end = a + (usize(pairs) << 4);
  let x = a;
  do {
    const x0 = v128.load(x);
    const x1 = v128.load(x + step);
    const x2 = v128.load(x + 2 * step);
    const sum = multiplyAdd(x2, f64x2.splat(third), multiplyAdd(x1, f64x2.splat(second), x0));
    const change = f64x2.mul(sum, f64x2.splat(-tau));
    v128.store(x, f64x2.add(x0, change));
    v128.store(x + step, multiplyAdd(change, f64x2.splat(second), x1));
    v128.store(x + 2 * step, multiplyAdd(change, f64x2.splat(third), x2));
    x += 16;
  } while (x < end);
}

/** a = H a. */
// @noinline
export function reflectRows<T>(three: bool, tau: T, second: T, third: T, a: usize, stride: i32, count: i32): void {
  reflectEach<T>(three, tau, second, third, a, sizeof<T>(), usize(stride) * sizeof<T>(), count);
}

/** a = a H. */
// @noinline
export function reflectColumns<T>(three: bool, tau: T, second: T, third: T, a: usize, stride: i32, count: i32): void {
  const step = usize(stride) * sizeof<T>();
  const paired = !isVector<T>() && three ? count & -2 : 0;
  if (paired > 0) reflectRowPairs(realPart<T>(tau), realPart<T>(second), realPart<T>(third), a, step, paired >> 1);
  if (paired === count) return;
  reflectEach<T>(three, tau, conjugate<T>(second), third, item<T>(a, paired), step, sizeof<T>(), count - paired);
}
