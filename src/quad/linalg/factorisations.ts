import type { QuadArray } from '../../array/nd-array.js';
import { type CholeskyOptions, planCholesky } from '../../linalg/cholesky.js';
import { type EigOptions, planEig } from '../../linalg/eig/eig.js';
import { type EighOptions, planEigh } from '../../linalg/eigh.js';
import { planQr, type QrOptions } from '../../linalg/qr.js';
import type { LinalgContext, StackOptions } from '../../linalg/stack.js';
import { planSvd, type SvdOptions } from '../../linalg/svd.js';
import { generalEigen } from '../eigen/general.js';
import { hermitianEigen } from '../eigen/hermitian.js';
import { singularValues, svdOf } from '../eigen/svd.js';
import { choleskyFactor } from '../factors/cholesky.js';
import { Qr } from '../factors/qr.js';
import { lacksQuad } from '../precision.js';
import { type QuadResult, runQuadStack } from './stack.js';

export function cholesky(
  a: QuadArray,
  options: CholeskyOptions = {},
  context: LinalgContext = {},
): QuadResult<'result'> {
  const triangle = options.lower === false ? 'upper' : 'lower';
  return runQuadStack(planCholesky(a), [{ name: 'a', array: a, triangle }], options, context, ([matrix], backend) => {
    const upper = choleskyFactor(matrix, backend);
    return { result: triangle === 'upper' ? upper : upper.adjoint() };
  });
}

export function qr(
  a: QuadArray,
  options: QrOptions = {},
  context: LinalgContext = {},
): QuadResult<'q' | 'r' | 'pivots'> {
  const wantQ = context.wanted?.('q') ?? true;
  return runQuadStack(planQr(a, options, wantQ), [{ name: 'a', array: a }], options, context, ([matrix], backend) => {
    const factors = new Qr(matrix, backend, options.pivot ? 'columns' : 'none');
    const inner = options.mode === 'full' ? matrix.rows : factors.triangle.rows;
    return {
      q: wantQ ? factors.formQ(inner) : undefined,
      r: factors.r.block(0, 0, inner),
      pivots: factors.order.map((j) => j + 1),
    };
  });
}

export function svd(a: QuadArray, options: SvdOptions = {}, context: LinalgContext = {}): QuadResult<'u' | 's' | 'vt'> {
  const plan = planSvd(a, options, context);
  const { u, vt } = plan.outputs;
  return runQuadStack(plan, [{ name: 'a', array: a }], options, context, ([matrix], backend) =>
    u && vt ? svdOf(matrix, backend, Math.max(u.shape[1], vt.shape[0])) : { s: singularValues(matrix, backend) },
  );
}

export function svdvals(a: QuadArray, options: StackOptions = {}, context: LinalgContext = {}): QuadResult<'s'> {
  return svd(a, options, { ...context, wanted: (output) => output === 's' });
}

/** Refuses the parts of the eigenproblems that have only a double form. */
function checkStandard({ b, left }: EigOptions): void {
  if (b) throw lacksQuad('the generalised eigenproblem', 'b');
  if (left) throw lacksQuad('left_vectors', 'outputs');
}

export function eigh(
  a: QuadArray,
  options: Omit<EighOptions, 'b'> = {},
  context: LinalgContext = {},
): QuadResult<'values' | 'vectors'> {
  checkStandard(options);
  const wantVectors = context.wanted?.('vectors') ?? true;
  const operands = [{ name: 'a', array: a, triangle: options.upper ? 'upper' : 'lower' } as const];
  return runQuadStack(planEigh(a, wantVectors), operands, options, context, ([matrix], backend) =>
    hermitianEigen(matrix, wantVectors, backend),
  );
}

export function eig(
  a: QuadArray,
  options: StackOptions = {},
  context: LinalgContext = {},
): QuadResult<'values' | 'vectors'> {
  checkStandard(options);
  const wantVectors = context.wanted?.('vectors') ?? true;
  return runQuadStack(planEig(a, {}, wantVectors), [{ name: 'a', array: a }], options, context, ([matrix], backend) =>
    generalEigen(matrix, wantVectors, backend),
  );
}
