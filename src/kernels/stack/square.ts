// `inv`, `solve` and `solve_chol`. They give rcond second, and leave a matrix whose rcond is below `limit`.

import { factorCholesky, fillHermitian } from './cholesky';
import { COLUMNS, equilibrate, invert, ROWS, SCALED_NORM } from './elimination';
import { A, B, FIRST, k, limit, n, SECOND, scratch } from './frame';
import { bothParts, greaterPart, lessProduct, lostInProduct, modulus, splat, swapped, times } from './lanes';
import { isModerate, oneNorm, sumProducts } from './lines';

const MOST_ROUNDS: i32 = 8;
/** As in `src/linalg/factors/refinement.ts`. */
const SETTLED: f64 = 1e-2;
const MOST_NOISE: f64 = 1.5e-8;
/** As in `src/linalg/factors/square-system.ts`. */
const MOST_SCALING_LOSS: f64 = 32;
const EVEN_SPREAD: f64 = 64;

/** Scales A, and writes the inverse of that. */
function invertScaled<T>(inverse: usize): v128 {
  const width = n << 4;
  const inRange = equilibrate<T>(A, width, inverse);
  const sound = invert<T>(inverse, width);
  const rcond = f64x2.div(splat(1), f64x2.mul(v128.load(SCALED_NORM), oneNorm<T>(inverse, width)));
  v128.store(SECOND, f64x2.pmin(rcond, splat(1)));
  return v128.and(v128.and(inRange, sound), f64x2.ge(rcond, splat(limit)));
}

/** The ratio of the greatest of a scaling's factors to the least. */
function spreadOf(factors: usize): v128 {
  let least = splat(Infinity);
  let most = splat(0);
  for (let at = factors; at < factors + (n << 4); at += 16) {
    least = f64x2.pmin(least, v128.load(at));
    most = f64x2.pmax(most, v128.load(at));
  }
  return f64x2.div(most, least);
}

/** As `SquareSystem.isMisscaled`, for A and its inverse in FIRST. */
function isMisscaled<T>(): v128 {
  const width = n << 4;
  const unexplained = f64x2.div(splat(1 / MOST_SCALING_LOSS), v128.load(SECOND));
  const suspect = f64x2.gt(unexplained, splat(f64(n)));
  if (!v128.any_true(suspect)) return suspect;
  let sum = splat(0);
  for (let i: usize = 0, at = A; i < width; i += 16) {
    for (let mirror = FIRST + i; mirror < FIRST + width * n; mirror += width, at += 16)
      sum = f64x2.add(sum, modulus<T>(times<T>(v128.load(at), v128.load(mirror))));
  }
  const uneven = f64x2.gt(f64x2.pmax(spreadOf(ROWS), spreadOf(COLUMNS)), splat(EVEN_SPREAD));
  return v128.and(v128.and(suspect, uneven), f64x2.gt(unexplained, sum));
}

export function inverseOf<T>(): v128 {
  const width = n << 4;
  const sound = invertScaled<T>(FIRST);
  const good = v128.andnot(sound, isMisscaled<T>());
  for (let i: usize = 0, at = FIRST; i < width; i += 16) {
    const factor = v128.load(COLUMNS + i);
    for (let j: usize = 0; j < width; j += 16, at += 16)
      v128.store(at, f64x2.add(f64x2.mul(v128.load(at), f64x2.mul(factor, v128.load(ROWS + j))), splat(0)));
  }
  return good;
}

/** y = a x. Returns y's greatest magnitude. */
// @inline
function multiply<T>(a: usize, x: usize, y: usize, width: usize): v128 {
  let most = splat(0);
  for (let i: usize = 0, row = a; i < width; i += 16, row += width) {
    const sum = sumProducts<T>(row, x, width);
    v128.store(y + i, sum);
    most = f64x2.pmax(most, f64x2.abs(sum));
  }
  return greaterPart<T>(most);
}

/** r = b - A x, in doubled precision. */
// @inline
function findResidual<T>(b: usize, x: usize, r: usize, width: usize): void {
  for (let i: usize = 0, row = A; i < width; i += 16, row += width) {
    let high = v128.load(b + i);
    let low = splat(0);
    for (let j: usize = 0; j < width; j += 16) {
      const entry = v128.load(row + j);
      const weight = v128.load(x + j);
      low = f64x2.add(low, lostInProduct<T>(high, entry, weight));
      high = lessProduct<T>(high, entry, weight);
    }
    v128.store(r + i, f64x2.add(high, low));
  }
}

/** Solves for b in the `wanted` lanes, and returns those in which the corrections have died away. */
function refine<T>(inverse: usize, b: usize, x: usize, wanted: v128): v128 {
  const width = n << 4;
  const r = scratch(3);
  const step = scratch(4);
  const contraction = f64x2.div(splat(f64(n) * f64.EPSILON), v128.load(SECOND));
  let open = wanted;
  multiply<T>(inverse, b, x, width);
  for (let round = 0; round < MOST_ROUNDS && v128.any_true(open); round++) {
    findResidual<T>(b, x, r, width);
    const size = multiply<T>(inverse, r, step, width);
    const noise = f64x2.mul(f64x2.pmin(contraction, splat(MOST_NOISE)), size);
    let least = splat(Infinity);
    let most = splat(0);
    for (let i: usize = 0; i < width; i += 16) {
      const change = v128.and(v128.load(step + i), open);
      const sum = f64x2.add(v128.load(x + i), change);
      const value = v128.andnot(sum, f64x2.le(f64x2.abs(sum), f64x2.pmin(f64x2.abs(change), noise)));
      v128.store(x + i, value);
      least = f64x2.pmin(least, f64x2.abs(value));
      most = f64x2.pmax(most, f64x2.abs(value));
    }
    if (isVector<T>()) least = f64x2.pmin(least, swapped(least));
    const floor = f64x2.mul(greaterPart<T>(most), splat(f64.EPSILON));
    const lastDigit = f64x2.mul(f64x2.pmax(least, floor), splat(f64.EPSILON));
    const foreseen = f64x2.le(f64x2.mul(contraction, size), f64x2.mul(lastDigit, splat(SETTLED)));
    // A later correction that is only the rounding of the largest unknowns would come again unchanged.
    const stalled = round > 0 ? f64x2.le(size, floor) : splat(0);
    open = v128.andnot(open, v128.or(foreseen, stalled));
  }
  return v128.andnot(wanted, open);
}

/** For `k` right-hand sides. */
export function solutionOf<T>(): v128 {
  const width = n << 4;
  const sides = k << 4;
  const inverse = scratch(0);
  const b = scratch(1);
  const x = scratch(2);
  let good = invertScaled<T>(inverse);
  for (let side: usize = 0; side < sides; side += 16) {
    let size = splat(0);
    for (let i: usize = 0, at = B + side; i < width; i += 16, at += sides) {
      size = f64x2.add(size, f64x2.abs(v128.load(at)));
      v128.store(b + i, f64x2.mul(v128.load(at), v128.load(ROWS + i)));
    }
    good = refine<T>(inverse, b, x, v128.and(good, isModerate(bothParts<T>(size))));
    for (let i: usize = 0, at = FIRST + side; i < width; i += 16, at += sides)
      v128.store(at, f64x2.mul(v128.load(x + i), v128.load(COLUMNS + i)));
  }
  return good;
}

/** For a positive definite matrix, from its lower triangle; with `flag`, from its upper. */
export function definiteSolutionOf<T>(): v128 {
  fillHermitian<T>(A, A);
  const positive = factorCholesky<T>(n, A, FIRST);
  return v128.and(positive, solutionOf<T>());
}
