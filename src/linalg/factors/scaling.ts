import { allocate, allocateDirty } from '../../array/memory.js';
import { exponentOf, powerOfTwo, timesPowerOfTwo } from '../../floats.js';
import type { Matrix } from '../backend/matrix.js';
import { passOver } from './tiles.js';

/** Exponents of two, one for each row or column of a matrix. Scaling by them is exact. */
export class Scaling {
  readonly exponents: Int32Array;
  /** The powers themselves, valid while `moderate`. */
  readonly factors: Float64Array;
  /** Whether a factor of this scaling times one of another is surely a normal number. */
  moderate = true;

  constructor(count: number) {
    this.exponents = allocate(Int32Array, count);
    this.factors = allocateDirty(Float64Array, count).fill(1);
  }

  set(exponents: ArrayLike<number>): this {
    this.exponents.set(exponents);
    this.update();
    return this;
  }

  invert(): void {
    for (let at = 0; at < this.exponents.length; at++) this.exponents[at] *= -1;
    this.update();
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
  const { parts } = from;
  if (sign < 0) columns.invert();
  if (rows.moderate && columns.moderate) {
    passOver('scale', from, rows.factors, columns.factors, to);
  } else {
    for (let j = 0; j < from.columns; j++) {
      for (let i = 0; i < from.rows * parts; i++) {
        const exponent = rows.exponents[Math.floor(i / parts)] + columns.exponents[j];
        to.data[j * to.stride * parts + i] = timesPowerOfTwo(from.data[j * from.stride * parts + i], exponent);
      }
    }
  }
  if (sign < 0) columns.invert();
}

/** Scaled entries above this have lost nothing to underflow. */
const TRUSTED = 2 ** -900;

/** The greatest exponent among a line's entries, `step` elements apart, once each is scaled by its own of `others`. */
function greatestExponent({ data, parts }: Matrix, start: number, step: number, others: Scaling): number {
  let most = -Infinity;
  for (let at = 0; at < others.exponents.length * parts; at++) {
    const element = Math.floor(at / parts);
    const value = data[(start + element * step) * parts + (at % parts)];
    if (value !== 0) most = Math.max(most, exponentOf(value) + others.exponents[element]);
  }
  return most === -Infinity ? 0 : most;
}

/** `own.factors` holds each line's largest entry. Lines start `next` elements apart, and their entries are `step` apart. */
function chooseExponents(a: Matrix, own: Scaling, others: Scaling, next: number, step: number): void {
  for (let at = 0; at < own.factors.length; at++) {
    const most = own.factors[at];
    const trusted = others.moderate && most > TRUSTED && most < Infinity;
    own.exponents[at] = -(trusted ? exponentOf(most) : greatestExponent(a, at * next, step, others));
  }
  own.update();
}

/** Sets `columns` so that each column of diag(rows) a diag(columns) has its largest entry in [1, 2). */
export function equilibrateColumns(a: Matrix, rows: Scaling, columns: Scaling): void {
  passOver('raiseColumnMaxima', a, rows.factors, columns.factors.fill(0));
  chooseExponents(a, columns, rows, a.stride, 1);
}

/** Sets `rows` so that each row of diag(rows) a diag(columns) has its largest entry in [1, 2). */
export function equilibrateRows(a: Matrix, rows: Scaling, columns: Scaling): void {
  passOver('raiseRowMaxima', a, rows.factors.fill(0), columns.factors);
  chooseExponents(a, rows, columns, 1, a.stride);
}
