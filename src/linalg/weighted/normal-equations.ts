import { allocateDirty, withScratch } from '../../array/memory.js';
import { sumError } from '../../floats.js';
import type { Backend } from '../backend/backend.js';
import { block, copyUpper, type Matrix, newMatrix, setDiagonal } from '../backend/matrix.js';
import { columnNorm } from '../factors/measures.js';
import { QrFactors } from '../factors/qr.js';
import { lazily } from '../stack.js';
import type { Design } from './design.js';
import { findGradient, weighRows } from './row-passes.js';
import { ScaledTriangle } from './scaled-triangle.js';

const MOST_REFINEMENTS = 30;
/** Refinement stops once the next correction is bound to be this far below the smallest unknown. */
const SETTLED = 1e-3 * Number.EPSILON;
/** With |R^-1| below this, a Cholesky factor gains at least five digits in each refinement. */
const MOST_FOR_CHOLESKY = 1e4;
const NEARLY_EXACT = 1e-20;
const BLOCK_DOUBLES = 32 << 10;
const LEAST_BLOCK_ROWS = 256;

/** Turns each correction towards a solution that meets constraints. */
export interface Steering {
  /** How much it may magnify rounding errors. */
  readonly bound: number;
  /** `step` is R times the correction to `x`. It may change that, and the right-hand side. */
  steer(step: Matrix, x: Float64Array): void;
}

/**
 * Minimises sum(w (b - A x)^2) for a real A of full column rank. R, with R^T R = A^T W A, only gives corrections: the
 * gradient is taken from A and w themselves in doubled precision, so neither R's errors nor the rounding of sqrt(w)
 * reach the solution. R comes from Cholesky's method where A is well conditioned, and otherwise from QR.
 */
export class NormalEquations {
  /** All 1 at first. Call `factor` after changing them. */
  readonly weights: Float64Array;
  readonly triangle: ScaledTriangle;
  /** The solution's leading parts, and from `design.n` on its trailing ones. */
  readonly x: Float64Array;
  /** sqrt(w) (b - A x), as a column. */
  readonly residuals: Matrix;
  /** `x` before refinement. */
  private readonly first: Float64Array;
  private readonly step: Matrix;
  private readonly rows: () => Matrix;
  private readonly misses: () => Float64Array;
  /** The most of an error that a correction leaves. */
  private rate = 1;

  constructor(
    private readonly design: Design,
    private readonly backend: Backend,
    private readonly isWeighted = false,
  ) {
    const { m, n } = design;
    this.weights = allocateDirty(Float64Array, m).fill(1);
    this.triangle = new ScaledTriangle(Math.min(m, n), n, backend);
    [this.x, this.first] = [new Float64Array(2 * n), new Float64Array(2 * n)];
    [this.residuals, this.step] = [newMatrix(m, 1, 1), newMatrix(n, 1, 1)];
    this.rows = lazily(() => newMatrix(n, Math.min(m, Math.max(LEAST_BLOCK_ROWS, Math.floor(BLOCK_DOUBLES / n))), 1));
    this.misses = lazily(() => allocateDirty(Float64Array, m));
  }

  /** Finds R. Cholesky's is kept only if the norm of its inverse, with A's columns of unit length, is below `most`. */
  factor(most = MOST_FOR_CHOLESKY): void {
    const { design, triangle, backend } = this;
    if (design.m >= design.n) {
      this.formGram(triangle.r);
      if (backend.cholesky(triangle.r) === 0 && triangle.measure() < most) {
        this.rate = 16 * Number.EPSILON * triangle.bound ** 2;
        return;
      }
    }
    withScratch(() => this.factorByQr());
    triangle.measure();
    this.rate = 16 * Number.EPSILON * triangle.bound;
  }

  /** Sets `x` and `residuals`, for a `b` whose largest entry is near 1. */
  solve(b: Float64Array, steering?: Steering): void {
    const { design, backend, weights, residuals, step, x, triangle } = this;
    const { data } = residuals;
    x.fill(0);
    data.set(b);
    if (this.isWeighted) for (let i = 0; i < data.length; i++) data[i] *= weights[i];
    backend.multiply(1, design.transposed, 'none', residuals, 'none', false, step);
    let size = this.correct(steering);
    this.first.set(x);
    const left = this.rate * triangle.inverseNorm * (steering?.bound ?? 1);
    for (let round = 0, last = Infinity; round < MOST_REFINEMENTS; round++) {
      findGradient(design.data, { x, b, weights }, data, step.data);
      size = this.correct(steering);
      if (left * size <= SETTLED * this.smallestUnknown() || !(size < last)) break;
      last = size;
    }
    backend.multiply(-1, design.transposed, 'adjoint', step, 'none', true, residuals);
    this.clearNoise(left * size);
    if (columnNorm(residuals, 0) < NEARLY_EXACT) this.tryExactFit(b);
    if (this.isWeighted) for (let i = 0; i < design.m; i++) data[i] *= Math.sqrt(weights[i]);
  }

