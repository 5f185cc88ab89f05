import { exponentOf, timesPowerOfTwo } from '../../floats.js';

/** The exponent of the largest magnitude; minus infinity if all are 0. */
export function greatestExponent(values: Float64Array): number {
  let most = 0;
  for (let at = 0; at < values.length; at++) if (Math.abs(values[at]) > most) most = Math.abs(values[at]);
  return most > 0 ? exponentOf(most) : -Infinity;
}

/** Multiplies by 2^exponent, for any whole exponent. */
export function shiftExponents(values: Float64Array, exponent: number): void {
  const factor = timesPowerOfTwo(1, exponent);
  if (Math.abs(exponent) < 1000) for (let at = 0; at < values.length; at++) values[at] *= factor;
  else for (let at = 0; at < values.length; at++) values[at] = timesPowerOfTwo(values[at], exponent);
}

/** Brings the largest magnitude into [1, 2), and returns the power of two that it divided by. */
export function normalise(values: Float64Array): number {
  const exponent = greatestExponent(values);
  if (exponent === -Infinity) return 0;
  shiftExponents(values, -exponent);
  return exponent;
}

/** The columns of row-major right-hand sides and solutions, as real vectors in which a complex value is a pair. */
export class Sides {
  constructor(
    readonly count: number,
    private readonly parts: number,
  ) {}

  read(item: Float64Array, side: number, vector: Float64Array): void {
    for (let at = 0; at < vector.length; at++) vector[at] = item[this.place(at, side)];
  }

  /** Writes x[j] 2^(exponents[j] + exponent). */
  write(x: Float64Array, exponents: Int32Array, exponent: number, side: number, item: Float64Array): void {
    for (let at = 0; at < exponents.length; at++)
      item[this.place(at, side)] = timesPowerOfTwo(x[at], exponents[at] + exponent);
  }

  private place(at: number, side: number): number {
    const part = at & (this.parts - 1);
    return (at - part) * this.count + side * this.parts + part;
  }
}
