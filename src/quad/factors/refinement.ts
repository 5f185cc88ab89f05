import type { Matrix } from '../arithmetic/matrix.js';
import { scoped } from '../arithmetic/room.js';
import { NOISE_POWER } from './measures.js';

const MOST_ROUNDS = 12;

/**
 * Adds corrections to `x` until each column's is negligible, or they stop shrinking. `correct` gives the next one, from
 * an exact residual.
 */
export function refine(x: Matrix, correct: () => Matrix): void {
  let before = Number.POSITIVE_INFINITY;
  for (let round = 0; round < MOST_ROUNDS && before > NOISE_POWER; round++) {
    const isDone = scoped(() => {
      const step = correct();
      let size = Number.NEGATIVE_INFINITY;
      for (let j = 0; j < x.columns; j++) {
        const relative = step.column(j).largest().log2() - x.column(j).largest().log2();
        if (relative > size) size = Math.min(relative, 0);
      }
      if (size > before - 1) return true;
      x.add(step);
      before = size;
      return false;
    });
    if (isDone) return;
  }
}