  /** The ratio of the lightest row to the heaviest, as they count in the sum of squares. Rows of zeros do not count. */
  evenness(): number {
    const { m, n, data } = this.design;
    let [least, most] = [Infinity, 0];
    for (let i = 0; i < m; i++) {
      let square = 0;
      for (let j = 0; j < n; j++) square += (data[i * n + j] / this.triangle.lengths[j]) ** 2;
      if (square > 0) least = Math.min(least, square * this.weights[i]);
      most = Math.max(most, square * this.weights[i]);
    }
    return least / most;
  }

  /** In the units of A x. */
  private sizeOf(j: number): number {
    return Math.abs(this.x[j]) * this.triangle.lengths[j];
  }

  /** The size of an unknown that doubled precision cannot tell from 0. */
  private noise(): number {
    let most = 0;
    for (let j = 0; j < this.design.n; j++) most = Math.max(most, this.sizeOf(j));
    return most * Number.EPSILON ** 2;
  }

  private smallestUnknown(): number {
    let least = Infinity;
    for (let j = 0; j < this.design.n; j++) least = Math.min(least, this.sizeOf(j));
    return Math.max(least, this.noise());
  }

  /**
   * Clears each unknown that is as small as noise, had no digit right at first, and is within the last correction's
   * errors: its own share of that, or `spill` from the others'. One that is tiny but stands apart keeps its digits.
   */
  private clearNoise(spill: number): void {
    const { x, first, step, design } = this;
    const noise = this.noise() * this.triangle.bound;
    for (let j = 0; j < design.n; j++) {
      const [size, own] = [this.sizeOf(j), Math.abs(x[j])];
      const isUnsettled = size <= spill || own <= 4 * Math.abs(step.data[j]);
      if (size < noise && isUnsettled && own <= 4 * Math.abs(x[j] - first[j])) x[j] = x[design.n + j] = 0;
    }
  }

  /** Where the leading parts alone fit exactly, the trailing ones are only noise, and so are the residuals. */
  private tryExactFit(b: Float64Array): void {
    const { design, x } = this;
    const [leading, misses] = [x.slice().fill(0, design.n), this.misses()];
    findGradient(design.data, { x: leading, b, weights: this.weights }, misses, this.step.data);
    if (misses.some(Boolean)) return;
    x.set(leading);
    this.residuals.data.fill(0);
  }

  /** Turns the gradient in `step` into a correction and applies it. Returns how far that moves A x. */
  private correct(steering?: Steering): number {
    const { backend, step, x } = this;
    const { n } = this.design;
    backend.solveTriangular('left', this.triangle.r, 'upper', 'adjoint', step);
    const unsteered = steering ? columnNorm(step, 0) : 0;
    steering?.steer(step, x);
    const size = Math.max(columnNorm(step, 0), unsteered);
    backend.solveTriangular('left', this.triangle.r, 'upper', 'none', step);
    for (let j = 0; j < n; j++) {
      const change = x[n + j] + step.data[j];
      const sum = x[j] + change;
      x[n + j] = sumError(x[j], change, sum);
      x[j] = sum;
    }
    return size;
  }

  private factorByQr(): void {
    const { m, n, data } = this.design;
    const qr = new QrFactors(m, n, 1, this.backend);
    const target = qr.matrix.data;
    for (let i = 0; i < m; i++)
      for (let j = 0, root = Math.sqrt(this.weights[i]); j < n; j++) target[i + j * m] = data[i * n + j] * root;
    qr.factor();
    copyUpper(qr.matrix, this.triangle.r);
  }

  private formGram(gram: Matrix): void {
    const { backend, weights } = this;
    const { m, n, data, transposed } = this.design;
    setDiagonal(gram, 0);
    if (!this.isWeighted) backend.addGram(transposed, 'none', gram);
    for (let first = 0; this.isWeighted && first < m; first += this.rows().columns) {
      const rows = this.rows();
      const end = Math.min(first + rows.columns, m);
      weighRows(data.subarray(first * n, end * n), weights.subarray(first, end), rows.data);
      backend.addGram(block(rows, 0, 0, n, end - first), 'none', gram);
    }
  }
}
