import { withScratch } from '../../array/memory.js';
import { algebraError } from '../../errors.js';
import { exponentOf, modulus, timesPowerOfTwo } from '../../floats.js';
import type { Backend } from '../backend/backend.js';
import { type Matrix, matrixOver, newMatrix, transposeMatrix } from '../backend/matrix.js';
import type { Operand } from '../operand.js';
import { applyBalance, type Balance, findBalance, isEven } from './balance.js';
import { DOUBTFUL_BETA, settleInfinite } from './infinite.js';
import { adjointOf, mendVectors, normaliseColumns, type UnitProblem } from './vectors.js';

/** a v = value b v, or without `b`, a v = value v, with room that is used again for each matrix of a stack. */
export class Eigenproblem {
  /** Complex, with a column for each value. */
  right?: Matrix;
  readonly left?: Matrix;

  /** Eigenvalue k is alphas[k] / betas[k] * 2^exponent. */
  private readonly alphas: Float64Array;
  private readonly betas: Float64Array;
  private exponent = 0;
  /** The operands as they lie, which is transposed. */
  private readonly given: Matrix[];
  private readonly work: Matrix[];
  private readonly sums: Float64Array;

  constructor(
    private readonly operands: readonly Operand[],
    private readonly n: number,
    parts: number,
    private readonly wanted: { readonly right: boolean; readonly left: boolean },
    private readonly backend: Backend,
  ) {
    this.given = operands.map(({ item }) => matrixOver(item, n, n, parts));
    this.work = operands.map(() => newMatrix(n, n, parts));
    this.alphas = new Float64Array(2 * n);
    this.betas = new Float64Array(n).fill(1);
    this.sums = new Float64Array(2 * n);
    if (wanted.right || wanted.left) this.right = newMatrix(n, n, 2);
    if (wanted.left) this.left = newMatrix(n, n, 2);
  }

  /** Solves for the operands' current items. An infinite eigenvalue is given as Infinity + 0i. */
  solve(values: Float64Array): void {
    // Balancing nearly always helps. Where it gives values that the matrix as given does not bear out, it is dropped.
    if (isEven(this.given, this.sums) || !this.solveBalanced()) this.solveAsGiven();
    const { alphas, betas, exponent } = this;
    for (let at = 0; at < alphas.length; at++) {
      const beta = betas[at >> 1];
      values[at] = beta !== 0 ? timesPowerOfTwo(alphas[at] / beta, exponent) : at & 1 ? 0 : Infinity;
    }
  }

  private solveAsGiven(): void {
    const { operands, given, work } = this;
    for (let at = 0; at < operands.length; at++) transposeMatrix(given[at], work[at], operands[at].scale);
    this.exponent = this.givenExponent();
    const right = this.wanted.right || this.wanted.left ? this.right : undefined;
    if (this.decompose(right) && right) this.mend(right);
  }

  /** Only the vectors can show whether the balance did harm, so they are found even if they are not wanted. */
  private solveBalanced(): boolean {
    const { given, work, n } = this;
    for (let at = 0; at < given.length; at++) transposeMatrix(given[at], work[at]);
    const balance = findBalance(work, work.length === 1);
    if (!balance) return false;
    const [aShift, bShift = 0] = work.map((matrix) => applyBalance(matrix, balance));
    this.exponent = bShift - aShift;
    this.right ??= newMatrix(n, n, 2);
    this.decompose(this.right, balance);
    return this.mend(this.right);
  }

  /** Returns whether a value was changed to infinity after its vectors were found. */
  private decompose(right: Matrix | undefined, balance?: Balance): boolean {
    const { alphas, betas, backend, left, n } = this;
    const [a, b] = this.work;
    let changed = false;
    if (b) {
      const [aNorm, bNorm] = this.work.map(({ data }) => Math.sqrt(backend.sumOfSquares(data)));
      backend.eigPencil(a, b, alphas, betas, right, left);
      const rounding = 2 * (n + 4) * Number.EPSILON;
      if (betas.some((beta, k) => Math.abs(beta) <= rounding * bNorm && this.alphaSize(k) <= rounding * aNorm)) {
        throw algebraError(
          'a - value b is singular for every value, to within rounding, so the eigenvalues are not defined',
        );
      }
      changed = settleInfinite(this.given[1], alphas, betas, DOUBTFUL_BETA * bNorm, backend);
    } else {
      backend.eig(a, alphas, right, left);
    }
    if (right && (b || balance)) normaliseColumns(right, balance?.columns);
    if (left && (b || balance)) normaliseColumns(left, balance?.rows);
    return changed;
  }

  private mend(right: Matrix): boolean {
    const { backend, left } = this;
    return withScratch(() => {
      const problem = this.unitProblem();
      return mendVectors(problem, right, backend) && (!left || mendVectors(adjointOf(problem), left, backend));
    });
  }

  private unitProblem(): UnitProblem {
    const { operands, given, n } = this;
    const norms = operands.map(({ norm }) => norm || 1);
    const [a, b] = given.map(({ data, parts }, index) => {
      const unit = newMatrix(n, n, 2);
      for (let at = 0; at < 2 * n * n; at++) {
        unit.data[at] = at & 1 && parts === 1 ? 0 : (data[at >> (2 - parts)] * operands[index].scale) / norms[index];
      }
      const result = newMatrix(n, n, 2);
      transposeMatrix(unit, result);
      return result;
    });
    const [alphas, betas] = [new Float64Array(2 * n), new Float64Array(n)];
    for (let k = 0; k < n; k++) {
      const [size, beta] = [this.alphaSize(k), this.betas[k]];
      const ratio = ((size / norms[0]) * (norms[1] ?? 1)) / Math.abs(beta);
      const value = timesPowerOfTwo(ratio, this.exponent - this.givenExponent());
      for (const at of size === 0 ? [] : [2 * k, 2 * k + 1]) alphas[at] = (this.alphas[at] / size) * Math.min(value, 1);
      betas[k] = (beta < 0 ? -1 : 1) / Math.max(value, 1);
    }
    return { a, b, alphas, betas };
  }

  /** What `exponent` is when the operands are only brought into range. */
  private givenExponent(): number {
    const [a, b] = this.operands;
    return exponentOf(b?.scale ?? 1) - exponentOf(a.scale);
  }

  private alphaSize(k: number): number {
    return modulus(this.alphas[2 * k], this.alphas[2 * k + 1]);
  }
}
