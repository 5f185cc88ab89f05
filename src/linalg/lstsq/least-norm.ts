import type { Backend } from '../backend/backend.js';
import { copyDoubles, type Matrix } from '../backend/matrix.js';
import { equilibrateColumns, equilibrateRows, Scaling, scaleMatrix } from '../factors/scaling.js';
import { AugmentedSystem } from './augmented-system.js';

/** Writes the positions of `keys`, which span a short range, in stable ascending order. */
function orderByCounting(keys: Int32Array, order: Int32Array): void {
  let [least, most] = [keys[0], keys[0]];
  for (let at = 1; at < keys.length; at++) [least, most] = [Math.min(least, keys[at]), Math.max(most, keys[at])];
  const starts = new Int32Array(most - least + 2);
  for (let at = 0; at < keys.length; at++) starts[keys[at] - least + 1]++;
  for (let key = 1; key < starts.length; key++) starts[key] += starts[key - 1];
  for (let at = 0; at < keys.length; at++) order[starts[keys[at] - least]++] = at;
}

/** The shortest x with W^H x = c, for a W of full column rank. */
export class LeastNorm {
  /** Load W here. */
  readonly matrix: Matrix;
  /** How the equations were scaled. */
  readonly equations: Scaling;
  private readonly system: AugmentedSystem;
  private readonly unscaled: Scaling;
  private readonly rowSizes: Scaling;
  private readonly sizes: Scaling;
  private readonly order: Int32Array;
  private readonly column: Float64Array;

  constructor(rows: number, columns: number, sides: number, parts: number, backend: Backend) {
    this.system = new AugmentedSystem(rows, columns, sides, parts, backend);
    this.matrix = this.system.matrix;
    [this.unscaled, this.rowSizes] = [new Scaling(rows), new Scaling(rows)];
    [this.equations, this.sizes] = [new Scaling(columns), new Scaling(sides)];
    this.order = new Int32Array(rows);
    this.column = new Float64Array(rows * parts);
  }

  /** Returns an upper bound on the condition number of W with its columns scaled. */
  factor(): number {
    const { matrix, unscaled, equations, rowSizes, order } = this;
    equilibrateColumns(matrix, unscaled, equations);
    // Scaling W's rows would change which x is shortest. Householder QR copes with uneven rows if the large come first.
    equilibrateRows(matrix, rowSizes, equations);
    orderByCounting(rowSizes.exponents, order);
    scaleMatrix(matrix, matrix, unscaled, equations);
    this.reorder(matrix, true);
    return this.system.factor();
  }

  solve(c: Matrix, x: Matrix): void {
    const { system, equations, sizes } = this;
    equilibrateColumns(c, equations, sizes);
    scaleMatrix(c, system.c, equations, sizes);
    system.solve();
    scaleMatrix(system.r, x, this.unscaled, sizes, -1);
    this.reorder(x, false);
  }

  private reorder({ data, rows, columns, parts }: Matrix, sorting: boolean): void {
    const { order, column } = this;
    for (let j = 0, start = 0; j < columns; j++, start += column.length) {
      copyDoubles(data, start, column, 0, column.length);
      for (let part = 0; part < parts; part++) {
        if (sorting) for (let i = 0; i < rows; i++) data[start + i * parts + part] = column[order[i] * parts + part];
        else for (let i = 0; i < rows; i++) data[start + order[i] * parts + part] = column[i * parts + part];
      }
    }
  }
}
