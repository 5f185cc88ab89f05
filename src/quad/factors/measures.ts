import { Matrix } from '../arithmetic/matrix.js';
import { Real } from '../arithmetic/real.js';
import { scoped } from '../arithmetic/room.js';

/** Of binary128. */
export const EPSILON = 2 ** -112;
/** The power of two below which a relative difference is the working form's rounding. */
export const NOISE_POWER = -121;

/** The 1-norm: the greatest sum of a column's moduli. */
export function oneNorm(a: Matrix): Real {
  let most = Real.ZERO;
  for (let j = 0; j < a.columns; j++) most = scoped(() => most.max(a.column(j).moduli().sum().re));
  return most;
}

/** In the 1-norm. */
export function reciprocalCondition(a: Matrix, inverse: Matrix): Real {
  return Real.ONE.over(oneNorm(a).times(oneNorm(inverse)).max(Real.ONE));
}

export function moduliOf(a: Matrix): Matrix {
  return Matrix.reserve(a.rows, a.columns, 1).eachRow((row, i) => scoped(() => row.copy(a.row(i).moduli())));
}

/** For each row, the power of two that brings its largest entry near 1; 0 for a row of zeros. */
export function rowUnits(a: Matrix): Int32Array {
  return Int32Array.from({ length: a.rows }, (_, i) => -Math.floor(a.row(i).largest().log2()));
}

/** How many powers of two lie between the largest row and the least that is not 0. */
export function rowSpread(a: Matrix): number {
  let [least, most] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  a.eachRow((row) => {
    const size = row.largest().log2();
    if (Number.isFinite(size)) [least, most] = [Math.min(least, size), Math.max(most, size)];
  });
  return most - least;
}

/** For each column, the power of two that brings its length near 1; 0 for a column of zeros. */
export function columnUnits(a: Matrix): Int32Array {
  return Int32Array.from({ length: a.columns }, (_, j) => -(a.column(j).sumOfSquares().exponent >> 1));
}

/**
 * Whether an inverse proves that no singular value is at or below `cutoff` times the largest. The condition number is at
 * most the product of the two Frobenius norms, and the inverse's is right to a few percent up to 1 / epsilon.
 */
export function provesFullRank(a: Matrix, inverse: Matrix, cutoff: number): boolean {
  return a.norm().log2() + inverse.norm().log2() < -Math.log2(Math.max(2 * cutoff, a.columns * EPSILON));
}
