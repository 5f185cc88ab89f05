// The eigenproblems of matrices that are not Hermitian. The kernel makes real matrices complex in place, so they get room to double.
import { type Matrix, matrixOver } from '../matrix.js';
import { converged, doublesIn, scratchFor, stage } from './stage.js';

const ITERATION = 'eigenvalue iteration';

export function eig(a: Matrix, values: Float64Array, vectors?: Matrix, left?: Matrix): void {
  const { rows: n, parts } = a;
  const room = 2 * n * n;
  stage.open((left ? 4 : vectors ? 2 : 1) * room + scratchFor(n, n, n, parts));
  const at = stage.put(a, room);
  const found = stage.take(2 * n);
  const rightAt = vectors ? stage.take(room) : 0;
  const leftAt = left ? stage.take(room) : 0;
  converged(stage.call().eig(parts === 2, n, at, found, rightAt, leftAt), ITERATION);
  stage.getDoubles(found, values, 2 * n);
  if (vectors) stage.get(rightAt, vectors);
  if (left) stage.get(leftAt, left);
}

export function eigPencil(
  a: Matrix,
  b: Matrix,
  alphas: Float64Array,
  betas: Float64Array,
  vectors?: Matrix,
  left?: Matrix,
): void {
  const { rows: n, parts } = a;
  const room = 2 * n * n;
  stage.open((left ? 6 : vectors ? 3 : 2) * room + scratchFor(n, n, n, parts));
  const aAt = stage.put(a, room);
  const bAt = stage.put(b, room);
  const alphasAt = stage.take(2 * n);
  const betasAt = stage.take(n);
  const rightAt = vectors ? stage.take(room) : 0;
  const leftAt = left ? stage.take(room) : 0;
  converged(stage.call().eigPencil(parts === 2, n, aAt, bAt, alphasAt, betasAt, rightAt, leftAt), ITERATION);
  stage.getDoubles(alphasAt, alphas, 2 * n);
  stage.getDoubles(betasAt, betas, n);
  if (vectors) stage.get(rightAt, vectors);
  if (left) stage.get(leftAt, left);
}

export function schur(a: Matrix, z: Matrix): void {
  const { rows: n, parts } = a;
  stage.open(2 * doublesIn(a) + scratchFor(n, n, n, parts));
  const at = stage.put(a);
  const basis = stage.take(doublesIn(a));
  converged(stage.call().schur(parts === 2, n, at, basis), ITERATION);
  stage.get(at, a);
  stage.get(basis, z);
}

/**
 * Replaces column k of `vectors` with the unit vector that betas[k] a - alphas[k] b shrinks most. All but `betas` is
 * complex, and no norm is far above 1. It is rarely needed, so it serves either backend.
 */
export function inverseIterate(
  a: Matrix,
  b: Matrix | undefined,
  alphas: Float64Array,
  betas: Float64Array,
  vectors: Matrix,
): void {
  const { rows: n, columns: count } = vectors;
  stage.open((b ? 4 : 3) * doublesIn(a) + doublesIn(vectors) + scratchFor(n, n, n, 2));
  const aAt = stage.put(a);
  const bAt = b ? stage.put(b) : 0;
  const alphasAt = stage.put(matrixOver(alphas, count, 1, 2));
  const betasAt = stage.put(matrixOver(betas, count, 1, 1));
  const at = stage.put(vectors);
  stage.call().inverseIterate(n, aAt, bAt, count, alphasAt, betasAt, at);
  stage.get(at, vectors);
}
