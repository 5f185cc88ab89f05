import { tailsOf, toDoubles } from '../../array/doubles.js';
import { partsOf } from '../../array/dtype.js';
import { allocateDirty } from '../../array/memory.js';
import type { NumericArray } from '../../array/nd-array.js';
import { Panels } from '../../array/walk/panels.js';
import { type Matrix, matrixOver } from '../../linalg/backend/matrix.js';
import { scaleDeviations } from '../sums/deviations.js';
import { measure } from '../sums/means.js';
import { tables } from '../sums/tables.js';
import { blockRowsFor, rowKernel, sumOverBlocks } from './row-blocks.js';

/** Observations by variables, row-major. */
export interface Observations {
  readonly x: NumericArray;
  readonly mask?: NumericArray;
}

/** Each variable's deviations from its own mean, divided by a power of two if far from 1, in blocks of observations. */
export class Centered {
  readonly variables: number;
  readonly rows: number;
  readonly parts: number;
  /** The power of two that each variable's deviations were divided by. */
  readonly exponents: Int32Array;
  readonly values: Float64Array;
  readonly tails?: Float64Array;
  /** The rows of the table `terms`, for each stored number of a row. */
  private readonly terms: Float64Array;

  constructor({ x, mask }: Observations) {
    [this.rows, this.variables] = x.shape;
    this.parts = partsOf(x.dtype);
    this.values = toDoubles(x);
    this.tails = tailsOf(x);
    this.exponents = new Int32Array(this.variables);
    const width = this.variables * this.parts;
    this.terms = allocateDirty(Float64Array, 4 * width);
    const panels = new Panels(x, { mask, dim: 1 });
    const { terms, exponents } = tables();
    panels.forEachGroup(() => {
      const { first, columns } = panels;
      measure(panels, true);
      scaleDeviations(panels, 2);
      [terms.before, terms.mean, terms.after, terms.rest].forEach((row, at) => {
        this.terms.set(row.subarray(0, columns), at * width + first);
      });
      for (let column = 0; column < columns; column += this.parts)
        this.exponents[(first + column) / this.parts] = exponents.ofDeviations[column];
    });
  }

  get blockRows(): number {
    return blockRowsFor(this.rows, this.variables * this.parts);
  }

  /** Shows blocks with a column for each observation from `first` on. `visit` may write to them, and adds to `sums`. */
  addBlocks(sums: readonly Matrix[], visit: (deviations: Matrix, first: number) => void): void {
    const { values, tails, terms, variables, parts, blockRows } = this;
    const width = variables * parts;
    const size = blockRows * width;
    const { exports, buffer, base } = rowKernel.reserve(8 * (terms.length + (tails ? 2 : 1) * size + 1));
    const memory = new Float64Array(buffer, base);
    const room = memory.subarray(terms.length);
    memory.set(terms);
    sumOverBlocks(
      this.rows,
      blockRows,
      sums.map(({ data }) => data),
      (first, count) => {
        room.set(values.subarray(first * width, (first + count) * width));
        if (tails) room.set(tails.subarray(first * width, (first + count) * width), size);
        const at = room.byteOffset;
        exports.deviate(at, tails ? at + 8 * size : 0, count, width, base, 8 * width, at);
        visit(matrixOver(room, variables, count, parts), first);
      },
    );
  }
}
