import { algebraError, type LinalgError } from '../../errors.js';
import type { Matrix } from '../arithmetic/matrix.js';
import { Real } from '../arithmetic/real.js';

/** Givens's: c f + s g = r, and c g - s f = 0. */
export interface Rotation {
  readonly c: Real;
  readonly s: Real;
  readonly r: Real;
}

export function rotationOf(f: Real, g: Real): Rotation {
  if (g.isZero) return { c: Real.ONE, s: Real.ZERO, r: f };
  const r = f.hypot(g);
  return { c: f.over(r), s: g.over(r), r };
}

/** (c x + s y, c y - s x) */
export function rotated({ c, s }: Rotation, x: Real, y: Real): [Real, Real] {
  return [c.times(x).plus(s.times(y)), c.times(y).minus(s.times(x))];
}

/** Rotates rows i and i + 1. */
export function rotateRows(vectors: Matrix | undefined, i: number, { c, s }: Rotation): void {
  vectors?.row(i).rotate(vectors.row(i + 1), c, s);
}

/** The positions of `values` from the least to the greatest. */
export function ascendingOrder(values: readonly Real[]): number[] {
  return Array.from(values.keys()).sort((i, j) => +values[i].exceeds(values[j]) - +values[j].exceeds(values[i]));
}

export function notConverged(what: string): LinalgError {
  return algebraError(`the iteration for the ${what} did not converge`);
}
