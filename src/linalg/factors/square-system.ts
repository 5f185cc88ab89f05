import type { Backend } from '../backend/backend.js';
import { type Matrix, matrixOver, newMatrix, setDiagonal } from '../backend/matrix.js';
import { lazily, SMALL_ORDER } from '../stack.js';
import { estimateInverseNorm } from './inverse-norm.js';
import { LuFactors } from './lu.js';
import { hasZeroOnDiagonal, LineSums } from './measures.js';
import { QrFactors } from './qr.js';
import { equilibrateColumns, equilibrateRows, Scaling, scaleMatrix } from './scaling.js';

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
  }

  /** Factors the item as it is now. Returns false if it is exactly singular. */
  factor(forCondition: boolean): boolean {
    const { transposed, rows, columns, lu } = this;
    equilibrateColumns(transposed, this.unscaled, rows);
    equilibrateRows(transposed, columns, rows);
    scaleMatrix(transposed, lu.matrix, columns, rows);
    if (forCondition) this.norm = this.sums.greatest('row', lu.matrix);
    const outcome = lu.factor(Math.sqrt(this.backend.sumOfSquares(lu.matrix.data)));
    this.factors = lu;
    if (outcome !== 'grown') return outcome === 'sound';
    const qr = this.qr();
    scaleMatrix(transposed, qr.matrix, columns, rows);
    qr.factor();
    this.factors = qr;
    return !hasZeroOnDiagonal(qr.r);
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

  private reciprocal(inverseNorm: number): number {
    return Math.min(1 / (this.norm * inverseNorm), 1) || 0;
  }
}

/** Why a matrix is refused, if it is singular to working precision. */
export function singularity(rcond: number, epsilon: number): string | undefined {
  if (rcond >= epsilon) return undefined;
  return rcond === 0
    ? 'singular matrix'
    : `singular matrix to working precision: rcond is ${rcond.toExponential(1)}, below ${epsilon.toExponential(1)}`;
}
