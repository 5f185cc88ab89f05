import { Matrix } from '../arithmetic/matrix.js';
import { Real } from '../arithmetic/real.js';

/** What is left of a row at this power of two of its first size is less than its entries were rounded by. */
const CLEARED_POWER = -115;

/** steps = a basis. */
export interface Staircase {
  readonly steps: Matrix;
  readonly basis: Matrix;
  /** How many powers of two lie between the largest row and the least that brings in a column. */
  readonly spread: number;
}

/**
 * Combines columns until each row, from the largest down, needs at most one more of them than those before it, with
 * exact zeros in the rest. Large rows that repeat and contradict each other then have no say in what small ones settle;
 * in a QR factorisation alone, their rounding times their residual would outvote them.
 */
export function staircaseOf(a: Matrix): Staircase {
  const { rows: m, columns: n } = a;
  const sizes = Array.from({ length: m }, (_, i) => a.row(i).largest().log2());
  const order = Array.from(sizes.keys()).sort((i, j) => sizes[j] - sizes[i] || i - j);
  const both = Matrix.reserve(n, m + n, a.parts).transposed();
  const [steps, basis] = [both.block(0, 0, m).copy(a), both.block(m, 0).setIdentity()];
  let [used, spread] = [0, 0];
  for (let at = 0; at < m && used < n; at++) {
    const i = order[at];
    const rest = steps.row(i, used);
    if (rest.largest().log2() <= sizes[i] + CLEARED_POWER) {
      rest.fill(Real.ZERO);
      continue;
    }
    both.column(used).swap(both.column(used + rest.indexOfLargest()));
    for (let j = used + 1; j < n; j++) {
      both.column(j).addMultiple(steps.get(i, j).over(steps.get(i, used)).negated(), both.column(used));
    }
    steps.row(i, ++used).fill(Real.ZERO);
    spread = sizes[order[0]] - sizes[i];
  }
  return { steps, basis, spread };
}
