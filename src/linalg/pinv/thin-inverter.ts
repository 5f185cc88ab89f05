import type { Backend, Op } from '../backend/backend.js';
import { copyMatrix, type Matrix, newMatrix } from '../backend/matrix.js';
import { GramFactors } from '../factors/gram.js';
import { sizeAt } from '../factors/measures.js';
import { lazily } from '../stack.js';

/** One pass loses the square of what QR does. Up to this 1-norm of the scaled Gram matrix's inverse, that is two bits more. */
const MOST_ONE_PASS_LOSS = 16;

/**
 * pinv(W) = (W^H W)^-1 W^H for a thin W, in products over the array as it lies. Unless W's columns are nearly
 * orthogonal, they are first made so, as Q = W R^-1, and pinv(W) = R^-1 pinv(Q) is then as accurate as by Householder's QR.
 */
export class ThinInverter {
  private readonly gram: GramFactors;
  private readonly weights: Matrix;
  private readonly second: () => { gram: GramFactors; q: Matrix; inverse: Matrix };
  /** W^H = op(t). */
  private readonly op: Op;

  /** `t` is W or W^H, and `result` gets pinv(t). */
  constructor(
    private readonly t: Matrix,
    private readonly result: Matrix,
    private readonly backend: Backend,
  ) {
    const { rows, columns, parts } = t;
    const order = Math.min(rows, columns);
    this.op = rows < columns ? 'none' : 'adjoint';
    this.gram = new GramFactors(order, parts, backend);
    this.weights = newMatrix(order, order, parts);
    this.second = lazily(() => ({
      gram: new GramFactors(order, parts, backend),
      q: newMatrix(rows, columns, parts),
      inverse: newMatrix(order, order, parts),
    }));
  }

  /** Returns false unless W suits the method, and its condition number is proved to be below `mostBound`. */
  invert(mostBound: number): boolean {
    const { gram, weights, t, op, backend } = this;
    if (!gram.factor(t, op) || !(gram.bound < mostBound)) return false;
    backend.multiply(1, gram.inverse, 'none', gram.inverse, 'adjoint', false, weights);
    if (this.loss() <= MOST_ONE_PASS_LOSS) {
      this.weigh(t);
      return true;
    }
    const { gram: again, q, inverse } = this.second();
    copyMatrix(t, q);
    if (op === 'none') backend.solveTriangular('left', gram.r, 'upper', 'adjoint', q);
    else backend.solveTriangular('right', gram.r, 'upper', 'none', q);
    if (!again.factor(q, op)) return false;
    backend.multiply(1, again.inverse, 'none', again.inverse, 'adjoint', false, inverse);
    backend.multiply(1, gram.inverse, 'none', inverse, 'none', false, weights);
    this.weigh(q);
    return true;
  }

  /** Writes weights W^H, or its adjoint, for a W that lies as `t` does. */
  private weigh(w: Matrix): void {
    const { weights, result, backend } = this;
    if (this.op === 'none') backend.multiply(1, w, 'adjoint', weights, 'adjoint', false, result);
    else backend.multiply(1, weights, 'none', w, 'adjoint', false, result);
  }

  private loss(): number {
    const { lengths } = this.gram;
    let most = 0;
    for (let j = 0; j < lengths.length; j++) {
      let sum = 0;
      for (let i = 0; i < lengths.length; i++) sum += sizeAt(this.weights, i + j * lengths.length) * lengths[i];
      most = Math.max(most, sum * lengths[j]);
    }
    return most;
  }
}
