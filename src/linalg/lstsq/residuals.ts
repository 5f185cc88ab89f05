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
  subtractRows(complex: boolean, pairs: number, rowBytes: number, w: number, x: number, r: number, g: number): void;
}

const kernel = new Kernel<ResidualExports>('residual');

/** The rows that pass through the kernel at a time stay in the first-level cache. */
const TILE_DOUBLES = 4096;

/**
 * For column `j` of each: r -= T^H x, and then g = T r if it is given, both in doubled precision. T has no gaps. It is
 * read as it lies, a few columns at a time, so a row-major array needs no transposing and no copy of its own.
 */
export function subtractAdjointProduct(t: Matrix, j: number, x: Matrix, r: Matrix, g?: Matrix): void {
  const { parts, columns } = t;
  const length = t.rows * parts;
  const most = Math.min(2 * Math.ceil(TILE_DOUBLES / length / 2), columns + (columns & 1));
  const { exports, buffer, base } = kernel.reserve(8 * (most * (length + parts) + 5 * length));
  const memory = new Float64Array(buffer);
  const gAt = base / 8;
  const rAt = gAt + 4 * length;
  const tileAt = rAt + most * parts;
  const xAt = tileAt + most * length;
  memory.fill(0, gAt, rAt);
  copyDoubles(x.data, j * x.stride * parts, memory, xAt, length);
  for (let first = 0; first < columns; first += most) {
    const count = Math.min(most, columns - first);
    const place = (j * r.stride + first) * parts;
    copyDoubles(t.data, first * length, memory, tileAt, count * length);
    copyDoubles(r.data, place, memory, rAt, count * parts);
    if ((count * parts) & 1) {
      memory.fill(0, tileAt + count * length, tileAt + (count + 1) * length);
      memory[rAt + count] = 0;
    }
    const pairs = Math.ceil((count * parts) / 2);
    exports.subtractRows(parts === 2, pairs, 8 * length, 8 * tileAt, 8 * xAt, 8 * rAt, g ? 8 * gAt : 0);
    copyDoubles(memory, rAt, r.data, place, count * parts);
  }
  for (let i = 0, at = gAt; g && i < length; i++, at += 4)
    g.data[j * g.stride * parts + i] = -(memory[at] + memory[at + 1] + (memory[at + 2] + memory[at + 3]));
}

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
