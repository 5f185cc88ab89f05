import { blocks, TABLE_ROW } from '../../array/blocks.js';
import { allocateDirty } from '../../array/memory.js';
import type { Panels } from '../../array/walk/panels.js';
import { powerOfTwo, scaleExponent } from '../../floats.js';
import { joined, tables } from '../../stats/sums/tables.js';

/** A smaller sum of squares may have lost digits to underflow. */
export const LEAST_SQUARE = 1e-280;

/** Where each row of the table of `src/kernels/reduce/norms.ts` starts. */
const [HIGH, LOW, LEAST, MOST, ZERO, UNIT] = [0, 1, 2, 3, 4, 5].map((row) => row * TABLE_ROW);

/** How many of a panel's columns make one slice. */
function spanOf({ folded, parts }: Panels): number {
  return folded ? 2 : parts;
}

/** The present group's 2-norms in one pass. Returns false if some squares leave the range, or are not finite. */
function plainNorms(panels: Panels, norms: Float64Array): boolean {
  const { kernel } = blocks();
  const { pivot, second, secondLow, moved, address } = tables().squares;
  const [span, { width }] = [spanOf(panels), panels];
  pivot.fill(0, 0, width);
  kernel.clearSquares(address, width);
  panels.pass(({ stored, values, flags, rows }) => kernel.addSquares(stored, values, flags, rows, width, address), {
    widens: true,
  });
  for (let column = 0, at = panels.first / panels.parts; column < width; column += span, at++) {
    const other = column + span - 1;
    const square = second[column] + secondLow[column] + (span - 1) * (second[other] + secondLow[other]);
    if (!(square > LEAST_SQUARE && square < Infinity) && (moved[column] !== 0 || moved[other] !== 0)) return false;
    norms[at] = Math.sqrt(square);
  }
  return true;
}

/** Finds each slice's largest modulus, and then sums powers relative to it. */
function scaledNorms(panels: Panels, order: number, norms: Float64Array): void {
  const { kernel, tables: table } = blocks();
  const { width, folded, parts } = panels;
  const span = spanOf(panels);
  const start = (value: number, ...rows: number[]): void => {
    for (const row of rows) table.fill(value, row, row + width);
  };
  start(0, HIGH, LOW, MOST, ZERO);
  start(Infinity, LEAST);
  panels.pass(({ values, flags, rows }) => kernel.addModuli(parts === 2, values, flags, rows, width, table.address));
  if (folded) start(Math.max(table[MOST], table[MOST + 1]), MOST);
  const raises = order > 1 && order < Infinity;
  if (raises) {
    // A power of two keeps squares exact; higher powers need a largest term of 1, or they would overflow.
    for (let column = 0; column < width; column++) {
      const most = table[MOST + column];
      table[UNIT + column] = order <= 2 || most === 0 ? powerOfTwo(scaleExponent(most)) : most;
    }
    start(0, HIGH, LOW);
    panels.pass(({ values, flags, rows }) =>
      kernel.addPowers(order, parts === 2, values, flags, rows, width, table.address),
    );
  }
  for (let column = 0, at = panels.first / parts; column < width; column += span, at++) {
    const other = column + span - 1;
    let size = joined(table[HIGH + column], table[LOW + column]);
    if (folded) size += joined(table[HIGH + other], table[LOW + other]);
    if (order === -Infinity) size = Math.min(table[LEAST + column], table[LEAST + other]);
    else if (order === Infinity || table[MOST + column] === Infinity) size = table[MOST + column];
    else if (raises) size = (order === 2 ? Math.sqrt(size) : size ** (1 / order)) * table[UNIT + column];
    norms[at] = size + table[ZERO + column] + table[ZERO + other];
  }
}

/** Each slice's norm, or NaN if it is not finite. */
export function vectorNorms(panels: Panels, order: number): Float64Array {
  const norms = allocateDirty(Float64Array, panels.count);
  panels.forEachGroup(() => {
    if (order !== 2 || !plainNorms(panels, norms)) scaledNorms(panels, order, norms);
  });
  return norms;
}
