import { tailsOf, toDoubles } from '../../array/doubles.js';
import { partsOf } from '../../array/dtype.js';
import { allocateDirty } from '../../array/memory.js';
import type { NumericArray } from '../../array/nd-array.js';
import { Slices } from '../../array/slices.js';
import { type Matrix, matrixOver } from '../../linalg/backend/matrix.js';
import { Centers } from '../centers.js';
import { deviationTerms } from '../deviations.js';
import { blockRowsFor, rowKernel } from './row-blocks.js';

/** Observations by variables, row-major. */
export interface Observations {
  readonly x: NumericArray;
  readonly mask?: NumericArray;
}

/** Each variable's deviations from its own mean, divided by a power of two to be near 1, in blocks of observations. */
export class Centered {
  readonly variables: number;
  readonly rows: number;
  readonly parts: number;
  /** The power of two that each variable's deviations were divided by. */
  readonly exponents: Int32Array;
  readonly values: Float64Array;
  readonly tails?: Float64Array;
  /** Each of `deviationTerms` for each stored number of a row. */
  private readonly terms: Float64Array;

  constructor({ x, mask }: Observations) {
    [this.rows, this.variables] = x.shape;
    this.parts = partsOf(x.dtype);
    this.values = toDoubles(x);
    this.tails = tailsOf(x);
    this.exponents = new Int32Array(this.variables);
    const width = this.variables * this.parts;
    this.terms = allocateDirty(Float64Array, 4 * width);
    const slices = new Slices(x, { mask, dim: 1 });
    const centers = new Centers(slices);
    slices.forEachGroup((group) => {
      centers.measure(group);
      for (let lane = 0; lane < group.lanes; lane++) {
        const exponent = centers.exponent(lane);
        this.exponents[group.first + lane] = exponent;
        centers.parts.forEach((center, part) => {
          deviationTerms(center, lane, exponent).forEach((term, row) => {
            this.terms[row * width + (group.first + lane) * this.parts + part] = term;
          });
        });
      }
    });
  }

  get blockRows(): number {
    return blockRowsFor(this.rows, this.variables * this.parts);
  }

  /** Shows blocks with a column for each observation from `first` on. `visit` may write to them. */
  forEachBlock(visit: (deviations: Matrix, first: number) => void): void {
    const { values, tails, terms, variables, parts, blockRows } = this;
    const width = variables * parts;
    const size = blockRows * width;
    const { exports, buffer, base } = rowKernel.reserve(8 * (terms.length + (tails ? 2 : 1) * size + 1));
    const memory = new Float64Array(buffer, base);
    const room = memory.subarray(terms.length);
    memory.set(terms);
    for (let first = 0; first < this.rows; first += blockRows) {
      const count = Math.min(blockRows, this.rows - first);
      room.set(values.subarray(first * width, (first + count) * width));
      if (tails) room.set(tails.subarray(first * width, (first + count) * width), size);
      exports.deviateRows(room.byteOffset, tails ? room.byteOffset + 8 * size : 0, count, width, base);
      visit(matrixOver(room, variables, count, parts), first);
    }
  }
}
