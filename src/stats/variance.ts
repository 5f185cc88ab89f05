import { blocks } from '../array/blocks.js';
import { fromDoubles } from '../array/doubles.js';
import { realTypeOf } from '../array/dtype.js';
import { allocateDirty } from '../array/memory.js';
import type { NumericArray } from '../array/nd-array.js';
import type { SliceOptions } from '../array/walk/layout.js';
import { Panels } from '../array/walk/panels.js';
import { timesPowerOfTwo } from '../floats.js';
import { sumPowers } from './sums/deviations.js';
import { addSums, measure } from './sums/means.js';
import { tables } from './sums/tables.js';

export interface VarianceOptions extends SliceOptions {
  /** Divide by n - 1, the default, and not by n. */
  readonly corrected?: boolean;
}

/** The mean of so many is a tenth of a standard deviation or so from the true one, unless the data drifts. */
const SAMPLE = 128;

function choosePivots(panels: Panels): void {
  const { kernel } = blocks();
  const { sums, squares } = tables();
  kernel.clearSums(sums.address, panels.width);
  panels.pass(addSums, { widens: true, sample: SAMPLE });
  if (panels.folded) kernel.joinSums(sums.address);
  kernel.takePivots(sums.address, panels.width, squares.address);
}

/** Leaves each column's sum (x - mean)^2 in `squares.second`, in one pass, or returns false. Either way the pivots improve. */
function sumSquaresAboutPivots(panels: Panels): boolean {
  const { kernel } = blocks();
  const { address } = tables().squares;
  let hasTails = false;
  kernel.clearSquares(address, panels.width);
  panels.pass(
    ({ stored, values, tails, flags, rows, width }) => {
      if (tails) hasTails = true;
      else kernel.addSquares(stored, values, flags, rows, width, address);
    },
    { widens: true },
  );
  if (panels.folded) kernel.joinSquares(address);
  return kernel.settleSquares(address, panels.width) !== 0 && !hasTails;
}

/** With `root`, the standard deviation. */
function spread(x: NumericArray, options: VarianceOptions, root: boolean): NumericArray {
  const panels = new Panels(x, options);
  const { parts } = panels;
  const { sums, squares, powers, exponents } = tables();
  const lost = options.corrected === false ? 0 : 1;
  const result = allocateDirty(Float64Array, panels.count);
  panels.forEachGroup(() => {
    choosePivots(panels);
    // A second try mends a sample that was not typical.
    const isPlain = sumSquaresAboutPivots(panels) || (panels.length > SAMPLE && sumSquaresAboutPivots(panels));
    if (!isPlain) {
      measure(panels, true);
      sumPowers(panels, [2]);
    }
    const totals = isPlain ? squares.second : powers[0].high;
    const counts = isPlain ? squares.count : sums.count;
    for (let column = 0, at = panels.first / parts; column < panels.columns; column += parts, at++) {
      const total = parts === 1 ? totals[column] : totals[column] + totals[column + 1];
      const scaled = total / (counts[column] - lost);
      result[at] = root ? Math.sqrt(scaled) : scaled;
      if (counts[column] <= lost) result[at] = NaN;
      else if (!isPlain) result[at] = timesPowerOfTwo(result[at], (root ? 1 : 2) * exponents.ofDeviations[column]);
    }
  });
  return fromDoubles(realTypeOf(x.dtype), panels.shape, result);
}

/** sum |x - mean|^2 / (n - 1). NaN where too few values are selected. */
export function variance(x: NumericArray, options: VarianceOptions = {}): NumericArray {
  return spread(x, options, false);
}

/** The root of the variance, taken before scaling back, so that it is right even where the variance would overflow. */
export function standardDeviation(x: NumericArray, options: VarianceOptions = {}): NumericArray {
  return spread(x, options, true);
}
