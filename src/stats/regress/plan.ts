import { type DType, realTypeOf } from '../../array/dtype.js';
import { type ArrayInfo, type NdArray, showShape } from '../../array/nd-array.js';
import { take } from '../../array/take.js';
import { valueError } from '../../errors.js';
import { commonType } from '../../linalg/shapes.js';
import { checkRowCount, tableShape } from './observations.js';

export type RegressOutput = 'coefficients' | 'std_errors' | 'r_squared' | 'residual_std' | 'rank' | 'count';

export interface RegressOptions {
  /** Fit a constant term, whose coefficient comes first. True by default. */
  readonly intercept?: boolean;
  /** Leave out each row with a NaN in `x` or `y`. */
  readonly skip_nan?: boolean;
}

export interface RegressPlan {
  readonly outputs: Record<RegressOutput, ArrayInfo>;
  readonly flops: number;
  /** How many coefficients there are. */
  readonly terms: number;
}

/** For each entry: finding the ranges, copying, and two rounds of refinement. */
const ENTRY_FLOPS = 200;

export function planRegress(x: ArrayInfo, y: ArrayInfo, { intercept = true }: RegressOptions = {}): RegressPlan {
  const { m, n } = tableShape(x, 'x');
  const response = tableShape(y, 'y');
  if (response.m !== m || response.n !== 1)
    throw valueError(
      `shape ${showShape(y.shape)} does not fit x's, ${showShape(x.shape)}: it must be a vector of ${m} values`,
      'y',
    );
  checkRowCount(m, 1);
  const terms = n + Number(intercept);
  if (terms === 0) throw valueError('there is no column and no intercept, so there is nothing to fit', 'x');
  const dtype = realTypeOf(commonType(x, y));
  const [vector, scalar, whole]: ArrayInfo[] = [
    { dtype, shape: [terms] },
    { dtype, shape: [] },
    { dtype: 'int32', shape: [] },
  ];
  return {
    terms,
    flops: m * terms * (8 * Math.min(m, terms) + ENTRY_FLOPS),
    outputs: {
      coefficients: vector,
      std_errors: vector,
      r_squared: scalar,
      residual_std: scalar,
      rank: whole,
      count: whole,
    },
  };
}

/** A table's other columns, and its column `response`, from 0. */
export function splitResponse<D extends DType>(table: NdArray<D>, response: number): [x: NdArray<D>, y: NdArray<D>] {
  const others = Int32Array.from({ length: table.shape[1] - 1 }, (_, j) => (j < response ? j : j + 1));
  return [take(table, others, 1), { ...take(table, Int32Array.of(response), 1), shape: [table.shape[0]] }];
}
