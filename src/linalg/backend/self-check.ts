import { type Backend, QR_BLOCK } from './backend.js';
import { copyMatrix, type Matrix, newMatrix, setDiagonal } from './matrix.js';

/** Large enough to reach a library's vector kernels and blocked code, and odd, to reach their edges. */
const ORDER = 131;
const TOLERANCE = 1e-9;

type Trial = (backend: Backend, a: Matrix) => Float64Array;

function another(a: Matrix): Matrix {
  const copy = newMatrix(a.rows, a.columns, a.parts);
  copyMatrix(a, copy);
  return copy;
}

/** Each gives numbers that do not depend on a backend's choice of signs or pivots. */
const TRIALS: Readonly<Record<string, Trial>> = {
  multiply(backend, a) {
    const product = another(a);
    backend.multiply(1, a, 'none', a, 'adjoint', false, product);
    return product.data;
  },
  cholesky(backend, a) {
    const sum = another(a);
    setDiagonal(sum, 1);
    backend.addGram(a, 'none', sum);
    backend.cholesky(sum);
    backend.solveTriangular('left', sum, 'upper', 'adjoint', a);
    return a.data;
  },
  lu(backend, a) {
    backend.lu(a, new Int32Array(ORDER));
    backend.invertUpper(a);
    return a.data;
  },
  qr(backend, a) {
    const [original, weights] = [another(a), newMatrix(QR_BLOCK, ORDER, a.parts)];
    backend.qr(a, weights);
    backend.applyQ(a, weights, 'adjoint', original);
    return original.data.map(Math.abs);
  },
  svd(backend, a) {
    const s = new Float64Array(ORDER);
    backend.svd(a, s);
    return s;
  },
};

/** A fixed, irregular matrix whose diagonal is heavy enough that no row is swapped. */
function trialMatrix(parts: number): Matrix {
  const a = newMatrix(ORDER, ORDER, parts);
  for (let at = 0; at < a.data.length; at++) a.data[at] = Math.sin(at * at);
  for (let i = 0; i < ORDER; i++) a.data[i * (ORDER + 1) * parts] += ORDER / 4;
  return a;
}

/** Throws if `candidate` disagrees with `reference`. Some OpenBLAS builds compute wrong results on newer processors. */
export function checkBackend(candidate: Backend, reference: Backend): void {
  for (const parts of [1, 2]) {
    for (const [name, trial] of Object.entries(TRIALS)) {
      const [got, expected] = [candidate, reference].map((backend) => trial(backend, trialMatrix(parts)));
      if (!got.every((value, at) => Math.abs(value - expected[at]) <= TOLERANCE * (1 + Math.abs(expected[at])))) {
        throw new Error(`its ${parts === 2 ? 'complex' : 'real'} ${name} gives wrong results on this processor`);
      }
    }
  }
}
