import { allocate } from '../../array/memory.js';

/**
 * A column-major matrix of doubles, as LAPACK takes it. Element (i, j) is at `i + j * stride`, or at twice that as a
 * real, imaginary pair. A row-major array is, uncopied, the matrix of its transpose.
 */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  /** Elements from one column to the next; at least `rows`. */
  readonly stride: number;
  readonly complex: boolean;
  readonly data: Float64Array;
}

export function matrixOver(data: Float64Array, rows: number, columns: number, complex: boolean): Matrix {
  return { rows, columns, stride: rows, complex, data };
}

export function zeroMatrix(rows: number, columns: number, complex: boolean): Matrix {
  return matrixOver(allocate(Float64Array, rows * columns * (complex ? 2 : 1)), rows, columns, complex);
}

/** The `rows` x `columns` block of `a` that starts at (`row`, `column`), sharing its data. */
export function block(a: Matrix, row: number, column: number, rows: number, columns: number): Matrix {
  const start = (row + column * a.stride) * (a.complex ? 2 : 1);
  return { rows, columns, stride: a.stride, complex: a.complex, data: a.data.subarray(start) };
}
