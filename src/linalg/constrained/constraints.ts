import type { Backend } from '../backend/backend.js';
import { block, copyMatrix, copyUpper, type Matrix, newMatrix } from '../backend/matrix.js';
import { QrFactors } from '../factors/qr.js';
import type { Design } from '../weighted/design.js';
import type { Steering } from '../weighted/normal-equations.js';
import { findGradient } from '../weighted/row-passes.js';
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
  /** C^T, in the design's own memory. */
  private readonly rows: Matrix;
  private readonly qr: QrFactors;
  private readonly triangle: ScaledTriangle;
  private readonly gaps: Matrix;
  private readonly ones: Float64Array;
  private readonly unused: Float64Array;

  /** `targets` is the part of the right-hand side that belongs to C. */
  constructor(
    design: Design,
    private readonly targets: Float64Array,
    private readonly backend: Backend,
  ) {
    const p = targets.length;
    this.rows = block(design.transposed, 0, design.m - p, design.n, p);
    this.qr = new QrFactors(design.n, p, 1, backend);
    this.triangle = new ScaledTriangle(p, p, backend);
    this.gaps = newMatrix(p, 1, 1);
    [this.d, this.ones, this.unused] = [new Float64Array(p), new Float64Array(p).fill(1), new Float64Array(design.n)];
  }

  /** Whether C's rows are independent, where the design's columns have these `lengths`. */
  areIndependent(lengths: Float64Array, cutoff: number): boolean {
    const { rows, qr } = this;
    const { columns: m, rows: n, data } = rows;
    for (let i = 0; i < m; i++)
      for (let j = 0; j < n; j++) qr.matrix.data[i * n + j] = data[i * n + j] / (lengths[j] || 1);
    this.factorColumns();
    return this.triangle.hasFullRank(cutoff);
  }

  /** `r` is the design's R. Returns false if K is singular. */
  factor(r: Matrix): boolean {
    copyMatrix(this.rows, this.qr.matrix);
    this.backend.solveTriangular('left', r, 'upper', 'adjoint', this.qr.matrix);
    this.factorColumns();
    this.bound = this.triangle.bound;
    return this.bound * Number.EPSILON < 1;
  }

  steer(step: Matrix, x: Float64Array): void {
    const { qr, gaps, targets, backend } = this;
    findGradient(this.rows.data, { x, b: this.d, weights: this.ones }, gaps.data, this.unused);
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
