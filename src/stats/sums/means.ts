// The first pass of most statistics: each column's count, sum, mean and range.
import { blocks } from '../../array/blocks.js';
import type { Panel, Panels } from '../../array/walk/panels.js';
import { timesPowerOfTwo } from '../../floats.js';
import { ExactSum, rounded } from './exact-sum.js';
import { tables } from './tables.js';

const exact = new ExactSum();

/** The exact sum of a column of the present group, with each of `shifts` added to each element. The next call reuses it. */
export function sumExactly(panels: Panels, column: number, shifts: readonly number[] = []): ExactSum {
  exact.clear();
  panels.everyInColumn(column, (head, tail, _, isSelected) => {
    exact.add(head);
    exact.add(tail);
    for (let shift = 0; isSelected && shift < shifts.length; shift++) exact.add(shifts[shift]);
    return true;
  });
  return exact;
}

function isNumber(value: number): boolean {
  return !Number.isNaN(value);
}

function measureExactly(panels: Panels, column: number): void {
  const { sums, exponents } = tables();
  if (Number.isNaN(sums.high[column]) && !panels.everyInColumn(column, isNumber)) {
    sums.slack[column] = 0;
    return;
  }
  const sum = sumExactly(panels, column);
  const quotient = sum.over(sums.count[column]);
  const mean = rounded(quotient);
  sums.high[column] = rounded(sum.over(1));
  sums.mean[column] = mean;
  // Left in its own units, since beside a tiny mean it would underflow.
  sums.rest[column] = quotient.high - timesPowerOfTwo(mean, -quotient.exponent) + quotient.low;
  exponents.ofRest[column] = quotient.exponent;
}

export function addSums({ stored, values, tails, flags, rows, width }: Panel): void {
  const { kernel } = blocks();
  const { address } = tables().sums;
  kernel.addSums(stored, values, flags, rows, width, address);
  if (tails) kernel.addTails(tails, flags, rows, width, address);
}

export function clearRange(width: number): void {
  const { least, most } = tables().range;
  for (let column = 0; column < width; column++) {
    least[column] = Infinity;
    most[column] = -Infinity;
  }
}

export function addRange({ values, flags, rows, width }: Panel): void {
  blocks().kernel.addRange(values, flags, rows, width, tables().range.address);
}

export function joinRange(): void {
  const { least, most } = tables().range;
  least[0] = Math.min(least[0], least[1]);
  most[0] = Math.max(most[0], most[1]);
}

function addSumsAndRange(panel: Panel): void {
  addSums(panel);
  addRange(panel);
}

/**
 * Fills the table `sums` for the present group, and `range` if asked. `high` is the sum, and `mean + rest` the mean to
 * twice a double's precision. Where the kernel cannot vouch for the last digit, `slack` is negative: that column is summed
 * again, exactly, and its `rest` has an exponent.
 */
export function measure(panels: Panels, withRange: boolean): void {
  const { kernel } = blocks();
  const { sums } = tables();
  kernel.clearSums(sums.address, panels.width);
  if (withRange) clearRange(panels.width);
  panels.pass(withRange ? addSumsAndRange : addSums, { widens: !withRange });
  if (panels.folded) kernel.joinSums(sums.address);
  if (panels.folded && withRange) joinRange();
  if (!kernel.divideSums(sums.address, panels.columns)) return;
  for (let column = 0; column < panels.columns; column++) if (sums.slack[column] < 0) measureExactly(panels, column);
}
