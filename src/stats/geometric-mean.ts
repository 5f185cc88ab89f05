import { blocks, STORED } from '../array/blocks.js';
import { fromDoubles } from '../array/doubles.js';
import { floatTypeOf } from '../array/dtype.js';
import { allocateDirty } from '../array/memory.js';
import type { NumericArray } from '../array/nd-array.js';
import type { SliceOptions } from '../array/walk/layout.js';
import { type Panel, Panels } from '../array/walk/panels.js';
import { timesPowerOfTwo } from '../floats.js';
import { addRange, clearRange, joinRange } from './sums/means.js';
import { tables } from './sums/tables.js';

function addFactors(panel: Panel): void {
  blocks().kernel.addFactors(panel.values, panel.flags, panel.rows, panel.width, tables().products.address);
  addRange(panel);
}

/**
 * A modulus may overflow, or lose digits to underflow, so it is taken as two factors in the two columns: the larger part's
 * size, and what that must be stretched by. The angles are summed in the first column.
 */
function addComplexFactors(panel: Panel): void {
  const { kernel, spare: factors, otherSpare: angles } = blocks();
  const values = new Float64Array(factors.buffer, panel.values, panel.rows * panel.width);
  for (let at = 0; at < values.length; at += 2) {
    const larger = Math.max(Math.abs(values[at]), Math.abs(values[at + 1]));
    const ratio = Math.min(Math.abs(values[at]), Math.abs(values[at + 1])) / larger;
    factors[at] = larger;
    factors[at + 1] = ratio > 0 ? Math.sqrt(1 + ratio * ratio) : 1;
    angles[at] = Math.atan2(values[at + 1], values[at]);
    angles[at + 1] = 0;
  }
  addFactors({ ...panel, values: factors.address });
  kernel.addSums(STORED.float64, angles.address, panel.flags, panel.rows, panel.width, tables().sums.address);
}

function multiplyColumns(panels: Panels): void {
  const { products, sums } = tables();
  const { fraction, exponent, count } = products;
  for (let column = 0; column < panels.width; column++) {
    fraction[column] = 1;
    exponent[column] = count[column] = 0;
  }
  clearRange(panels.width);
  if (panels.parts === 2) blocks().kernel.clearSums(sums.address, panels.width);
  panels.pass(panels.parts === 2 ? addComplexFactors : addFactors);
  if (!panels.folded) return;
  fraction[0] *= fraction[1];
  exponent[0] += exponent[1];
  count[0] += count[1];
  joinRange();
}

function rootOf(column: number): number {
  const { products, range } = tables();
  const [least, most, count] = [range.least[column], range.most[column], products.count[column]];
  if (count === 0 || Number.isNaN(products.fraction[column])) return NaN;
  if (least === 0 || most === Infinity) return Math.abs(least * most);
  const whole = Math.round(products.exponent[column] / count);
  const rest = ((products.exponent[column] - whole * count) * Math.LN2 + Math.log(products.fraction[column])) / count;
  // Held within the range, equal values give themselves, and the greatest doubles do not round to infinity.
  return Math.min(Math.max(timesPowerOfTwo(Math.exp(rest), whole), least), most);
}

/** The n-th root of the product: 0 if a value is 0, NaN if one is negative. For complex `x`, exp(mean(log x)). */
export function geometricMean(x: NumericArray, options: SliceOptions = {}): NumericArray {
  const panels = new Panels(x, options);
  const { high, low, count } = tables().sums;
  const result = allocateDirty(Float64Array, panels.count * panels.parts);
  panels.forEachGroup(() => {
    multiplyColumns(panels);
    for (let column = 0; column < panels.columns; column += panels.parts) {
      const at = panels.first + column;
      const size = rootOf(column);
      result[at] = size;
      if (panels.parts === 1) continue;
      const stretch = rootOf(column + 1);
      const angle = (high[column] + low[column]) / count[column];
      result[at] = size * (stretch * Math.cos(angle));
      result[at + 1] = angle === 0 && size === Infinity ? angle : size * (stretch * Math.sin(angle));
    }
  });
  return fromDoubles(floatTypeOf(x.dtype), panels.shape, result);
}
