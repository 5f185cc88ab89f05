import { Complex, type Scalar } from './complex.js';
import { Real } from './real.js';
import { NUMBER_BYTES } from './room.js';
import { Vector } from './vector.js';

const SHORT_ROW = 16;

/** A view of real or complex numbers in the kernel's memory. Methods that change it return it. */
export class Matrix {
  /** The steps, in bytes, lead to the next row and the next column. */
  constructor(
    readonly address: number,
    readonly rows: number,
    readonly columns: number,
    readonly rowStep: number,
    readonly columnStep: number,
    readonly parts: number,
  ) {}

  /** `values`, row by row. */
  static over(values: Vector, rows: number, columns: number): Matrix {
    return new Matrix(values.address, rows, columns, columns * values.step, values.step, values.parts);
  }

  /** Row-major, with anything in it. */
  static reserve(rows: number, columns: number, parts: number): Matrix {
    return Matrix.over(Vector.reserve(rows * columns, parts), rows, columns);
  }

  at(i: number, j: number): number {
    return this.address + i * this.rowStep + j * this.columnStep;
  }

  get(i: number, j: number): Complex {
    return Complex.load(this.at(i, j), this.parts);
  }

  set(i: number, j: number, value: Scalar): void {
    Complex.from(value).store(this.at(i, j), this.parts);
  }

  row(i: number, start = 0, end = this.columns): Vector {
    return new Vector(this.at(i, start), end - start, this.columnStep, this.parts);
  }

  column(j: number, start = 0, end = this.rows): Vector {
    return new Vector(this.at(start, j), end - start, this.rowStep, this.parts);
  }

  diagonal(): Vector {
    return new Vector(this.address, Math.min(this.rows, this.columns), this.rowStep + this.columnStep, this.parts);
  }

  /** By default, all from (i, j) on. */
  block(i: number, j: number, rows = this.rows - i, columns = this.columns - j): Matrix {
    return new Matrix(this.at(i, j), rows, columns, this.rowStep, this.columnStep, this.parts);
  }

  transposed(): Matrix {
    return new Matrix(this.address, this.columns, this.rows, this.columnStep, this.rowStep, this.parts);
  }

  /** The real parts (0) or the imaginary ones (1). */
  part(part: number): Matrix {
    return new Matrix(this.address + part * NUMBER_BYTES, this.rows, this.columns, this.rowStep, this.columnStep, 1);
  }

  /** The conjugate transpose, for reading: a view if it is real, and otherwise a copy. */
  adjoint(): Matrix {
    return this.parts === 1 ? this.transposed() : this.transposed().clone().conjugate();
  }

  clone(): Matrix {
    return Matrix.reserve(this.rows, this.columns, this.parts).copy(this);
  }

  copy(source: Matrix): this {
    return this.eachLine(source, (line, other) => line.copy(other));
  }

  add(other: Matrix, sign: 1 | -1 = 1): this {
    return this.eachLine(other, (line, term) => line.add(term, sign));
  }

  conjugate(): this {
    return this.parts === 1 ? this : this.eachLine(this, (line) => line.conjugate());
  }

  fill(value: Scalar): this {
    return this.eachLine(this, (line) => line.fill(value));
  }

  setIdentity(): this {
    this.fill(Real.ZERO).diagonal().fill(Real.ONE);
    return this;
  }

  /** Keeps the upper triangle. */
  clearBelowDiagonal(): this {
    return this.eachRow((row, i) => row.range(0, Math.min(i, this.columns)).fill(Real.ZERO));
  }

  /** Multiplies row i by 2^(sign powers[i]). */
  scaleRows(powers: ArrayLike<number>, sign: 1 | -1 = 1): this {
    return this.eachRow((row, i) => row.copy(row, sign * powers[i]));
  }

  scaleColumns(powers: ArrayLike<number>, sign: 1 | -1 = 1): this {
    this.transposed().scaleRows(powers, sign);
    return this;
  }

  /** Multiplies row i by `factors[i]`. */
  multiplyRows(factors: Vector): this {
    this.transposed().eachRow((column) => column.multiply(factors));
    return this;
  }

  /** Row i becomes row `order[i]` of `source`. */
  gatherRows(source: Matrix, order: ArrayLike<number>): this {
    return this.eachRow((row, i) => row.copy(source.row(order[i])));
  }

  /** Row `order[i]` becomes row i of `source`. */
  scatterRows(source: Matrix, order: ArrayLike<number>): this {
    source.eachRow((row, i) => this.row(order[i]).copy(row));
    return this;
  }

  /** Frobenius's. */
  norm(): Real {
    let sum = Real.ZERO;
    this.eachLine(this, (line) => {
      sum = sum.plus(line.sumOfSquares());
    });
    return sum.sqrt();
  }

  /** Of the largest part of any entry. */
  log2(): number {
    let most = Number.NEGATIVE_INFINITY;
    for (let i = 0; i < this.rows; i++) most = Math.max(most, this.row(i).largest().log2());
    return most;
  }

  eachRow(visit: (row: Vector, i: number) => unknown): this {
    for (let i = 0; i < this.rows; i++) visit(this.row(i), i);
    return this;
  }

  /** Rows, or columns where rows are so short that the calls would cost more than the work; with `other`'s. */
  private eachLine(other: Matrix, visit: (line: Vector, otherLine: Vector) => unknown): this {
    if (this.columns >= Math.min(this.rows, SHORT_ROW)) return this.eachRow((row, i) => visit(row, other.row(i)));
    for (let j = 0; j < this.columns; j++) visit(this.column(j), other.column(j));
    return this;
  }
}

export function asColumn({ address, length, step, parts }: Vector): Matrix {
  return new Matrix(address, length, 1, step, parts * NUMBER_BYTES, parts);
}
