import type { Op } from '../backend/backend.js';
import { copyMatrix, type Matrix, newMatrix } from '../backend/matrix.js';
import { subtractAdjointProduct } from '../lstsq/residuals.js';

const MOST_ROUNDS = 30;
/** Refinement stops once the next correction is bound to be this far below the last digit of every unknown. */
const SETTLED = 1e-2;
/** An unknown that is left within a correction's own error, or at most this share of it, is taken for an exact 0. */
const MOST_NOISE = 2 ** -26;

/** Half of the digits are at stake, which is worth refining at any cost. */
const ILL_CONDITIONED = 1e-8;
/** A residual in doubled precision, for each entry of the matrix and each right-hand side. */
const REFINEMENT_FLOPS = 50;

/** A square S, scaled so that its entries are near 1, with the factors of S^T. */
export interface FactoredSystem {
  readonly factors: { solve(op: Op, b: Matrix): void };
  /** Writes S^T. */
  loadScaled(to: Matrix): void;
}

/** A large system with many right-hand sides takes tens of times as long to refine as to solve. */
export function isWorthRefining(n: number, sides: number, rcond: number): boolean {
  return sides <= 4 || n * n * sides <= 2 ** 16 || rcond < ILL_CONDITIONED;
}

/** What the right-hand sides cost, once a well-conditioned matrix is factored. */
export function solvingFlops(n: number, sides: number): number {
  return (isWorthRefining(n, sides, 1) ? REFINEMENT_FLOPS : 2) * n * n * sides;
}

/** Solves conj(S) x = b, and corrects x by residuals in doubled precision. */
export class Refinement {
  private readonly scaled: Matrix;
  private readonly b: Matrix;
  private readonly step: Matrix;
  /** For each right-hand side, the size of its last correction; 0 once it is done. */
  private readonly lastSteps: Float64Array;

  constructor(
    private readonly system: FactoredSystem,
    n: number,
    sides: number,
    parts: number,
  ) {
    this.scaled = newMatrix(n, n, parts);
    [this.b, this.step] = [newMatrix(n, sides, parts), newMatrix(n, sides, parts)];
    this.lastSteps = new Float64Array(sides);
  }

  /** `x` holds b at first. */
  solve(x: Matrix, rcond: number): void {
    const { system, scaled, b, step, lastSteps } = this;
    system.loadScaled(scaled);
    copyMatrix(x, b);
    system.factors.solve('adjoint', x);
    lastSteps.fill(Infinity);
    for (let round = 0; round < MOST_ROUNDS && lastSteps.some(Boolean); round++) {
      copyMatrix(b, step);
      for (let j = 0; j < b.columns; j++) if (lastSteps[j] > 0) subtractAdjointProduct(scaled, j, x, step);
      system.factors.solve('adjoint', step);
      for (let j = 0; j < b.columns; j++) if (lastSteps[j] > 0) this.correct(x, j, (b.rows * Number.EPSILON) / rcond);
    }
  }

  /** `contraction` bounds the share of a correction that is wrong. */
  private correct({ data, rows, parts }: Matrix, j: number, contraction: number): void {
    const [step, start, end] = [this.step.data, j * rows * parts, (j + 1) * rows * parts];
    let [size, least, most] = [0, Infinity, 0];
    for (let at = start; at < end; at++) size = Math.max(size, Math.abs(step[at]));
    const converges = size < this.lastSteps[j];
    const noise = Math.min(contraction, MOST_NOISE) * size;
    for (let at = start; converges && at < end; at++) {
      data[at] += step[at];
      if (Math.abs(data[at]) <= Math.min(Math.abs(step[at]), noise)) data[at] = 0;
      least = Math.min(least, Math.abs(data[at]));
      most = Math.max(most, Math.abs(data[at]));
    }
    const lastDigit = Number.EPSILON * Math.max(least, Number.EPSILON * most);
    const settled = contraction * size <= SETTLED * lastDigit || size > 0.9 * this.lastSteps[j];
    this.lastSteps[j] = settled ? 0 : size;
  }
}
