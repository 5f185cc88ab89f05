// `eigh` and `svd` by Jacobi's rotations, which take the same course for every matrix, and so suit lanes. Matrices here
// are column-major, with columns of `height` bytes.
import { factorCholesky, fillHermitian, invertFactor, scaledCondition } from './cholesky';
import { A, B, FIRST, isSecondWanted, k, limit, m, n, SECOND, scratch, THIRD } from './frame';
import { DIAGONAL, factorQr, formQ } from './householder';
import { conjugate, isWithin, isZero, lessProduct, realPart, signOf, splat, squared } from './lanes';
import { copyAdjoint, copyConjugate, dot, scale, setIdentity, sumSquares } from './lines';
import { multiply } from './matmul';

const MOST_SWEEPS: i32 = 30;
/** A square below this share of the matrix's is left alone, so that none underflows. */
const NEGLIGIBLE: f64 = 1e-60;
/** A matrix with an entry below this share, other than 0, could lose by that. */
const LEAST_ENTRY: f64 = 1e-22;

let cosine = splat(0);
let sine = splat(0);

/** Whether a matrix, whose squares add up to `squares`, is finite and keeps to a narrow range. */
// @inline
function isTame(a: usize, bytes: usize, squares: v128): v128 {
  const least = f64x2.mul(f64x2.sqrt(squares), splat(LEAST_ENTRY));
  let tame = isWithin(squares, 1e60);
  for (let at = a; at < a + bytes; at += 16)
    tame = v128.and(tame, v128.or(isZero(v128.load(at)), f64x2.gt(f64x2.abs(v128.load(at)), least)));
  return tame;
}

/**
 * Finds the rotation that diagonalises [first, link; conj(link), second], or none outside the `active` lanes. Returns
 * what it moves from `first` to `second`.
 */
// @inline
function findRotation<T>(first: v128, second: v128, link: v128, active: v128): v128 {
  const gap = f64x2.sub(second, first);
  const twice = v128.xor(f64x2.add(link, link), signOf(gap));
  const square = squared<T>(twice);
  const side = f64x2.add(f64x2.abs(gap), f64x2.sqrt(f64x2.add(f64x2.mul(gap, gap), square)));
  const length = f64x2.sqrt(f64x2.add(f64x2.mul(side, side), square));
  cosine = v128.bitselect(f64x2.div(side, length), splat(1), active);
  sine = v128.and(f64x2.div(twice, length), active);
  return v128.and(v128.xor(f64x2.div(square, f64x2.add(side, side)), signOf(gap)), active);
}

// @inline
function rotate<T>(p: usize, q: usize, height: usize): void {
  const c = cosine;
  const back = conjugate<T>(sine);
  const forth = f64x2.neg(sine);
  for (let at: usize = 0; at < height; at += 16) {
    const one = v128.load(p + at);
    const other = v128.load(q + at);
    v128.store(p + at, lessProduct<T>(f64x2.mul(one, c), other, back));
    v128.store(q + at, lessProduct<T>(f64x2.mul(other, c), one, forth));
  }
}

// @inline
function exchange(p: usize, bytes: usize, lanes: v128): void {
  for (let at = p; at < p + bytes; at += 16) {
    const one = v128.load(at);
    const other = v128.load(at + bytes);
    v128.store(at, v128.bitselect(other, one, lanes));
    v128.store(at + bytes, v128.bitselect(one, other, lanes));
  }
}

/** Sorts the values in FIRST, and with them the columns of two matrices, either of which may have no height. */
function sortValues(count: usize, descending: bool, u: usize, uHeight: usize, v: usize, vHeight: usize): void {
  for (let last: usize = 1; last < count; last++) {
    for (let j = last; j-- > 0; ) {
      const one = v128.load(FIRST + (j << 4));
      const other = v128.load(FIRST + (j << 4), 16);
      const lanes = descending ? f64x2.lt(one, other) : f64x2.gt(one, other);
      exchange(FIRST + (j << 4), 16, lanes);
      exchange(u + j * uHeight, uHeight, lanes);
      exchange(v + j * vHeight, vHeight, lanes);
    }
  }
}

/**
 * With b = L L^H, turns A into L^-1 A L^-H and writes L^-H, by columns, as the basis that the rotations start from.
 * Returns the lanes in which b is positive definite, with a condition number below `limit`.
 */
function reduceByB<T>(basis: usize): v128 {
  const inverse = scratch(2);
  const work = scratch(3);
  fillHermitian<T>(B, B);
  const positive = factorCholesky<T>(n, B, work);
  invertFactor<T>(n, work, inverse);
  const sound = f64x2.lt(scaledCondition<T>(n, B, inverse), splat(limit));
  multiply<T>(n, n, n, A, inverse, work);
  copyAdjoint<T>(n, n, inverse, B);
  multiply<T>(n, n, n, B, work, A);
  fillHermitian<T>(A, A);
  copyAdjoint<f64>(n, n, inverse, basis);
  return v128.and(positive, sound);
}

