import { algebraError } from '../../errors.js';
import type { Backend } from '../../linalg/backend/backend.js';
import { DEPENDENT_CONSTRAINTS, UNDETERMINED } from '../../linalg/constrained/plan.js';
import { Matrix } from '../arithmetic/matrix.js';
import { Mode, multiply, multiplyExactly } from '../arithmetic/product.js';
import { Real } from '../arithmetic/real.js';
import { scoped } from '../arithmetic/room.js';
import { rankAmong, singularValues } from '../eigen/svd.js';
import { columnUnits, rowUnits } from '../factors/measures.js';
import { Qr } from '../factors/qr.js';
import { refine } from '../factors/refinement.js';
import { hasZeroOnDiagonal, solveTriangular } from '../factors/triangular.js';
import { defaultCutoff } from './solver.js';
import { type Fit, misfits, TallSystem } from './tall-system.js';

function scaledRank(a: Matrix, backend: Backend): number {
  return scoped(() => rankAmong(singularValues(a.clone().scaleColumns(columnUnits(a)), backend), defaultCutoff(a)));
}

/**
 * Powers of two for the columns, which leave the same problem whatever units it came in. A column of zeros in `a` has no
 * size of its own, and takes one from a constraint that links it to a column that has.
 */
function ownUnits(a: Matrix, c: Matrix): Int32Array {
  const units = columnUnits(a);
  const isKnown = Array.from(units, (_, j) => !a.column(j).largest().isZero);
  const pending = new Set(Array.from({ length: c.rows }, (_, i) => i));
  while (pending.size > 0 && isKnown.includes(false)) {
    const sizesOf = (i: number): number[] => Array.from(units, (unit, j) => c.get(i, j).log2() + unit);
    const knownSize = (i: number): number =>
      sizesOf(i).reduce((most, size, j) => (isKnown[j] ? Math.max(most, size) : most), Number.NEGATIVE_INFINITY);
    const rows = [...pending];
    const row = rows.find((i) => Number.isFinite(knownSize(i))) ?? rows[0];
    const level = Number.isFinite(knownSize(row)) ? knownSize(row) : 0;
    for (const [j, size] of sizesOf(row).entries()) {
      if (!isKnown[j] && Number.isFinite(size)) [units[j], isKnown[j]] = [Math.round(level - size), true];
    }
    pending.delete(row);
  }
  return units;
}

/** By the null space of `c`, with the columns first multiplied by 2^`guess`. Gives the reason if it fails. */
function solveInUnits([a, b, c, d]: readonly Matrix[], guess: Int32Array, backend: Backend): Fit | string {
  const [m, n, p] = [a.rows, a.columns, c.rows];
  const both = Matrix.reserve(m + p, n, a.parts);
  const [top, bottom] = [both.block(0, 0, m).copy(a), both.block(m, 0).copy(c)];
  both.scaleColumns(guess);
  // A constraint means the same at any size, so each is made as large as a.
  const size = Math.floor(top.log2()) | 0;
  const powers = rowUnits(bottom).map((power) => power + size);
  bottom.scaleRows(powers);
  if (scaledRank(bottom, backend) < p) return DEPENDENT_CONSTRAINTS;
  if (scaledRank(both, backend) < n) return UNDETERMINED;
  const units = columnUnits(both);
  both.scaleColumns(units);
  const targets = d.clone().scaleRows(powers);

  // With c^H = Q R, the constraints fix the first p of Q^H x, and least squares chooses the rest.
  const qr = new Qr(bottom.adjoint(), backend, 'both');
  if (hasZeroOnDiagonal(qr.triangle)) return DEPENDENT_CONSTRAINTS;
  const basis = qr.formQ(n).block(0, p);
  const free =
    p < n
      ? new TallSystem(multiply(top, basis, Matrix.reserve(m, n - p, a.parts), Mode.set, backend), backend)
      : undefined;
  if (free && !free.canSolve) return UNDETERMINED;
  const x = Matrix.reserve(n, b.columns, a.parts).fill(Real.ZERO);
  refine(x, () => {
    const unmet = targets.clone().gatherRows(multiplyExactly(bottom, x, targets.clone(), Mode.subtract), qr.order);
    const step = qr.timesQ(solveTriangular(qr.triangle.adjoint(), 'lower', unmet, backend));
    const misfit = multiplyExactly(top, step, multiplyExactly(top, x, b.clone(), Mode.subtract), Mode.subtract);
    return free ? multiplyExactly(basis, free.solve(misfit, { rounded: true }).x, step, Mode.add) : step;
  });
  x.scaleRows(units).scaleRows(guess);
  return { x, residuals: misfits(a, x, b) };
}

/** The x that minimises |a x - b| subject to c x = d, for the matrices in that order. Fails unless there is exactly one. */
export function constrainedLeastSquares(matrices: readonly Matrix[], backend: Backend): Fit {
  const [a, , c] = matrices;
  if (c.rows > a.columns) throw algebraError(DEPENDENT_CONSTRAINTS);
  if (a.rows + c.rows < a.columns) throw algebraError(UNDETERMINED);
  // Where a's columns differ in size and c's do not, a's units make sound constraints look dependent.
  const inOwnUnits = solveInUnits(matrices, ownUnits(a, c), backend);
  const outcome = typeof inOwnUnits === 'string' ? solveInUnits(matrices, columnUnits(c), backend) : inOwnUnits;
  if (typeof outcome === 'string') throw algebraError(outcome);
  return outcome;
}
