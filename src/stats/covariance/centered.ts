import { tailsOf, toDoubles } from '../../array/doubles.js';
import { partsOf } from '../../array/dtype.js';
import { allocateDirty } from '../../array/memory.js';
import type { NumericArray } from '../../array/nd-array.js';
import { Slices } from '../../array/slices.js';
import { powerOfTwo } from '../../floats.js';
import { block, type Matrix, newMatrix } from '../../linalg/backend/matrix.js';
import { Centers } from '../centers.js';

/** A block of deviations stays in the second-level cache while it is multiplied. */
const BLOCK_VALUES = 32 << 10;
/** A shallower product would spend its time reading and writing the sums. */
const LEAST_BLOCK_ROWS = 256;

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
  // For each stored number of a row: deviation = (value * before - mean - rest) * after.
  private readonly before: Float64Array;
  private readonly mean: Float64Array;
  private readonly rest: Float64Array;
  private readonly after: Float64Array;

  constructor({ x, mask }: Observations) {
    [this.rows, this.variables] = x.shape;
    this.parts = partsOf(x.dtype);
    this.values = toDoubles(x);
    this.tails = tailsOf(x);
    this.exponents = new Int32Array(this.variables);
    [this.before, this.mean, this.rest, this.after] = [0, 1, 2, 3].map(() =>
      allocateDirty(Float64Array, this.variables * this.parts),
    );
    const slices = new Slices(x, { mask, dim: 1 });
    const centers = new Centers(slices);
    slices.forEachGroup((group) => {
      centers.measure(group);
      for (let lane = 0; lane < group.lanes; lane++) {
        const exponent = centers.exponent(lane);
        this.exponents[group.first + lane] = exponent;
        centers.parts.forEach(({ mean, rest }, part) => {
          const at = (group.first + lane) * this.parts + part;
          this.before[at] = powerOfTwo(-Math.max(exponent, 0));
          this.after[at] = powerOfTwo(-Math.min(exponent, 0));
          this.mean[at] = mean[lane] * this.before[at];
          this.rest[at] = rest[lane] * this.before[at];
        });
      }
    });
  }

  get blockRows(): number {
    return Math.min(this.rows, Math.max(LEAST_BLOCK_ROWS, Math.floor(BLOCK_VALUES / this.mean.length)));
  }

  /** Shows blocks with a column for each observation from `first` on. `visit` may write to them. */
  forEachBlock(visit: (deviations: Matrix, first: number) => void): void {
    const room = newMatrix(this.variables, this.blockRows, this.parts);
    for (let first = 0; first < this.rows; first += room.columns) {
      const count = Math.min(room.columns, this.rows - first);
      this.deviate(first, count, room.data);
      visit(block(room, 0, 0, this.variables, count), first);
    }
  }

  private deviate(first: number, count: number, out: Float64Array): void {
    const { values, tails, before, mean, rest, after } = this;
    const width = mean.length;
    for (let row = 0, read = first * width, write = 0; row < count; row++) {
      for (let at = 0; at < width; at++, read++, write++) {
        const small = tails ? tails[read] * before[at] - rest[at] : -rest[at];
        out[write] = (values[read] * before[at] - mean[at] + small) * after[at];
      }
    }
  }
}
