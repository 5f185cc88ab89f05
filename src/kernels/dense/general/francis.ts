// Francis's QR iteration on a Hessenberg matrix: one shift at a time for a complex one, and two for a real one, which
// keeps the arithmetic real and the complex eigenvalues in exact pairs.
import { makeReflector } from '../reflectors';
import {
  at,
  conjugate,
  EPSILON,
  fromReal,
  hypotenuse,
  imaginaryPart,
  item,
  minus,
  over,
  plus,
  powerOfTwoBelow,
  realPart,
  scaled,
  shrunk,
  size,
  times,
} from '../scalar';
import { length } from '../vectors';
import { reflectColumns, reflectRows } from './short-reflectors';

/** Every so many sweeps without progress, an arbitrary shift breaks a cycle. */
export const STALL: i32 = 10;
/** After this many, an element may be dropped if it is small beside the whole matrix, not just beside its neighbours. */
const PATIENCE: i32 = 60;
export const MOST_SWEEPS: i32 = 300;

export const REFLECTOR = memory.data(3 * 16, 16);

/** h = H^H h H for the reflector that REFLECTOR's vector gives, at row k, within rows `top` to `bottom` and up to column `end`. */
// @noinline
export function reflectSimilarly<T>(
  n: i32,
  h: usize,
  z: usize,
  k: i32,
  order: i32,
  top: i32,
  bottom: i32,
  end: i32,
): void {
  const tau = makeReflector<T>(order, REFLECTOR);
  const second = load<T>(item<T>(REFLECTOR, 1));
  const third = load<T>(item<T>(REFLECTOR, 2));
  reflectRows<T>(order === 3, conjugate<T>(tau), second, third, at<T>(h, n, k, k), n, end - k + 1);
  reflectColumns<T>(order === 3, tau, second, third, at<T>(h, n, top, k), n, bottom - top + 1);
  if (z !== 0) reflectColumns<T>(order === 3, tau, second, third, at<T>(z, n, 0, k), n, n);
}

function complexRoot(x: v128): v128 {
  const re = realPart<v128>(x);
  const im = imaginaryPart<v128>(x);
  const greater = sqrt((hypotenuse(re, im) + abs(re)) / 2);
  if (greater === 0) return x;
  return re >= 0 ? f64x2(greater, im / (2 * greater)) : f64x2(abs(im) / (2 * greater), copysign(greater, im));
}

// The eigenvalues of the block last given to `solveBlock`: `far` from its last diagonal element, and `near` to it.
export let farOffset: v128 = f64x2(0, 0);
export let near: v128 = f64x2(0, 0);

// @inline
export function loadComplex<T>(address: usize): v128 {
  return f64x2(realPart<T>(load<T>(address)), imaginaryPart<T>(load<T>(address)));
}

/** For the 2 x 2 block at (k, k), whose subdiagonal element is not 0. The far eigenvalue is that element plus `farOffset`. */
export function solveBlock<T>(n: i32, h: usize, k: i32): void {
  const b = loadComplex<T>(at<T>(h, n, k, k + 1));
  const c = loadComplex<T>(at<T>(h, n, k + 1, k));
  const d = loadComplex<T>(at<T>(h, n, k + 1, k + 1));
  const gap = scaled<v128>(minus<v128>(loadComplex<T>(at<T>(h, n, k, k)), d), 0.5);
  const reach = max(size<v128>(gap) + sqrt(size<v128>(b)) * sqrt(size<v128>(c)), f64.MIN_NORMAL_VALUE);
  const unit = powerOfTwoBelow(reach);
  const p = shrunk<v128>(gap, unit);
  const product = shrunk<v128>(
    times<v128>(shrunk<v128>(size<v128>(b) < size<v128>(c) ? b : c, unit), size<v128>(b) < size<v128>(c) ? c : b),
    unit,
  );
  const root = complexRoot(plus<v128>(times<v128>(p, p), product));
  const far = realPart<v128>(times<v128>(conjugate<v128>(p), root)) >= 0 ? plus<v128>(p, root) : minus<v128>(p, root);
  farOffset = scaled<v128>(far, unit);
  near = size<v128>(far) === 0 ? d : minus<v128>(d, scaled<v128>(over<v128>(product, far), unit));
}

