import { powerOfTwo, scaleExponent, timesPowerOfTwo } from '../../floats.js';
import { type Matrix, sumOfSquares } from '../backend/matrix.js';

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

/** Exponents of two, one for each row or column of a matrix. Scaling by them is exact. */
export class Scaling {
  readonly exponents: Int32Array;
  /** The powers themselves, valid while `moderate`. */
  readonly factors: Float64Array;
  /** Whether a factor of this scaling times one of another is surely a normal number. */
  moderate = true;

  constructor(count: number) {
    this.exponents = new Int32Array(count);
    this.factors = new Float64Array(count).fill(1);
  }

  /** Call it after changing `exponents`. */
  update(): void {
    const { exponents, factors } = this;
    this.moderate = true;
    for (let at = 0; at < exponents.length; at++) {
      if (Math.abs(exponents[at]) <= 500) factors[at] = powerOfTwo(exponents[at]);
      else this.moderate = false;
    }
  }

  /** The ratio of the greatest factor to the least. */
  spread(): number {
    let [least, most] = [Infinity, -Infinity];
    for (const exponent of this.exponents) {
      least = Math.min(least, exponent);
      most = Math.max(most, exponent);
    }
    return timesPowerOfTwo(1, most - least);
  }
}

/** to = diag(rows) from diag(columns), with the column scaling inverted if `sign` is -1. They may be the same matrix. */
export function scaleMatrix(from: Matrix, to: Matrix, rows: Scaling, columns: Scaling, sign: 1 | -1 = 1): void {
  const { data: source, parts } = from;
  const { data: target } = to;
  const { factors, exponents } = rows;
  const shift = parts - 1;
  const height = from.rows * parts;
  for (let j = 0; j < from.columns; j++) {
    const read = j * from.stride * parts;
    const write = j * to.stride * parts;
    const exponent = sign * columns.exponents[j];
    if (rows.moderate && columns.moderate) {
      const factor = powerOfTwo(exponent);
      for (let i = 0; i < height; i++) target[write + i] = source[read + i] * (factors[i >> shift] * factor);
    } else {
      for (let i = 0; i < height; i++)
        target[write + i] = timesPowerOfTwo(source[read + i], exponents[i >> shift] + exponent);
    }
  }
}
