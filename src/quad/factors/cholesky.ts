import { algebraError } from '../../errors.js';
import type { Backend } from '../../linalg/backend/backend.js';
import { notPositiveDefinite } from '../../linalg/cholesky.js';
import type { Matrix } from '../arithmetic/matrix.js';
import { Mode, multiply } from '../arithmetic/product.js';
import { scoped } from '../arithmetic/room.js';
import { NOISE_POWER } from './measures.js';
import { solveTriangular } from './triangular.js';

/** The upper triangular U with a = U^H U, for a Hermitian `a`. Fails if that is not positive definite. */
export function choleskyFactor(a: Matrix, backend: Backend): Matrix {
  const u = a.clone();
  const factor = (first: number, count: number): void => {
    if (count === 1) {
      const pivot = u.get(first, first).re;
      // A singular matrix leaves rounding here, of either sign.
      const isNoise = pivot.log2() < a.get(first, first).log2() + NOISE_POWER;
      if (!pivot.isPositive || isNoise) throw algebraError(notPositiveDefinite(first + 1));
      u.set(first, first, pivot.sqrt());
      return;
    }
    const half = count >> 1;
    const square = u.block(first, first, count, count);
    factor(first, half);
    scoped(() => {
      const right = solveTriangular(
        square.block(0, 0, half, half).adjoint(),
        'lower',
        square.block(0, half, half),
        backend,
      );
      multiply(right.adjoint(), right, square.block(half, half), Mode.subtract, backend);
    });
    factor(first + half, count - half);
  };
  factor(0, a.rows);
  return u.clearBelowDiagonal();
}
