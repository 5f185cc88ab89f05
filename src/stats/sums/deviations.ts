// The second pass of the moments: each value's distance from its column's mean, scaled so that its powers stay in range.
import { blocks, STORED, TABLE_ROW } from '../../array/blocks.js';
import { isWideInteger } from '../../array/dtype.js';
import type { Panels } from '../../array/walk/panels.js';
import { powerOfTwo, scaleExponent, timesPowerOfTwo } from '../../floats.js';
import { joined, tables } from './tables.js';

/** Up to this order, deviations that reach to within `PLAIN_REACH` of 1 need no scaling. */
const MOST_PLAIN_ORDER = 16;
const PLAIN_REACH = 2 ** 40;
/** A scaled deviation can be near 3, whose higher powers would overflow where the unscaled ones need not. */
const MOST_SCALED_ORDER = 600;

/**
 * After `measure` with the range, fills the tables `terms` and `exponents.ofDeviations`, for powers up to `order`. The
 * parts of a complex slice share their exponent.
 */
export function scaleDeviations(panels: Panels, order: number): void {
  const { sums, range, terms, exponents } = tables();
  const { parts, columns, width } = panels;
  // The range leaves out tails, by which integers with the same head differ.
  const leastReach = isWideInteger(panels.x.dtype) ? 1 : 0;
  const reachOf = (column: number): number =>
    Math.max(range.most[column] - sums.mean[column], sums.mean[column] - range.least[column], leastReach);
  for (let place = 0; place < width; place++) {
    const column = place < columns ? place : 0;
    const reach = parts === 1 ? reachOf(column) : Math.max(reachOf(column), reachOf(column ^ 1));
    const isPlain =
      order <= MOST_PLAIN_ORDER ? reach < PLAIN_REACH && reach > 1 / PLAIN_REACH : order > MOST_SCALED_ORDER;
    const exponent = isPlain ? 0 : scaleExponent(Math.min(reach, Number.MAX_VALUE));
    const before = exponent > 0 ? powerOfTwo(-exponent) : 1;
    const restExponent = sums.slack[column] < 0 ? exponents.ofRest[column] : 0;
    terms.before[place] = before;
    terms.mean[place] = sums.mean[column] * before;
    terms.after[place] = exponent < 0 ? powerOfTwo(-exponent) : 1;
    terms.rest[place] = timesPowerOfTwo(sums.rest[column], restExponent - exponent);
    exponents.ofDeviations[place] = exponent;
  }
}

/**
 * After `measure` with the range, sums the scaled deviations raised to each of the ascending `orders`, into the `high` rows
 * of the tables `powers`. Unless `complex`, each part of a complex value is raised by itself.
 */
export function sumPowers(panels: Panels, orders: readonly number[], complex = false): void {
  const { kernel, spare, otherSpare } = blocks();
  const { terms, powers } = tables();
  const raise = complex ? kernel.raiseComplex : kernel.raise;
  scaleDeviations(panels, orders[orders.length - 1]);
  for (let at = 0; at < orders.length; at++) kernel.clearSums(powers[at].address, panels.width);
  panels.pass(({ values, tails, flags, rows, width }) => {
    kernel.deviate(values, tails, rows, width, terms.address, 8 * TABLE_ROW, spare.address);
    for (let at = 0; at < orders.length; at++) {
      raise(spare.address, rows * width, orders[at], otherSpare.address);
      kernel.addSums(STORED.float64, otherSpare.address, flags, rows, width, powers[at].address);
    }
  });
  for (let at = 0; at < orders.length; at++) {
    const { address, high, low } = powers[at];
    if (panels.folded) kernel.joinSums(address);
    for (let column = 0; column < panels.columns; column++) high[column] = joined(high[column], low[column]);
  }
}
