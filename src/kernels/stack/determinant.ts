import { COLUMNS, equilibrate, findPivot, isUngrown, ROWS, raisePivot } from './elimination';
import { A, FIRST, limit, n, SECOND, THIRD } from './frame';
import { fromReal, greaterPart, isWithin, isZero, modulus, reciprocal, signOf, splat, swapped, times } from './lanes';
import { subtractScaled, sumSquares } from './lines';

/** Where Hadamard's bound on the determinant, times n^3, is below 2^48, elimination is off by less than a half. */
const ROUNDED_BOUND: f64 = 281474976710656;

// @inline
function isWhole<T>(a: usize, bytes: usize): v128 {
  let whole = i64x2.splat(-1);
  for (let at = a; at < a + bytes && v128.any_true(whole); at += 16)
    whole = v128.and(whole, f64x2.eq(v128.load(at), f64x2.nearest(v128.load(at))));
  return isVector<T>() ? v128.and(whole, swapped(whole)) : whole;
}

/** The determinant, its sign and its logarithm. It leaves a matrix with a pivot below `limit`, unless it can be exact. */
export function determinantOf<T>(): v128 {
  const width = n << 4;
  const end = A + width * n;
  const whole = isWhole<T>(A, width * n);
  const inRange = equilibrate<T>(A, width, 0);
  let units = splat(1);
  let boundSquared = splat(1);
  for (let i: usize = 0, row = A; i < width; i += 16, row += width) {
    units = f64x2.mul(units, f64x2.mul(v128.load(ROWS + i), v128.load(COLUMNS + i)));
    boundSquared = f64x2.mul(boundSquared, sumSquares<T>(row, width));
  }
  let product = fromReal<T>(splat(1));
  let least = splat(Infinity);
  let most = splat(0);
  for (let rest = width, diagonal = A; rest > 0; rest -= 16, diagonal += width + 16) {
    const below = findPivot<T>(diagonal, end, width);
    most = f64x2.pmax(most, raisePivot(diagonal, rest, below, width));
    const pivot = v128.load(diagonal);
    const size = greaterPart<T>(f64x2.abs(pivot));
    least = f64x2.pmin(least, size);
    product = v128.xor(times<T>(product, pivot), signOf(i64x2.neg(below)));
    const factor = v128.andnot(reciprocal<T>(pivot), isZero(size));
    for (let at = diagonal + width; at < end; at += width)
      subtractScaled<T>(times<T>(v128.load(at), factor), diagonal + 16, at + 16, rest - 16);
  }
  const found = f64x2.div(product, units);
  const value = f64x2.add(v128.bitselect(f64x2.nearest(found), found, whole), splat(0));
  const size = modulus<T>(value);
  v128.store(FIRST, value);
  v128.store(SECOND, v128.andnot(f64x2.div(value, size), isZero(size)));
  store<f64>(THIRD, Math.log(f64x2.extract_lane(size, 0)));
  if (!isVector<T>()) store<f64>(THIRD, Math.log(f64x2.extract_lane(size, 1)), 8);
  const bound = f64x2.div(f64x2.sqrt(boundSquared), units);
  const mostBound = ROUNDED_BOUND / f64(n * n * n);
  const exact = v128.and(isWithin(bound, mostBound), f64x2.le(size, splat(mostBound)));
  const accurate = v128.and(f64x2.gt(least, splat(limit)), isWithin(size, 1e140));
  const canBeExact = v128.andnot(whole, f64x2.gt(size, splat(f64.MAX_SAFE_INTEGER)));
  return v128.and(v128.and(inRange, isUngrown(most, width)), v128.bitselect(exact, accurate, canBeExact));
}
