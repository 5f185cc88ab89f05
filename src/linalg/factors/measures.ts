import { allocateDirty } from '../../array/memory.js';
import { modulus, powerOfTwo, scaleExponent } from '../../floats.js';
import { type Matrix, sumOfSquares } from '../backend/matrix.js';
import { passOver } from './tiles.js';

/** The Frobenius norm of a's upper triangle, from row and column `from` on. */
export function upperNorm({ data, rows, columns, stride, parts }: Matrix, from = 0): number {
  let square = 0;
  for (let j = from; j < columns; j++) {
    square += sumOfSquares(data, (j * stride + from) * parts, (j * stride + Math.min(j + 1, rows)) * parts);
  }
  return Math.sqrt(square);
}

export function hasZeroOnDiagonal({ data, columns, stride, parts }: Matrix): boolean {
  for (let j = 0, at = 0; j < columns; j++, at += (stride + 1) * parts)
    if (data[at] === 0 && data[at + parts - 1] === 0) return true;
  return false;
}

/** The 2-norm of rows `from` to `to - 1` of column `j`, with no overflow or underflow on the way. */
export function columnNorm({ data, rows, stride, parts }: Matrix, j: number, from = 0, to = rows): number {
  const [start, end] = [(j * stride + from) * parts, (j * stride + to) * parts];
  const square = sumOfSquares(data, start, end);
  if (square > 1e-280 && square < 1e300) return Math.sqrt(square);
  let most = 0;
  for (let at = start; at < end; at++) most = Math.max(most, Math.abs(data[at]));
  const scale = powerOfTwo(-scaleExponent(most));
  let scaled = 0;
  for (let at = start; at < end; at++) scaled += (data[at] * scale) ** 2;
  return Math.sqrt(scaled) / scale;
}

/** The modulus of the element at `at`. */
export function sizeAt({ data, parts }: Matrix, at: number): number {
  return parts === 1 ? Math.abs(data[at]) : modulus(data[2 * at], data[2 * at + 1]);
}

/** The 1-norm and the infinity norm of matrices of one shape. */
export class LineSums {
  private readonly down: Float64Array;
  private readonly across: Float64Array;

  constructor(rows: number, columns: number) {
    this.down = allocateDirty(Float64Array, rows);
    this.across = allocateDirty(Float64Array, columns);
  }

  /** The greatest sum of moduli along a row or down a column. */
  greatest(line: 'row' | 'column', a: Matrix): number {
    const [down, across] = [this.down.fill(0), this.across.fill(0)];
    passOver(a.parts === 1 ? 'addMagnitudes' : 'addModuli', a, down, across);
    let most = 0;
    const sums = line === 'row' ? down : across;
    for (let at = 0; at < sums.length; at++) most = Math.max(most, sums[at]);
    return most;
  }
}
