// The secular equation 1 + sum z[j]^2 / (pole[j] - x) = 0, whose roots are the eigenvalues of a diagonal matrix after a
// change of rank one. For singular values the poles and roots are `squared`.
//
// A root is held as an offset from its nearer pole, so that its distance from every pole has full relative accuracy.
import { EPSILON, get, item } from '../scalar';
import { dot, multiplyAdd, sumOfLanes } from '../vectors';

/** Interpolation takes about four steps. After this many, every other step is a bisection, which cannot stall. */
const PATIENCE: i32 = 60;
const MOST_STEPS: i32 = 1000;

// What `sumTerms` last found.
let sum: f64 = 0;
let slope: f64 = 0;

/** The pole that the root last found by `findRoot` is measured from. */
export let origin: i32 = 0;

/** gaps[j] = pole[j] - (from + offset), with the poles and `from` squared if need be. It may write one more. */
// @noinline
export function findGaps(n: i32, poles: usize, squared: bool, from: f64, offset: f64, gaps: usize): void {
  const base = f64x2.splat(from);
  const shift = f64x2.splat(offset);
  for (let at: usize = 0; at < usize(n) << 3; at += 16) {
    const pole = v128.load(poles + at);
    const gap = f64x2.sub(pole, base);
    v128.store(gaps + at, f64x2.sub(squared ? f64x2.mul(gap, f64x2.add(pole, base)) : gap, shift));
  }
}

/** The sum of n terms z^2 / (gap - x), and its derivative. */
// @noinline
function sumTerms(n: i32, z: usize, gaps: usize, x: f64): void {
  const shift = f64x2.splat(x);
  let sums = f64x2.splat(0);
  let slopes = sums;
  for (let at: usize = 0; at < usize(n & -2) << 3; at += 16) {
    const ratio = f64x2.div(v128.load(z + at), f64x2.sub(v128.load(gaps + at), shift));
    sums = multiplyAdd(ratio, v128.load(z + at), sums);
    slopes = multiplyAdd(ratio, ratio, slopes);
  }
  sum = sumOfLanes(sums);
  slope = sumOfLanes(slopes);
  if (n & 1) {
    const ratio = get(z, n - 1) / (get(gaps, n - 1) - x);
    sum += ratio * get(z, n - 1);
    slope += ratio * ratio;
  }
}

/**
 * Li's "middle way": the root of the function with one pole at 0 and one at `other` that has, at x, this `value`, and
 * from each pole this slope. It lies between the poles, or if `outside`, beyond 0.
 */
function interpolate(x: f64, other: f64, value: f64, ownSlope: f64, otherSlope: f64, outside: bool): f64 {
  const ownWeight = x * x * ownSlope;
  const otherWeight = (other - x) * (other - x) * otherSlope;
  // In units of `other`, the root solves a t^2 - b t + ownWeight = 0.
  const a = (value + x * ownSlope - (other - x) * otherSlope) * other;
  const b = a + ownWeight + otherWeight;
  const spread = a - ownWeight + otherWeight;
  const size = sqrt(spread * spread + 4 * ownWeight * otherWeight);
  const root = outside ? -size : size;
  return other * (b > 0 !== outside ? (2 * ownWeight) / (b + root) : (b - root) / (2 * a));
}

/**
 * The offset from pole `origin` of the root above pole i, or NaN if the iteration does not converge. The n poles ascend
 * strictly, no z is 0, and neither is far above 1. `gaps` is room for n + 1 values.
 */
// @noinline
export function findRoot(n: i32, poles: usize, z: usize, squared: bool, i: i32, gaps: usize): f64 {
  origin = i;
  if (n === 1) return get(z, 0) * get(z, 0);
  const isLast = i === n - 1;
  const below = isLast ? i : i + 1;
  findGaps(n, poles, squared, get(poles, i), 0, gaps);
  let low: f64 = 0;
  let high = isLast ? 2 * dot<f64>(n, z, z) : get(gaps, i + 1);
  let x = high / 2;
  for (let step = 0; step < MOST_STEPS; step++) {
    sumTerms(below, z, gaps, x);
    const lowerSum = sum;
    const lowerSlope = slope;
    sumTerms(n - below, item<f64>(z, below), item<f64>(gaps, below), x);
    const value = 1 + lowerSum + sum;
    if (abs(value) <= 2 * EPSILON * (1 + abs(lowerSum) + abs(sum))) return x;
    if (step === 0 && value < 0 && !isLast) {
      origin = i + 1;
      findGaps(n, poles, squared, get(poles, origin), 0, gaps);
      x = -x;
      high = 0;
    }
    if (value < 0) low = x;
    else high = x;
    let next =
      origin === below
        ? interpolate(x, get(gaps, below - 1), value, slope, lowerSlope, isLast)
        : interpolate(x, get(gaps, below), value, lowerSlope, slope, false);
    if (abs(next - x) <= 2 * EPSILON * abs(x) || high - low <= 2 * EPSILON * abs(x)) return x;
    if (!(next > low && next < high) || (step > PATIENCE && (step & 1) === 1)) next = (low + high) / 2;
    x = next;
  }
  return NaN;
}