/** Leaves in REFLECTOR the first column of h - shift or, for a real h if `paired`, of (h - shift)(h - conjugate shift). */
export function startSweep<T>(n: i32, h: usize, low: i32, shift: v128, paired: bool): void {
  const below = load<T>(at<T>(h, n, low + 1, low));
  store<T>(item<T>(REFLECTOR, 1), below);
  if (isVector<T>()) {
    store<T>(REFLECTOR, minus<T>(load<T>(at<T>(h, n, low, low)), shift));
  } else if (!paired) {
    store<f64>(REFLECTOR, load<f64>(at<f64>(h, n, low, low)) - realPart<v128>(shift));
  } else {
    const re = realPart<v128>(shift);
    const im = imaginaryPart<v128>(shift);
    const gap = load<f64>(at<f64>(h, n, low, low)) - re;
    const unit = abs(gap) + abs(im) + abs(below);
    const link = below / unit;
    store<f64>(REFLECTOR, link * load<f64>(at<f64>(h, n, low, low + 1)) + gap * (gap / unit) + im * (im / unit));
    store<f64>(REFLECTOR, link * (gap + (load<f64>(at<f64>(h, n, low + 1, low + 1)) - re)), 8);
    store<f64>(REFLECTOR, link * load<f64>(at<f64>(h, n, low + 2, low + 1)), 16);
  }
}

/** At about `reach` from the element at `centre`, in no special direction. */
export function arbitraryShift<T>(centre: usize, reach: f64): v128 {
  return plus<v128>(loadComplex<T>(centre), f64x2(0.75 * reach, 0.66 * reach));
}

/** Whether element (k, k - 1) is small beside its neighbours, and moves no eigenvalue either (Ahues and Tisseur). */
function isNegligible<T>(n: i32, h: usize, k: i32): bool {
  const below = size<T>(load<T>(at<T>(h, n, k, k - 1)));
  const first = load<T>(at<T>(h, n, k - 1, k - 1));
  const last = load<T>(at<T>(h, n, k, k));
  if (below > EPSILON * (size<T>(first) + size<T>(last))) return false;
  const gap = max(size<T>(minus<T>(first, last)), EPSILON * size<T>(last));
  return sqrt(below) * sqrt(size<T>(load<T>(at<T>(h, n, k - 1, k)))) <= sqrt(EPSILON * size<T>(last)) * sqrt(gap);
}

function sweep<T>(n: i32, h: usize, z: usize, low: i32, high: i32, shift: v128): void {
  const width = isVector<T>() ? 2 : 3;
  startSweep<T>(n, h, low, shift, true);
  for (let k = low; k < high; k++) {
    const order = min(width, high - k + 1);
    const bulge = at<T>(h, n, k, k - 1);
    for (let i = 0; k > low && i < order; i++) {
      store<T>(item<T>(REFLECTOR, i), load<T>(item<T>(bulge, i)));
      store<T>(item<T>(bulge, i), fromReal<T>(0));
    }
    // Without vectors, only the active block matters.
    reflectSimilarly<T>(n, h, z, k, order, z === 0 ? low : 0, min(k + width, high), z === 0 ? high : n - 1);
    if (k > low) store<T>(bulge, load<T>(REFLECTOR));
  }
}

/** Makes h triangular, but for 2 x 2 blocks if it is real. `z` takes the reflections, unless it is 0. */
export function reduceToSchur<T>(n: i32, h: usize, z: usize): bool {
  const whole = length<T>(n * n, h);
  let sweeps = 0;
  for (let high = n - 1; high > 0; ) {
    let low = high;
    const floor = max(sweeps > PATIENCE ? EPSILON * whole : 0, 1e-290);
    while (low > 0 && size<T>(load<T>(at<T>(h, n, low, low - 1))) > floor && !isNegligible<T>(n, h, low)) low--;
    if (low > 0) store<T>(at<T>(h, n, low, low - 1), fromReal<T>(0));
    if (high - low < (isVector<T>() ? 1 : 2)) {
      high = low - 1;
      sweeps = 0;
      continue;
    }
    if (++sweeps > MOST_SWEEPS) return false;
    solveBlock<T>(n, h, high - 1);
    let shift = near;
    if (sweeps % STALL === 0) {
      const row = sweeps % (2 * STALL) === 0 ? low + 1 : high;
      const reach =
        size<T>(load<T>(at<T>(h, n, row, row - 1))) + size<T>(load<T>(at<T>(h, n, high - 1, max(high - 2, low))));
      shift = arbitraryShift<T>(at<T>(h, n, row, row), reach);
    }
    sweep<T>(n, h, z, low, high, shift);
  }
  return true;
}
