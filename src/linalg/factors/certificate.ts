/**
 * If X inverts A, or the R of its QR factorisation, then A's condition number is at most |A|_F |X|_F. This gives the
 * largest such bound that proves no singular value to be at or below `cutoff` times the largest.
 *
 * The computed X is the inverse of a matrix within about `order` epsilons of A, so below 1 / (16 order epsilon) its
 * norm is right to a few percent, and the factor of 2 on the cutoff covers that.
 */
export function certifiedBound(cutoff: number, order: number): number {
  return 1 / Math.max(2 * cutoff, 16 * order * Number.EPSILON);
}
