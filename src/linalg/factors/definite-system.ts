import { exponentOf } from '../../floats.js';
import type { Backend, Op } from '../backend/backend.js';
import { block, copyDoubles, copyUpper, type Matrix, newMatrix, transposeMatrix } from '../backend/matrix.js';
import { estimateInverseNorm } from './inverse-norm.js';
import { LineSums } from './measures.js';
import { Scaling, scaleMatrix } from './scaling.js';

/** A triangle is mirrored this many columns at a time, which leaves out nearly all of the other. */
const BAND = 64;

/** Writes the whole of the Hermitian matrix that has the upper or the lower triangle of `half`. */
export function fillHermitian(half: Matrix, upper: boolean, whole: Matrix): void {
  const { rows: n, parts } = half;
  for (let first = 0; first < n; first += BAND) {
    const end = Math.min(first + BAND, n);
    const columns = (a: Matrix): Matrix => block(a, 0, first, end, end - first);
    const rows = (a: Matrix): Matrix => block(a, first, 0, end - first, end);
    if (upper) transposeMatrix(columns(half), rows(whole), 1, true);
    else transposeMatrix(rows(half), columns(whole), 1, true);
  }
  for (let j = 0; j < n; j++) {
    const start = (j * n + (upper ? 0 : j)) * parts;
    copyDoubles(half.data, start, whole.data, start, (upper ? j + 1 : n - j) * parts);
  }
}

/** `Backend.cholesky`, which under OpenBLAS lets pass the NaN pivot that overflow in an indefinite matrix can make. */
export function factorCholesky(a: Matrix, backend: Backend): number {
  return backend.cholesky(a) || (a.data[(a.rows * a.rows - 1) * a.parts] > 0 ? 0 : a.rows);
}

/** A Hermitian H, scaled by powers of two to S = D H D with its diagonal near 1, and factored as U^H U. */
export class DefiniteSystem {
  readonly scaling: Scaling;
  readonly u: Matrix;
  readonly scaled: Matrix;
  private readonly probe: Matrix;
  private readonly sums: LineSums;

  constructor(
    n: number,
    parts: number,
    private readonly backend: Backend,
  ) {
    [this.scaled, this.u, this.probe] = [n, n, 1].map((columns) => newMatrix(n, columns, parts));
    this.scaling = new Scaling(n);
    this.sums = new LineSums(n, n);
  }

  /** H is the upper or the lower triangle of `half`. Returns 0, or the order of the first minor that is not positive. */
  factor(half: Matrix, upper: boolean): number {
    const { scaled, u, scaling } = this;
    const { rows: n, parts } = half;
    fillHermitian(half, upper, scaled);
    for (let j = 0; j < n; j++) {
      const diagonal = half.data[j * (n + 1) * parts];
      scaling.exponents[j] = diagonal > 0 ? -(exponentOf(diagonal) >> 1) : 0;
    }
    scaling.update();
    scaleMatrix(scaled, scaled, scaling, scaling);
    copyUpper(scaled, u);
    return factorCholesky(u, this.backend);
  }

  /** S's, estimated in the 1-norm. */
  reciprocalCondition(): number {
    return Math.min(1 / (this.sums.greatest('column', this.scaled) * estimateInverseNorm(this, this.probe)), 1) || 0;
  }

  /** b = S^-1 b. S is its own adjoint. */
  solve(_: Op, b: Matrix): void {
    this.backend.solveTriangular('left', this.u, 'upper', 'adjoint', b);
    this.backend.solveTriangular('left', this.u, 'upper', 'none', b);
  }
}
