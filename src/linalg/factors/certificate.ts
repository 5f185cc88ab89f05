import { withScratch } from '../../array/memory.js';
import type { Backend } from '../backend/backend.js';
import { copyMatrix, type Matrix, newMatrix } from '../backend/matrix.js';

/** Two products leave a bound within the eighth root of the order. */
const LAST_ROOT = 4;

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

/** A square A and its computed inverse, with their Frobenius norms. */
export interface Inversion {
  load(a: Matrix): void;
  readonly norm: number;
  readonly inverse: Matrix;
  readonly inverseNorm: number;
}

/** A bound on |a|_2 / |a|_F, since |a|_2^2 = |a^H a|_2 <= |a^H a|_F, and so on. `a` is destroyed. */
function spectralShare(a: Matrix, norm: number, product: Matrix, backend: Backend): number {
  let share = 1;
  copyMatrix(a, a, 1 / norm);
  for (let root = 2; root <= LAST_ROOT; root *= 2) {
    backend.multiply(1, a, 'adjoint', a, 'none', false, product);
    const size = Math.sqrt(backend.sumOfSquares(product.data));
    share *= size ** (1 / root);
    copyMatrix(product, a, 1 / size);
  }
  return share;
}

/**
 * Whether no singular value is at or below `cutoff` times the largest, for certain. Frobenius norms can overstate the
 * condition number by the order, which single precision's cutoff cannot spare. A few products then cost less than the SVD.
 */
export function provesFullRank(inversion: Inversion, cutoff: number, backend: Backend): boolean {
  const { norm, inverse, inverseNorm } = inversion;
  const { rows: order, parts } = inverse;
  const [bound, most] = [norm * inverseNorm, certifiedBound(cutoff, order)];
  if (bound < most) return true;
  if (!(bound < order * most && bound < certifiedBound(0, order))) return false;
  return withScratch(() => {
    const [a, product] = [newMatrix(order, order, parts), newMatrix(order, order, parts)];
    inversion.load(a);
    const sharper = bound * spectralShare(a, norm, product, backend);
    if (sharper < most) return true;
    copyMatrix(inverse, a);
    return sharper * spectralShare(a, inverseNorm, product, backend) < most;
  });
}