/** The eigenvalues, and then the vectors, from the lower triangle; with `flag`, the upper. Unless `k` is 0, there is a b. */
export function eigenpairsOf<T>(): v128 {
  const height = n << 4;
  const bytes = height * n;
  const a = scratch(0);
  const v = scratch(1);
  const vHeight = isSecondWanted() ? height : 0;
  let reduced = i64x2.splat(-1);
  fillHermitian<T>(A, A);
  if (k > 0) reduced = reduceByB<T>(v);
  else if (vHeight > 0) setIdentity<T>(n, n, v);
  copyConjugate<T>(A, a, bytes);
  const squares = sumSquares<T>(a, bytes);
  const tame = v128.and(reduced, isTame(a, bytes, squares));
  const floor = f64x2.mul(squares, splat(NEGLIGIBLE * NEGLIGIBLE));
  for (let i: usize = 0; i < height; i += 16) v128.store(FIRST + i, realPart<T>(v128.load(a + i * (n + 1))));
  let open = tame;
  for (let sweep = 0; sweep < MOST_SWEEPS && v128.any_true(open); sweep++) {
    open = splat(0);
    for (let i: usize = 0, p: usize = 0; i < height; i += 16, p += height) {
      for (let j = i + 16, q = p + height; j < height; j += 16, q += height) {
        const first = v128.load(FIRST + i);
        const second = v128.load(FIRST + j);
        const link = v128.load(a + q + i);
        const least = f64x2.mul(f64x2.abs(f64x2.mul(first, second)), splat((f64.EPSILON * f64.EPSILON) / 4));
        const active = v128.and(tame, f64x2.gt(squared<T>(link), f64x2.pmax(least, floor)));
        if (!v128.any_true(active)) continue;
        open = v128.or(open, active);
        const moved = findRotation<T>(first, second, link, active);
        v128.store(FIRST + i, f64x2.sub(first, moved));
        v128.store(FIRST + j, f64x2.add(second, moved));
        rotate<T>(a + p, a + q, height);
        rotate<T>(v + p, v + q, vHeight);
        for (let at: usize = 0, column = a; at < height; at += 16, column += height) {
          v128.store(column + i, conjugate<T>(v128.load(a + p + at)));
          v128.store(column + j, conjugate<T>(v128.load(a + q + at)));
        }
        v128.store(a + q + i, v128.andnot(link, active));
        v128.store(a + p + j, v128.andnot(conjugate<T>(link), active));
      }
    }
  }
  sortValues(n, false, v, vHeight, v, 0);
  if (vHeight > 0) copyAdjoint<f64>(n, n, v, SECOND);
  return v128.andnot(tame, open);
}

/** Rotates w's columns, and v's with them, until they are orthogonal. Returns the lanes in which they are. */
function orthogonalise<T>(w: usize, height: usize, count: usize, v: usize, vHeight: usize): v128 {
  const squares = sumSquares<T>(w, height * count);
  const tame = isTame(w, height * count, squares);
  const floor = f64x2.mul(squares, splat(NEGLIGIBLE));
  const tolerance = splat(f64.EPSILON * f64.EPSILON * f64(height >> 4));
  let open = tame;
  for (let sweep = 0; sweep < MOST_SWEEPS && v128.any_true(open); sweep++) {
    open = splat(0);
    // Pairs that follow one another here seldom share a column, so the processor can overlap them.
    for (let sum: usize = 1; sum + 2 < 2 * count; sum++) {
      for (let i: usize = sum < count ? 0 : sum - count + 1, j = sum - i; i < j; i++, j--) {
        const p = w + i * height;
        const q = w + j * height;
        const first = sumSquares<T>(p, height);
        const second = sumSquares<T>(q, height);
        const link = dot<T>(p, q, height);
        const skew = f64x2.gt(squared<T>(link), f64x2.mul(f64x2.mul(first, second), tolerance));
        const active = v128.and(v128.and(tame, skew), f64x2.gt(f64x2.pmin(first, second), floor));
        if (!v128.any_true(active)) continue;
        open = v128.or(open, active);
        findRotation<T>(first, second, link, active);
        rotate<T>(p, q, height);
        rotate<T>(v + i * vHeight, v + j * vHeight, vHeight);
      }
    }
  }
  return v128.andnot(tame, open);
}

/** s, u and vt, with `k` vectors in the longer factor; s alone if that is 0. */
export function singularTripleOf<T>(): v128 {
  const height = max(m, n) << 4;
  const count = min(m, n);
  const w = scratch(0);
  const v = scratch(1);
  const q = scratch(2);
  const vHeight = k > 0 ? count << 4 : 0;
  if (m > n) copyAdjoint<f64>(m, n, A, w);
  else copyConjugate<T>(A, w, height * count);
  if (k > 0) setIdentity<T>(count, count, v);
  let good = orthogonalise<T>(w, height, count, v, vHeight);
  for (let j: usize = 0; j < count; j++)
    v128.store(FIRST + (j << 4), f64x2.sqrt(sumSquares<T>(w + j * height, height)));
  sortValues(count, true, w, k > 0 ? height : 0, v, vHeight);
  if (k === 0) return good;
  // Unlike dividing by the lengths, this gives orthonormal vectors for singular values of 0 too, and past the last.
  good = v128.and(good, factorQr<T>(w, height, count));
  formQ<T>(w, height, count, q, k);
  for (let j: usize = 0; j < count; j++)
    scale<f64>(v128.or(signOf(v128.load(DIAGONAL + (j << 4))), splat(1)), q + j * height, height);
  if (m > n) copyAdjoint<f64>(k, m, q, SECOND);
  else copyAdjoint<f64>(m, m, v, SECOND);
  copyConjugate<T>(m > n ? v : q, THIRD, (m > n ? n : k) * (n << 4));
  return good;
}
