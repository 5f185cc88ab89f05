import { type Backend, QR_BLOCK } from '../../linalg/backend/backend.js';
import { block, copyDoubles, copyUpper, newMatrix } from '../../linalg/backend/matrix.js';
import { columnNorm } from '../../linalg/factors/measures.js';
import type { ScaledTriangle } from '../../linalg/weighted/scaled-triangle.js';

/** Column j of R^-1 holds the combination that leaves a unit of column j, so this asks whether noise could. */
function areAllIndependent({ inverse, inverseNorm, lengths }: ScaledTriangle, noise: Float64Array): boolean {
  if (inverseNorm === Infinity) return false;
  for (let j = 0; j < inverse.columns; j++) {
    let share = 0;
    for (let i = 0; i <= j; i++) share += (Math.abs(inverse.data[i + j * inverse.rows]) * noise[i]) / lengths[i];
    if (!(share < 1)) return false;
  }
  return true;
}

/**
 * The columns that are no combination of those before them. `noise` is the length of the rounding errors in each, and
 * a column is dropped if those could account for all that the earlier ones leave of it.
 */
export function independentColumns(triangle: ScaledTriangle, noise: Float64Array, backend: Backend): number[] {
  const { rows, columns } = triangle.r;
  if (areAllIndependent(triangle, noise)) return Array.from({ length: columns }, (_, j) => j);
  const [work, shares, tau] = [newMatrix(rows, columns, 1), newMatrix(rows, 1, 1), newMatrix(QR_BLOCK, 1, 1)];
  copyUpper(triangle.r, work);
  const kept: number[] = [];
  for (let j = 0; j < columns && kept.length < rows; j++) {
    const k = kept.length;
    copyDoubles(work.data, j * rows, shares.data, 0, k);
    if (k > 0) backend.solveTriangular('left', block(work, 0, 0, k, k), 'upper', 'none', block(shares, 0, 0, k, 1));
    const doubt = kept.reduce((sum, column, i) => sum + Math.abs(shares.data[i]) * noise[column], noise[j]);
    if (!(columnNorm(work, j, k) > doubt)) continue;
    // Below row j there is nothing to reflect.
    const height = Math.min(j + 1, rows) - k;
    const pivot = block(work, k, j, height, 1);
    backend.qr(pivot, tau);
    if (height > 1 && j + 1 < columns)
      backend.applyQ(pivot, tau, 'adjoint', block(work, k, j + 1, height, columns - j - 1));
    work.data.copyWithin(k * rows, j * rows, j * rows + k + 1);
    kept.push(j);
  }
  return kept;
}
