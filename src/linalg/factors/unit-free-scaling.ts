// Two steps towards the scaling of a square matrix that has the least condition number, whatever units it came in.
import { allocateDirty, withScratch } from '../../array/memory.js';
import { exponentOf } from '../../floats.js';
import type { Matrix } from '../backend/matrix.js';
import { sizeAt } from './measures.js';
import type { Scaling } from './scaling.js';

const POWER_STEPS = 6;

/** The assignment of rows to columns with the least total cost, by shortest augmenting paths, and its dual prices. */
class Assignment {
  readonly columnPrices: Float64Array;
  private readonly columnOf: Int32Array;
  private readonly rowOf: Int32Array;
  private readonly reachedFrom: Int32Array;
  private readonly distances: Float64Array;
  /** The rows that the search has not yet passed come first. */
  private readonly rows: Int32Array;

  constructor(
    private readonly costs: Float32Array,
    readonly rowPrices: Float64Array,
  ) {
    const n = rowPrices.length;
    [this.columnPrices, this.distances] = [new Float64Array(n), new Float64Array(n)];
    [this.columnOf, this.rowOf, this.reachedFrom] = [0, 1, 2].map(() => new Int32Array(n).fill(-1));
    this.rows = Int32Array.from(rowPrices, (_, i) => i);
  }

  /** Finds a row for one more column, moving others as need be. False if there is none at a finite cost. */
  add(start: number): boolean {
    const { costs, rowPrices, columnPrices, columnOf, rowOf, reachedFrom, distances, rows } = this;
    const n = rows.length;
    distances.fill(Infinity);
    let [open, reach, row] = [n, 0, -1];
    for (let column = start; column >= 0; column = columnOf[row]) {
      const offset = reach - columnPrices[column];
      let nearest = 0;
      reach = Infinity;
      for (let at = 0; at < open; at++) {
        const i = rows[at];
        const distance = offset + costs[column * n + i] - rowPrices[i];
        if (distance < distances[i]) {
          distances[i] = distance;
          reachedFrom[i] = column;
        }
        if (distances[i] < reach || (distances[i] === reach && columnOf[i] < 0)) {
          reach = distances[i];
          nearest = at;
        }
      }
      if (reach === Infinity) return false;
      row = rows[nearest];
      rows[nearest] = rows[--open];
      rows[open] = row;
    }
    columnPrices[start] += reach;
    for (const i of rows.subarray(open + 1)) {
      columnPrices[columnOf[i]] += reach - distances[i];
      rowPrices[i] -= reach - distances[i];
    }
    while (row >= 0) {
      const column = reachedFrom[row];
      columnOf[row] = column;
      [rowOf[column], row] = [row, rowOf[column]];
    }
    return true;
  }
}

/**
 * Olschowka and Neumaier's scaling. Of all the terms of the determinant, the same one is largest in any units; these
 * exponents bring its entries to about 1, and leave no other larger. `costs` holds each entry's -log2 |a|, by columns,
 * and `guess` is where the rows' exponents start. Undefined if every term is 0.
 */
export function matchingExponents(
  costs: Float32Array,
  guess: Int32Array,
): [rows: Int32Array, columns: Int32Array] | undefined {
  const assignment = new Assignment(costs, Float64Array.from(guess));
  for (let j = 0; j < guess.length; j++) if (!assignment.add(j)) return undefined;
  return [Int32Array.from(assignment.rowPrices, Math.round), Int32Array.from(assignment.columnPrices, Math.round)];
}

/** Returns false, and changes nothing, if the zeros alone make the matrix singular. */
export function scaleByMatching({ data, rows: n, parts }: Matrix, rows: Scaling, columns: Scaling): boolean {
  const found = withScratch(() => {
    const costs = allocateDirty(Float32Array, n * n);
    // Whole costs often tie, which ends a search early.
    for (let at = 0; at < n * n; at++)
      costs[at] = -Math.round(Math.log2(Math.max(Math.abs(data[at * parts]), Math.abs(data[(at + 1) * parts - 1]))));
    return matchingExponents(costs, rows.exponents);
  });
  if (!found) return false;
  rows.set(found[0]);
  columns.set(found[1]);
  return true;
}

/** |a| x, divided by its largest element. */
function timesMagnitudes(a: Matrix, x: Float64Array): Float64Array {
  const product = new Float64Array(a.rows);
  for (let j = 0; j < a.columns; j++) for (let i = 0; i < a.rows; i++) product[i] += sizeAt(a, i + j * a.stride) * x[j];
  const most = product.reduce((one, other) => Math.max(one, other));
  return product.map((value) => value / most);
}

/**
 * Bauer's scaling, which has the least condition number in the infinity norm: the columns' factors are the leading
 * eigenvector of |inverse| |scaled|, and each row then sums to about 1. Adds it to the scalings that gave `scaled`, and
 * returns how many binary orders the new factors span; 0 if it changed nothing.
 */
export function scaleByInverse(scaled: Matrix, inverse: Matrix, rows: Scaling, columns: Scaling): number {
  let weights: Float64Array = new Float64Array(scaled.rows).fill(1);
  for (let step = 0; step < POWER_STEPS; step++) weights = timesMagnitudes(inverse, timesMagnitudes(scaled, weights));
  const sums = timesMagnitudes(scaled, weights);
  if (!weights.every((weight, i) => weight > 0 && sums[i] > 0)) return 0;
  let span = 0;
  for (let i = 0; i < weights.length; i++) {
    columns.exponents[i] += exponentOf(weights[i]);
    rows.exponents[i] -= exponentOf(sums[i]);
    span = Math.max(span, -exponentOf(weights[i]), -exponentOf(sums[i]));
  }
  rows.update();
  columns.update();
  return span;
}
