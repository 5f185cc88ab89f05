import type { Backend } from '../backend/backend.js';
import { copyMatrix, type Matrix, newMatrix, setDiagonal } from '../backend/matrix.js';
import { columnNorm, upperNorm } from '../factors/measures.js';
import { QrFactors } from '../factors/qr.js';
import { Residuals } from './residuals.js';

const MOST_REFINEMENTS = 10;
/** Refinement stops once the next correction is bound to be this far below the last digit. */
const SETTLED = 1e-3;

function addColumn(from: Matrix, to: Matrix, j: number): void {
  const height = from.rows * from.parts;
  for (let at = j * height; at < (j + 1) * height; at++) to.data[at] += from.data[at];
}

/**
 * Solves r + W x = b, W^H r = c, for a W of full column rank, and refines r and x together (Bjorck). With c = 0, x is
 * the least-squares solution and r its residual; with b = 0, r is the shortest vector with W^H r = c. Refining both is
 * what keeps a large residual from costing the square of the condition number.
 */
export class AugmentedSystem {
  /** Load W here, with columns of about one length, and then b and c. */
  readonly matrix: Matrix;
  readonly b: Matrix;
  readonly c: Matrix;
  readonly r: Matrix;
  readonly x: Matrix;

  private readonly qr: QrFactors;
  private readonly residuals: Residuals;
  private readonly inverse: Matrix;
  private readonly f: Matrix;
  private readonly g: Matrix;
  /** For each right-hand side, the size of its last correction; 0 once it is done. */
  private readonly lastSteps: Float64Array;
  private norm = 0;
  private bound = Infinity;

  constructor(
    rows: number,
    columns: number,
    sides: number,
    parts: number,
    private readonly backend: Backend,
  ) {
    this.qr = new QrFactors(rows, columns, parts, backend);
    this.matrix = this.qr.matrix;
    this.residuals = new Residuals(this.matrix);
    this.inverse = newMatrix(columns, columns, parts);
    [this.b, this.r, this.f] = [0, 1, 2].map(() => newMatrix(rows, sides, parts));
    [this.c, this.x, this.g] = [0, 1, 2].map(() => newMatrix(columns, sides, parts));
    this.lastSteps = new Float64Array(sides);
    setDiagonal(this.b, 0);
    setDiagonal(this.c, 0);
  }

  /** Returns an upper bound on W's condition number; infinite if it is singular. */
  factor(): number {
    this.residuals.load(this.matrix);
    this.qr.factor();
    this.norm = upperNorm(this.qr.r);
    this.bound = this.norm * this.qr.invertR(this.inverse) || Infinity;
    return this.bound;
  }

  solve(): void {
    const { b, c, r, x, f, g, lastSteps, norm, bound } = this;
    copyMatrix(b, r);
    copyMatrix(c, x);
    this.solveInPlace(r, x);
    lastSteps.fill(Infinity);
    for (let round = 0; round < MOST_REFINEMENTS && lastSteps.some(Boolean); round++) {
      copyMatrix(b, f);
      copyMatrix(c, g);
      for (let j = 0; j < lastSteps.length; j++) if (lastSteps[j] > 0) this.residuals.subtract(j, r, x, f, g);
      this.solveInPlace(f, g);
      for (let j = 0; j < lastSteps.length; j++) {
        // An error in r reaches x through one more factor of the condition number.
        const step = columnNorm(g, j) + (bound * columnNorm(f, j)) / norm;
        if (!(step < lastSteps[j])) {
          lastSteps[j] = 0;
          continue;
        }
        addColumn(f, r, j);
        addColumn(g, x, j);
        const settled = bound * step <= SETTLED * columnNorm(x, j) || step > lastSteps[j] / 2;
        lastSteps[j] = settled ? 0 : step;
      }
    }
  }

  /** Turns right-hand sides (f, g) into the solution (r, x): with h = R^-H g and Q^H f = (d, e), x = R^-1 (d - h), r = Q (h, e). */
  private solveInPlace(f: Matrix, g: Matrix): void {
    const { qr, backend } = this;
    backend.solveTriangular('left', qr.r, 'upper', 'adjoint', g);
    qr.apply('adjoint', f);
    const [top, height] = [g.rows * g.parts, f.rows * f.parts];
    for (let j = 0; j < g.columns; j++) {
      for (let i = 0; i < top; i++) {
        const h = g.data[j * top + i];
        g.data[j * top + i] = f.data[j * height + i] - h;
        f.data[j * height + i] = h;
      }
    }
    backend.solveTriangular('left', qr.r, 'upper', 'none', g);
    qr.apply('none', f);
  }
}
