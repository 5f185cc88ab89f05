import { Kernel } from '../../kernels/kernel.js';
import { copyDoubles, type Matrix } from '../backend/matrix.js';

interface ResidualExports {
  subtractProducts(
    rows: number,
    columns: number,
    w: number,
    r: number,
    x: number,
    f: number,
    g: number,
    lows: number,
  ): void;
}

const kernel = new Kernel<ResidualExports>('residual');

/**
 * Keeps a copy of W in the kernel's memory, and takes residuals against it in doubled precision. A complex W is kept
 * as the real matrix of twice the size that acts on pairs in the same way. The memory is shared, so `load` again after
 * another has been used.
 */
export class Residuals {
  private readonly rows: number;
  private readonly columns: number;
  /** Even, because the kernel works in pairs. */
  private readonly height: number;
  private exports?: ResidualExports;
  private memory: Float64Array = new Float64Array();
  private start = 0;

  constructor({ rows, columns, parts }: Matrix) {
    this.rows = rows * parts;
    this.columns = columns * parts;
    this.height = this.rows + (this.rows % 2);
  }

  load({ data, stride, parts }: Matrix): void {
    const { rows, columns, height } = this;
    const { exports, buffer, base } = kernel.reserve(8 * (height * (columns + 3) + 2 * columns));
    if (this.memory.buffer !== buffer) this.memory = new Float64Array(buffer);
    const { memory } = this;
    this.exports = exports;
    this.start = base / 8;
    // The padding row, of W and of the vectors after it.
    for (let j = 1; j <= columns + 2; j++) memory[this.start + j * height - 1] = 0;
    for (let j = 0; j < columns; j += parts) {
      const at = this.start + j * height;
      copyDoubles(data, j * stride, memory, at, rows);
      for (let i = 0; parts === 2 && i < rows; i += 2) {
        memory[at + height + i] = -memory[at + i + 1];
        memory[at + height + i + 1] = memory[at + i];
      }
    }
  }

  /** For column `j` of each: f -= r + W x, and g -= W^H r. */
  subtract(j: number, r: Matrix, x: Matrix, f: Matrix, g: Matrix): void {
    const { rows, columns, height, memory, start } = this;
    const rAt = start + height * columns;
    const fAt = rAt + height;
    const xAt = fAt + 2 * height;
    const gAt = xAt + columns;
    copyDoubles(r.data, j * rows, memory, rAt, rows);
    copyDoubles(f.data, j * rows, memory, fAt, rows);
    copyDoubles(x.data, j * columns, memory, xAt, columns);
    copyDoubles(g.data, j * columns, memory, gAt, columns);
    memory.fill(0, fAt + rows, fAt + height);
    this.exports?.subtractProducts(height, columns, 8 * start, 8 * rAt, 8 * xAt, 8 * fAt, 8 * gAt, 8 * (fAt + height));
    copyDoubles(memory, fAt, f.data, j * rows, rows);
    copyDoubles(memory, gAt, g.data, j * columns, columns);
  }
}
