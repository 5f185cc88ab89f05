import type { Backend } from '../backend/backend.js';
import type { Matrix } from '../backend/matrix.js';

/** What stays the same through a stack of least-squares problems. */
export interface Problem {
  /** A^T, as a row-major A lies. */
  readonly transposed: Matrix;
  readonly sides: number;
  readonly cutoff: number;
  /** Of the type that A came in. */
  readonly epsilon: number;
  /** Whether the rank is judged after scaling each column. */
  readonly scaledRank: boolean;
  readonly backend: Backend;
}
