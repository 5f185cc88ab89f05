import type { Backend } from '../../linalg/backend/backend.js';
import type { Matrix } from '../arithmetic/matrix.js';
import { Reflections } from '../factors/reflections.js';

/**
 * a = Q^H a Q, with one real diagonal below the main one; of a Hermitian matrix, only those two are then right. Returns
 * the function c = Q c.
 */
export function reduceToHessenberg(a: Matrix, isHermitian: boolean, backend: Backend): (c: Matrix) => Matrix {
  const n = a.rows;
  const reflections = new Reflections(n - 1, n - 1, a.parts, backend);
  for (let j = 0; j + 1 < n; j++) {
    const reflector = reflections.add(a.column(j, j + 1));
    reflector.fromLeft(a.block(j + 1, j + 1), true);
    reflector.fromRight(a.block(isHermitian ? j + 1 : 0, j + 1));
  }
  return (c) => {
    reflections.apply(c.block(1, 0), false);
    return c;
  };
}
