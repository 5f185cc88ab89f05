import type { Backend } from '../backend/backend.js';
import { copyDoubles, copyMatrix, copyUpper, type Matrix, newMatrix } from '../backend/matrix.js';
import { QrFactors } from '../factors/qr.js';
import { Design } from '../weighted/design.js';
import type { Steering } from '../weighted/normal-equations.js';
import { ScaledTriangle } from '../weighted/scaled-triangle.js';

/**
 * Holds a least-squares solution to C x = d, where C is the design's last rows. Their right-hand side is moved from d
 * by the Lagrange multipliers, until the unconstrained solution meets the constraints. With K = R^-T C^T, moving it by
 * l moves R x by K l, so each step is found from the QR factorisation of K.
 */
export class Constraints implements Steering {
  /** Load d here. */
  readonly d: Float64Array;
  bound = 1;
  private readonly rows: Design;
  private readonly qr: QrFactors;
  private readonly triangle: ScaledTriangle;
  private readonly gaps: Matrix;
  private readonly ones: Float64Array;
  private readonly unused: Float64Array;

  /** `targets` is the part of the right-hand side that belongs to C. */
  constructor(
    private readonly design: Design,
    private readonly targets: Float64Array,
    private readonly backend: Backend,
  ) {
    const p = targets.length;
    this.rows = new Design(p, design.n);
    this.qr = new QrFactors(design.n, p, 1, backend);
    this.triangle = new ScaledTriangle(p, p, backend);
    this.gaps = newMatrix(p, 1, 1);
    [this.d, this.ones, this.unused] = [new Float64Array(p), new Float64Array(p).fill(1), new Float64Array(design.n)];
  }

  /** Takes C from the design, whose columns have these `lengths`, and says whether its rows are independent. */
  load(lengths: Float64Array, cutoff: number): boolean {
    const { design, rows, qr } = this;
    const { m, n, width, data } = rows;
    copyDoubles(design.data, (design.m - m) * width, data, 0, m * width);
    for (let i = 0; i < m; i++)
      for (let j = 0; j < n; j++) qr.matrix.data[i * n + j] = data[i * width + j] / (lengths[j] || 1);
    this.factorColumns();
    return this.triangle.hasFullRank(cutoff);
  }

  /** `r` is the design's R. Returns false if K is singular. */
  factor(r: Matrix): boolean {
    copyMatrix(this.rows.transposed, this.qr.matrix);
    this.backend.solveTriangular('left', r, 'upper', 'adjoint', this.qr.matrix);
    this.factorColumns();
    this.bound = this.triangle.bound;
    return this.bound * Number.EPSILON < 1;
  }

  steer(step: Matrix, x: Float64Array): void {
    const { qr, gaps, targets, backend } = this;
    this.rows.measure(x, this.d, this.ones, gaps.data, this.unused);
    backend.solveTriangular('left', qr.r, 'upper', 'adjoint', gaps);
    qr.apply('adjoint', step);
    for (let i = 0; i < targets.length; i++) {
      const needed = gaps.data[i];
      gaps.data[i] -= step.data[i];
      step.data[i] = needed;
    }
    qr.apply('none', step);
    backend.solveTriangular('left', qr.r, 'upper', 'none', gaps);
    for (let i = 0; i < targets.length; i++) targets[i] += gaps.data[i];
  }

  private factorColumns(): void {
    this.qr.factor();
    copyUpper(this.qr.r, this.triangle.r);
    this.triangle.measure();
  }
}
