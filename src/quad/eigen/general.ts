import type { Backend } from '../../linalg/backend/backend.js';
import { lazily } from '../../linalg/stack.js';
import type { Complex } from '../arithmetic/complex.js';
import { asColumn, Matrix } from '../arithmetic/matrix.js';
import { Mode, multiply, multiplyExactly } from '../arithmetic/product.js';
import { Real } from '../arithmetic/real.js';
import { scoped } from '../arithmetic/room.js';
import type { Vector } from '../arithmetic/vector.js';
import { EPSILON, NOISE_POWER } from '../factors/measures.js';
import { solveTriangular } from '../factors/triangular.js';
import { balance } from './balance.js';
import { type Schur, schurOf } from './schur.js';

/** Calls `use` while `value` is taken from t's diagonal. Where that leaves nothing, a trace stays, to divide by. */
function whileShifted(t: Matrix, value: Complex, size: number, use: () => void): void {
  scoped(() => {
    const [diagonal, kept] = [t.diagonal(), t.diagonal().clone()];
    const least = Math.floor(value.isZero ? size + NOISE_POWER : value.log2()) + NOISE_POWER;
    diagonal.add(value, -1);
    for (let i = 0; i < diagonal.length; i++)
      if (diagonal.get(i).log2() < least) diagonal.set(i, Real.ONE.scaled(least));
    use();
    diagonal.copy(kept);
  });
}

/** The eigenvectors of the Schur form's matrix, of any length. */
function vectorsOf({ t, z }: Required<Schur>, size: number, backend: Backend): Matrix {
  const n = t.rows;
  const x = Matrix.reserve(n, n, 2).setIdentity();
  for (let k = 1; k < n; k++) {
    const [corner, top] = [t.block(0, 0, k, k), x.column(k, 0, k).add(t.column(k, 0, k), -1)];
    whileShifted(corner, t.get(k, k), size, () => solveTriangular(corner, 'upper', asColumn(top), backend));
  }
  return multiply(z, x, Matrix.reserve(n, n, 2), Mode.set, backend);
}

/**
 * Balancing can leave a vector that is right only in the balanced matrix's units. One step of inverse iteration, on the
 * Schur form of `a` as it came, finds the vector with the least residual.
 */
function repair(a: Matrix, values: Vector, vectors: Matrix, backend: Backend): void {
  const size = a.norm().log2();
  const residuals = vectors.clone().eachRow((row) => row.multiply(values));
  multiply(Matrix.reserve(a.rows, a.rows, 2).copy(a), vectors, residuals, Mode.subtract, backend);
  const plain = lazily(() => schurOf(a.clone(), true, backend) as Required<Schur>);
  for (let k = 0; k < a.rows; k++) {
    if (residuals.column(k).norm().log2() <= size + vectors.column(k).norm().log2() + Math.log2(EPSILON)) continue;
    const { t, z } = plain();
    const v = asColumn(vectors.column(k));
    whileShifted(t, values.get(k), size, () => {
      const y = multiplyExactly(z.adjoint(), v, Matrix.reserve(a.rows, 1, 2), Mode.set);
      solveTriangular(t, 'upper', solveTriangular(t.adjoint(), 'lower', y, backend), backend);
      multiplyExactly(z, y, v, Mode.set);
    });
  }
}

/** Gives each vector unit length and a real largest entry. A real matrix's are real, or conjugate pairs. */
function normalise(values: Vector, vectors: Matrix, isReal: boolean): void {
  vectors.transposed().eachRow((v, k) => {
    const value = values.get(k);
    if (isReal && Real.ZERO.exceeds(value.im)) return v.copy(vectors.column(k - 1)).conjugate();
    const at = scoped(() => v.moduli().indexOfLargest());
    v.multiply(v.get(at).phase().conjugate()).set(at, v.real(at));
    if (isReal && value.isReal) v.part(1).fill(Real.ZERO);
    return v.divide(v.norm());
  });
}

/** The eigenvalues of any square matrix, and right eigenvectors as columns. Both are complex. */
export function generalEigen(a: Matrix, wantVectors: boolean, backend: Backend): { values: Vector; vectors?: Matrix } {
  const balanced = a.clone();
  const { order, powers } = balance(balanced);
  const size = Math.max(balanced.log2(), -(2 ** 16));
  const { t, z } = schurOf(balanced, wantVectors, backend);
  const values = t.diagonal().clone();
  if (!z) return { values };
  const vectors = z.scatterRows(vectorsOf({ t, z }, size, backend).scaleRows(powers), order);
  if (powers.some((power) => power !== 0)) repair(a, values, vectors, backend);
  normalise(values, vectors, a.parts === 1);
  return { values, vectors };
}
