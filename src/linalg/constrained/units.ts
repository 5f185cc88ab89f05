import { type Matrix, newMatrix } from '../backend/matrix.js';
import { sizeAt } from '../factors/measures.js';
import { equilibrateColumns, Scaling, scaleMatrix } from '../factors/scaling.js';
import { scaleByMatching } from '../factors/unit-free-scaling.js';
import { lazily } from '../stack.js';
import type { Design } from '../weighted/design.js';

/** Powers of two for the unknowns and the constraints, which leave no entry of A or C much above 1. */
export class ConstraintUnits {
  readonly columns: Scaling;
  readonly rows: Scaling;
  /** The largest magnitude in each of A's columns. */
  private readonly maxima: Float64Array;
  private readonly applied: Scaling;
  private readonly room: Matrix;
  private readonly square: () => { sizes: Matrix; lines: Scaling; units: Scaling };

  /** `transposed` is C^T, as a row-major C lies. */
  constructor(private readonly transposed: Matrix) {
    const { rows: n, columns: p, parts } = transposed;
    [this.columns, this.applied, this.rows] = [new Scaling(n), new Scaling(n), new Scaling(p)];
    this.maxima = new Float64Array(n);
    this.room = newMatrix(n, p, parts);
    this.square = lazily(() => ({ sizes: newMatrix(n, n, 1), lines: new Scaling(n), units: new Scaling(n) }));
  }

  /** The quick choice: the units of A, which `design` has just loaded. */
  followColumns(design: Design): void {
    const { columns, maxima, transposed } = this;
    for (let j = 0; j < maxima.length; j++) {
      maxima[j] = design.maxima[j * transposed.parts];
      columns.exponents[j] = design.unitOf(j * transposed.parts);
    }
    columns.update();
    equilibrateColumns(transposed, columns, this.rows);
  }

  /**
   * Where A's columns differ in size and C's do not, A's units make sound constraints look dependent. This gives each
   * constraint an unknown of its own and A the rest, in a way that is the same in any units. False if zeros forbid it.
   */
  match(): boolean {
    const { transposed, maxima, columns, rows } = this;
    const { rows: n, columns: p } = transposed;
    const { sizes, lines, units } = this.square();
    for (let j = 0; j < n; j++)
      for (let i = 0; i < n; i++) sizes.data[i + j * n] = i < p ? sizeAt(transposed, j + i * n) : maxima[j];
    lines.exponents.fill(0).set(rows.exponents);
    if (!scaleByMatching(sizes, lines, units)) return false;
    // A itself is not to be scaled, so the factor that it was given moves to the unknowns.
    let shift = -Infinity;
    for (let j = 0; j < n; j++) if (maxima[j] > 0) shift = Math.max(shift, units.exponents[j] - columns.exponents[j]);
    if (shift === -Infinity) shift = 0;
    columns.set(units.exponents.map((exponent) => exponent - shift));
    rows.set(lines.exponents.subarray(0, p).map((exponent) => exponent + shift));
    return true;
  }

  /** C, row-major, with its rows scaled, and its columns by these `exponents`, one for each double of a row. */
  scaled(exponents: Int32Array): Float64Array {
    const { transposed, applied, room } = this;
    for (let j = 0; j < transposed.rows; j++) applied.exponents[j] = exponents[j * transposed.parts];
    applied.update();
    scaleMatrix(transposed, room, applied, this.rows);
    return room.data;
  }
}
