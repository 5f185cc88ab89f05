// Least squares at full rank, as `src/linalg/lstsq/normal-equations.ts` does it: the Gram matrix proposes corrections,
// and residuals in doubled precision lead them. W is A or A^H, whichever is not wide, and t + W z = c, W^H t = d.
// For a tall A, c is b, z the solution and t its residual. For a wide one, d is b and t the solution.
import { factorCholesky, invertFactor, scaledCondition } from './cholesky';
import { A, B, FIRST, flag, k, limit, m, n, SECOND, scratch, THIRD } from './frame';
import { bothParts, conjugate, lessProduct, lostInProduct, realPart, splat, squared } from './lanes';
import { clear, copyAdjoint, copyConjugate, dot, isModerate, subtractScaled, sumProducts, sumSquares } from './lines';

const MOST_ROUNDS: i32 = 6;
const MOST_SCALED_BOUND: f64 = 1e5;
const SETTLED: f64 = 1e-4;

/** W is column-major. INVERSE is L^-H, by rows, where L L^H = W^H W. */
const W = scratch(0);
const INVERSE = scratch(1);
const C = scratch(3);
const HIGH = scratch(4);
const LOW = scratch(5);
const SQUARES = memory.data(1024, 16);
const D = memory.data(1024, 16);
const Z = memory.data(1024, 16);
const STEP = memory.data(1024, 16);

/** Returns the square of a bound on the condition number of W with unit columns; infinite where the rank is in doubt. */
function factorGram<T>(height: usize, order: usize): v128 {
  const width = order << 4;
  const gram = scratch(2);
  const factor = scratch(3);
  let norm = splat(0);
  for (let i: usize = 0, row = gram; i < order; i++, row += width) {
    for (let j: usize = 0; j <= i; j++) v128.store(row + (j << 4), dot<T>(W + i * height, W + j * height, height));
    v128.store(SQUARES + (i << 4), realPart<T>(v128.load(row + (i << 4))));
    norm = f64x2.add(norm, v128.load(SQUARES + (i << 4)));
  }
  const positive = factorCholesky<T>(order, gram, factor);
  invertFactor<T>(order, factor, INVERSE);
  const scaled = scaledCondition<T>(order, gram, INVERSE);
  let judged = f64x2.mul(sumSquares<T>(INVERSE, width * order), norm);
  // Scaled to about unit length, A's columns have a norm below 2 sqrt(n), and none has shrunk by more than the longest.
  if (flag) judged = m >= n ? f64x2.mul(scaled, splat(4)) : f64x2.mul(judged, splat(4 * f64(n)));
  return v128.bitselect(scaled, splat(Infinity), v128.and(positive, f64x2.lt(judged, splat(limit * limit))));
}

/** STEP = (W^H W)^-1 STEP. */
// @inline
function solveGram<T>(width: usize): void {
  const middle = scratch(6);
  clear(middle, width);
  for (let j: usize = 0, row = INVERSE; j < width; j += 16, row += width)
    subtractScaled<T>(f64x2.neg(conjugate<T>(v128.load(STEP + j))), row + j, middle + j, width - j);
  if (isVector<T>()) copyConjugate<T>(middle, middle, width);
  for (let j: usize = 0, row = INVERSE; j < width; j += 16, row += width)
    v128.store(STEP + j, sumProducts<T>(row + j, middle + j, width - j));
}

/** HIGH + LOW = c - W z, and STEP = W^H of that, less d. */
function findResiduals<T>(height: usize, width: usize): void {
  for (let i: usize = 0; i < height; i += 16) {
    let high = v128.load(C + i);
    let low = splat(0);
    for (let j: usize = 0, at = W + i; j < width; j += 16, at += height) {
      const entry = v128.load(at);
      const weight = v128.load(Z + j);
      low = f64x2.add(low, lostInProduct<T>(high, entry, weight));
      high = lessProduct<T>(high, entry, weight);
    }
    v128.store(HIGH + i, high);
    v128.store(LOW + i, low);
  }
  for (let j: usize = 0, column = W; j < width; j += 16, column += height) {
    let high = v128.load(D + j);
    let low = splat(0);
    for (let i: usize = 0; i < height; i += 16) {
      const entry = conjugate<T>(v128.load(column + i));
      const weight = v128.load(HIGH + i);
      low = f64x2.add(low, lessProduct<T>(lostInProduct<T>(high, entry, weight), entry, v128.load(LOW + i)));
      high = lessProduct<T>(high, entry, weight);
    }
    v128.store(STEP + j, f64x2.neg(f64x2.add(high, low)));
  }
}

