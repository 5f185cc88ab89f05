import { floatTypeOf } from '../../array/dtype.js';
import type { ArrayInfo, NumericArray } from '../../array/nd-array.js';
import { copyMatrix, type Matrix, matrixOver, newMatrix, transposeMatrix } from '../backend/matrix.js';
import { certifiedBound, provesFullRank } from '../factors/certificate.js';
import { isThin } from '../factors/gram.js';
import { LuFactors } from '../factors/lu.js';
import { loadTall } from '../factors/svd.js';
import { checkCutoff, epsilonOf, matrixShape, type StackPlan } from '../shapes.js';
import {
  type Bench,
  type LinalgContext,
  lazily,
  runStack,
  SMALL_ORDER,
  type StackOptions,
  type StackResult,
  type Step,
} from '../stack.js';
import { svdFlops } from '../svd.js';
import { TallInverter } from './tall-inverter.js';
import { ThinInverter } from './thin-inverter.js';

type Output = 'result' | 'rank';

export interface PinvOptions extends StackOptions {
  /** Only singular values above `rtol` times the largest are inverted. By default max(m, n) epsilons of a's type. */
  readonly rtol?: number;
}

export function planPinv(a: ArrayInfo): StackPlan<Output> {
  const { batch, m, n } = matrixShape(a);
  const dtype = floatTypeOf(a.dtype);
  // Any matrix may turn out to need the SVD. Few do, and the others take under a quarter of its time.
  const flops = svdFlops(m, n, Math.min(m, n)) + 2 * m * n * Math.min(m, n);
  const outputs = { result: { dtype, shape: [n, m] }, rank: { dtype: 'int32', shape: [] } } as const;
  return { batch, dtype, flops, usualFlops: flops / 4, outputs };
}

/**
 * The Moore-Penrose pseudo-inverse, and the rank. It is the SVD's answer, reached by the cheapest route that can prove
 * so: the Gram matrix, LU, QR, pivoted QR, or else the SVD itself.
 */
export function pinv(a: NumericArray, options: PinvOptions = {}, context: LinalgContext = {}): StackResult<Output> {
  const plan = planPinv(a);
  const { m, n } = matrixShape(a);
  const [long, short] = [Math.max(m, n), Math.min(m, n)];
  const epsilon = epsilonOf(plan.dtype);
  // With 2^23 rows in single precision, the usual default would cut even the largest singular value.
  const { rtol = Math.min(long * epsilon, 1 - epsilon) } = options;
  checkCutoff(rtol, 'rtol');
  const mostBound = certifiedBound(rtol, short);

  const prepare = ({ operands: [given], outputs, backend, parts }: Bench<Output>): Step => {
    // The row-major result lies as pinv(a)^T: for a tall a, that is conj(Y) with no transposing.
    const [source, result] = [matrixOver(given.item, n, m, parts), matrixOver(outputs.result, m, n, parts)];
    const load = (to: Matrix): void => copyMatrix(source, to, given.scale);
    const lu = m === n ? new LuFactors(n, parts, backend) : undefined;
    const thin = isThin(m, n) ? new ThinInverter(source, result, backend) : undefined;
    const y = lazily(() => (m > n ? result : newMatrix(long, short, parts)));
    const inverter = lazily(
      () => new TallInverter(y(), (w) => loadTall(given.item, m, n, w, given.scale), rtol, backend),
    );
    return () => {
      outputs.rank[0] = short;
      if (thin?.invert(mostBound)) return undefined;
      let tryQr = true;
      if (lu) {
        load(lu.matrix);
        const outcome = lu.factor(given.norm);
        tryQr = outcome === 'grown';
        // No pivot is much below the least singular value, so a tiny one shows that inverting would be wasted.
        if (outcome === 'sound' && lu.leastPivot() * mostBound > given.norm / Math.sqrt(n)) {
          lu.invert(result);
          const inverseNorm = Math.sqrt(backend.sumOfSquares(outputs.result));
          if (provesFullRank({ load, norm: given.norm, inverse: result, inverseNorm }, rtol, backend)) {
            copyMatrix(result, result, given.scale);
            return undefined;
          }
        }
      }
      const tall = inverter();
      // For a small matrix, the SVD is cheaper than setting up two more factorisations.
      outputs.rank[0] =
        (tryQr ? tall.byQr(given.norm) : undefined) ??
        (short > SMALL_ORDER ? tall.byPivotedQr(given.norm, epsilon) : undefined) ??
        tall.bySvd();
      (m > n ? copyMatrix : transposeMatrix)(y(), result, given.scale, true);
      return undefined;
    };
  };
  const small = { name: 'pinv', m, n, limit: mostBound, outputs: ['result', 'rank'] } as const;
  return runStack({ plan, operands: [{ name: 'a', array: a }], prepare, small }, options, context);
}
