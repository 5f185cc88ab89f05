import type { QuadArray } from '../../array/nd-array.js';
import type { Backend } from '../../linalg/backend/backend.js';
import { type PinvOptions, planPinv } from '../../linalg/pinv/pinv.js';
import { checkCutoff } from '../../linalg/shapes.js';
import type { LinalgContext } from '../../linalg/stack.js';
import { Matrix } from '../arithmetic/matrix.js';
import { Mode, multiply } from '../arithmetic/product.js';
import { scoped } from '../arithmetic/room.js';
import { rankAmong, svdOf } from '../eigen/svd.js';
import { Lu } from '../factors/lu.js';
import { provesFullRank } from '../factors/measures.js';
import { Qr } from '../factors/qr.js';
import { hasZeroOnDiagonal, upperInverse } from '../factors/triangular.js';
import { defaultCutoff } from '../least-squares/solver.js';
import { type QuadResult, runQuadStack } from './stack.js';

/** Each route writes the pseudo-inverse to `x`, if it can prove that no singular value is cut. */
function byLu(a: Matrix, x: Matrix, rtol: number, backend: Backend): boolean {
  const lu = new Lu(a, backend);
  return lu.isRegular && provesFullRank(a, lu.solve(x.setIdentity(), x), rtol);
}

function byQr(a: Matrix, x: Matrix, rtol: number, backend: Backend): boolean {
  if (a.rows < a.columns) return byQr(a.transposed(), x.transposed(), rtol, backend);
  const qr = new Qr(a, backend);
  if (hasZeroOnDiagonal(qr.triangle)) return false;
  const inverse = upperInverse(qr.triangle, backend);
  if (!provesFullRank(qr.triangle, inverse, rtol)) return false;
  x.copy(qr.timesQ(inverse.adjoint()).transposed()).conjugate();
  return true;
}

/** Returns the rank. */
function bySvd(a: Matrix, x: Matrix, rtol: number, backend: Backend): number {
  const { u, s, vt } = svdOf(a, backend);
  const rank = rankAmong(s, rtol);
  const right = vt.block(0, 0, rank).eachRow((row, i) => row.divide(s[i]));
  multiply(right.transposed(), u.block(0, 0, u.rows, rank).transposed(), x, Mode.set, backend).conjugate();
  return rank;
}

export function pinv(
  a: QuadArray,
  options: PinvOptions = {},
  context: LinalgContext = {},
): QuadResult<'result' | 'rank'> {
  const plan = planPinv(a);
  checkCutoff(options.rtol, 'rtol');
  return runQuadStack(plan, [{ name: 'a', array: a }], options, context, ([matrix], backend) => {
    const { rows: m, columns: n, parts } = matrix;
    const rtol = options.rtol ?? defaultCutoff(matrix);
    const result = Matrix.reserve(n, m, parts);
    const isProved = scoped(() => (m === n ? byLu : byQr)(matrix, result, rtol, backend));
    return { result, rank: isProved ? Math.min(m, n) : bySvd(matrix, result, rtol, backend) };
  });
}
