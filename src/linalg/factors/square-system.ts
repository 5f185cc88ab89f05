import type { Backend } from '../backend/backend.js';
import { type Matrix, matrixOver, newMatrix, setDiagonal } from '../backend/matrix.js';
import { lazily, SMALL_ORDER } from '../stack.js';
import { estimateInverseNorm } from './inverse-norm.js';
import { LuFactors } from './lu.js';
import { hasZeroOnDiagonal, LineSums, sizeAt } from './measures.js';
import { QrFactors } from './qr.js';
import { equilibrateColumns, equilibrateRows, Scaling, scaleMatrix } from './scaling.js';
import { scaleByInverse, scaleByMatching } from './unit-free-scaling.js';

const MOST_RESCALINGS = 8;
/** A step of fewer binary orders than this came from an inverse that was good enough to take it right. */
const SETTLED_SHIFT = 30;
/** Another scaling also rounds differently, which must not pass a singular matrix off as regular. */
const CLEAR_GAIN = 16;
const CLEARLY_REGULAR = 16 * Number.EPSILON;
/** An inverse may lose this much to its scaling. */
const MOST_SCALING_LOSS = 32;
/** Lines whose sizes are within this ratio have their units in common. */
const EVEN_SPREAD = 64;

/**
 * A square A, scaled by powers of two to S = diag(rows) A diag(columns), and factored: by LU, or by QR where LU grows.
 * What is factored is S^T, which is how a row-major array lies.
 */
export class SquareSystem {
  readonly rows: Scaling;
  readonly columns: Scaling;
  factors: LuFactors | QrFactors;
  private readonly lu: LuFactors;
  private readonly qr: () => QrFactors;
  private readonly transposed: Matrix;
  private readonly unscaled: Scaling;
  private readonly sums: LineSums;
  private readonly probe: () => Matrix;
  private readonly scaled: () => Matrix;
  private readonly inverse: () => Matrix;
  private norm = 0;

  constructor(
    item: Float64Array,
    private readonly n: number,
    parts: number,
    private readonly backend: Backend,
  ) {
    this.transposed = matrixOver(item, n, n, parts);
    [this.rows, this.columns, this.unscaled] = [new Scaling(n), new Scaling(n), new Scaling(n)];
    this.lu = new LuFactors(n, parts, backend);
    this.qr = lazily(() => new QrFactors(n, n, parts, backend));
    this.factors = this.lu;
    this.sums = new LineSums(n, n);
    this.probe = lazily(() => newMatrix(n, n <= SMALL_ORDER ? n : 1, parts));
    [this.scaled, this.inverse] = [0, 1].map(() => lazily(() => newMatrix(n, n, parts)));
  }

  /** Factors the item as it is now, with the largest entry of each row and column near 1. False if exactly singular. */
  factor(forCondition: boolean): boolean {
    const { transposed, rows, columns } = this;
    equilibrateColumns(transposed, this.unscaled, rows);
    equilibrateRows(transposed, columns, rows);
    return this.factorAsScaled(forCondition);
  }

  /**
   * The largest entries can mislead: one column in a tiny unit decides the factor of every row that it meets. So where
   * `factor` has given a poor `rcond`, this seeks the scaling with the least condition number, which is the same in any
   * units. If that is clearly better, the system is left factored with it. Returns the rcond of the scaling it keeps.
   */
  rescale(rcond: number): number {
    const { transposed, rows, columns } = this;
    const before = [rows, columns].map(({ exponents }) => exponents.slice());
    if (!scaleByMatching(transposed, columns, rows)) return 0;
    const [scaled, inverse] = [this.scaled(), this.inverse()];
    let found = 0;
    for (let round = 0, shift = Infinity; this.factorAsScaled(true); round++) {
      found = this.invert(inverse);
      if (round === MOST_RESCALINGS || shift < SETTLED_SHIFT) break;
      this.loadScaled(scaled);
      shift = scaleByInverse(scaled, inverse, columns, rows);
      if (shift === 0) break;
      found = 0;
    }
    if (found >= Math.max(CLEAR_GAIN * rcond, CLEARLY_REGULAR)) return found;
    rows.set(before[0]);
    columns.set(before[1]);
    return this.factorAsScaled(true) ? rcond : 0;
  }

  /**
   * Whether `rcond`, found with this `inverse`, may be the fault of the scaling. The sum of |a_ij x_ji| is the same in
   * any units, and about as large as the condition number is in the best.
   */
  isMisscaled(inverse: Matrix, rcond: number): boolean {
    const { n, rows, columns } = this;
    const unexplained = 1 / (MOST_SCALING_LOSS * rcond);
    const isEven = rcond >= unusualRcond(n) && Math.max(rows.spread(), columns.spread()) <= EVEN_SPREAD;
    if (isEven || unexplained <= n) return false;
    const scaled = this.scaled();
    this.loadScaled(scaled);
    let sum = 0;
    for (let j = 0; j < n && sum < unexplained; j++)
      for (let i = 0; i < n; i++) sum += sizeAt(scaled, i + j * n) * sizeAt(inverse, j + i * n);
    return sum < unexplained;
  }

  /** Writes S^T. */
  loadScaled(to: Matrix): void {
    scaleMatrix(this.transposed, to, this.columns, this.rows);
  }

  /** Writes S^-T, and returns S's reciprocal condition number in the 1-norm. */
  invert(x: Matrix): number {
    if (this.factors instanceof LuFactors) {
      this.factors.invert(x);
    } else {
      setDiagonal(x, 1);
      this.factors.solve('none', x);
    }
    return this.reciprocal(this.sums.greatest('row', x));
  }

  /** The same number, estimated where the inverse would be dear. */
  reciprocalCondition(): number {
    return this.n <= SMALL_ORDER
      ? this.invert(this.probe())
      : this.reciprocal(estimateInverseNorm(this.factors, this.probe()));
  }

  private factorAsScaled(forCondition: boolean): boolean {
    const { lu } = this;
    this.loadScaled(lu.matrix);
    if (forCondition) this.norm = this.sums.greatest('row', lu.matrix);
    const outcome = lu.factor(Math.sqrt(this.backend.sumOfSquares(lu.matrix.data)));
    this.factors = lu;
    if (outcome !== 'grown') return outcome === 'sound';
    const qr = this.qr();
    this.loadScaled(qr.matrix);
    qr.factor();
    this.factors = qr;
    return !hasZeroOnDiagonal(qr.r);
  }

  private reciprocal(inverseNorm: number): number {
    return Math.min(1 / (this.norm * inverseNorm), 1) || 0;
  }
}

/** Few matrices are this badly conditioned by chance, so below it the scaling is in doubt. */
export function unusualRcond(n: number): number {
  return 1e-4 / n ** 2;
}

/** Why a matrix is refused, if it is singular to working precision. */
export function singularity(rcond: number, epsilon: number): string | undefined {
  if (rcond >= epsilon) return undefined;
  return rcond === 0
    ? 'singular matrix'
    : `singular matrix to working precision: rcond is ${rcond.toExponential(1)}, below ${epsilon.toExponential(1)}`;
}
