import { withScratch } from '../../array/memory.js';
import { modulus } from '../../floats.js';
import type { Backend } from '../backend/backend.js';
import { type Matrix, newMatrix, transposeMatrix } from '../backend/matrix.js';
import { applyBalance, findBalance } from './balance.js';

/** Rounding leaves the beta of an infinite eigenvalue below this share of b's norm, but often far above epsilon. */
export const DOUBTFUL_BETA = 2 ** -26;

/** How many of b's singular values are mere rounding, whatever the units of its rows and columns. */
function nullityOf(transposed: Matrix, backend: Backend): number {
  const { rows: n, parts } = transposed;
  return withScratch(() => {
    const [b, s] = [newMatrix(n, n, parts), new Float64Array(n)];
    transposeMatrix(transposed, b);
    applyBalance(b, findBalance([b], false) ?? { rows: new Int32Array(n), columns: new Int32Array(n) });
    backend.svd(b, s);
    return s.filter((value) => value <= n * Number.EPSILON * s[0]).length;
  });
}

/**
 * A pencil has at least as many infinite eigenvalues as `b` has null vectors. Makes it so, by clearing the betas, of
 * those below `doubtful`, that give the largest eigenvalues. Returns whether it cleared any.
 */
export function settleInfinite(
  b: Matrix,
  alphas: Float64Array,
  betas: Float64Array,
  doubtful: number,
  backend: Backend,
): boolean {
  if (!betas.some((beta) => beta !== 0 && Math.abs(beta) <= doubtful)) return false;
  const inverses = betas.map((beta, k) => Math.abs(beta) / modulus(alphas[2 * k], alphas[2 * k + 1]));
  const limit = inverses.toSorted()[nullityOf(b, backend) - 1] ?? 0;
  let cleared = false;
  for (let k = 0; k < betas.length; k++) {
    if (betas[k] === 0 || Math.abs(betas[k]) > doubtful || inverses[k] > limit) continue;
    betas[k] = 0;
    cleared = true;
  }
  return cleared;
}