/** Solves for the right-hand side at byte `side` of a row. Returns those of the `wanted` lanes that have settled. */
function solveSide<T>(height: usize, width: usize, side: usize, boundSquared: v128, wanted: v128): v128 {
  const isTall = m >= n;
  const sides = k << 4;
  let size = splat(0);
  clear(isTall ? D : C, isTall ? width : height);
  for (let i: usize = 0, at = B + side; i < m << 4; i += 16, at += sides) {
    size = f64x2.add(size, f64x2.abs(v128.load(at)));
    v128.store((isTall ? C : D) + i, v128.load(at));
  }
  for (let j: usize = 0, column = W; j < width; j += 16, column += height)
    v128.store(STEP + j, f64x2.sub(dot<T>(column, C, height), v128.load(D + j)));
  solveGram<T>(width);
  copyConjugate<f64>(STEP, Z, width);
  const good = v128.and(wanted, isModerate(bothParts<T>(size)));
  const floor = f64x2.mul(sumSquares<T>(C, height), splat(f64.EPSILON * f64.EPSILON));
  let open = good;
  for (let round = 0; round < MOST_ROUNDS && v128.any_true(open); round++) {
    findResiduals<T>(height, width);
    solveGram<T>(width);
    let stepSquared = splat(0);
    let sizeSquared = floor;
    for (let j: usize = 0, column = W; j < width; j += 16, column += height) {
      const step = v128.load(STEP + j);
      const value = f64x2.add(v128.load(Z + j), step);
      v128.store(Z + j, value);
      subtractScaled<T>(step, column, LOW, height);
      stepSquared = f64x2.add(stepSquared, f64x2.mul(squared<T>(step), v128.load(SQUARES + j)));
      sizeSquared = f64x2.add(sizeSquared, f64x2.mul(squared<T>(value), v128.load(SQUARES + j)));
    }
    subtractScaled<f64>(splat(-1), LOW, HIGH, height);
    for (let j: usize = 0, at = FIRST + side; j < n << 4; j += 16, at += sides)
      v128.store(at, v128.bitselect(v128.load((isTall ? Z : HIGH) + j), v128.load(at), open));
    const residual = m > n ? f64x2.sqrt(sumSquares<T>(HIGH, height)) : splat(0);
    v128.store(THIRD + side, v128.bitselect(residual, v128.load(THIRD + side), open));
    const foreseen = f64x2.mul(f64x2.mul(boundSquared, boundSquared), stepSquared);
    open = v128.andnot(open, f64x2.le(foreseen, f64x2.mul(sizeSquared, splat(SETTLED * SETTLED))));
  }
  return v128.andnot(good, open);
}

/**
 * The solution for `k` right-hand sides, the rank and the residuals, of a matrix whose condition number is below
 * `limit`: with `flag`, once its columns are scaled.
 */
export function leastSquaresOf<T>(): v128 {
  const height = max(m, n) << 4;
  const order = min(m, n);
  if (m >= n) copyAdjoint<f64>(m, n, A, W);
  else copyConjugate<T>(A, W, height * order);
  const boundSquared = factorGram<T>(height, order);
  let good = f64x2.lt(boundSquared, splat(MOST_SCALED_BOUND * MOST_SCALED_BOUND));
  for (let side: usize = 0; side < k << 4; side += 16)
    good = solveSide<T>(height, order << 4, side, boundSquared, good);
  v128.store(SECOND, splat(f64(order)));
  return good;
}
