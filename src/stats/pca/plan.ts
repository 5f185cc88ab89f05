import { realTypeOf } from '../../array/dtype.js';
import type { ArrayInfo } from '../../array/nd-array.js';
import { valueError } from '../../errors.js';
import { svdFlops } from '../../linalg/svd.js';
import { checkRowCount, tableShape } from '../regress/observations.js';

export type PcaOutput = 'components' | 'singular_values' | 'explained_variance' | 'explained_ratio' | 'mean' | 'scores';

export interface PcaOptions {
  /** How many components to give; all by default. */
  readonly k?: number;
  /** Divide each column by its standard deviation. */
  readonly scale?: boolean;
  /** Leave out each row with a NaN. */
  readonly skip_nan?: boolean;
}

export interface PcaPlan {
  readonly outputs: Partial<Record<PcaOutput, ArrayInfo>>;
  readonly flops: number;
  /** With `skip_nan`, the rows that are left decide the shapes. */
  readonly provisional: boolean;
}

/** A variance needs two. */
export const LEAST_PCA_ROWS = 2;
/** For each entry: finding the ranges and the means, and taking them away. */
const ENTRY_FLOPS = 100;

/** `k`, or its default, for `m` rows of `n` columns. */
export function componentCount(k: number | undefined, m: number, n: number): number {
  const most = Math.min(m, n);
  if (k === undefined || (Number.isInteger(k) && k >= 1 && k <= most)) return k ?? most;
  throw valueError(`found ${k}; with ${m} rows of ${n} columns it must be a whole number from 1 to ${most}`, 'k');
}

export function planPca(x: ArrayInfo, options: PcaOptions = {}, wantScores = true): PcaPlan {
  const { m, n } = tableShape(x, 'x');
  checkRowCount(m, LEAST_PCA_ROWS);
  if (n === 0) throw valueError('there are no columns', 'x');
  const k = componentCount(options.k, m, n);
  const shaped = (...shape: number[]): ArrayInfo => ({ dtype: realTypeOf(x.dtype), shape });
  return {
    flops: svdFlops(m, n, Math.min(m, n)) + m * n * (2 * k + ENTRY_FLOPS),
    provisional: options.skip_nan ?? false,
    outputs: {
      components: shaped(k, n),
      singular_values: shaped(k),
      explained_variance: shaped(k),
      explained_ratio: shaped(k),
      mean: shaped(n),
      ...(wantScores && { scores: shaped(m, k) }),
    },
  };
}
