import { exponentOf } from '../../floats.js';
import type { Matrix } from '../backend/matrix.js';
import type { Scaling } from './measures.js';

/** Scaled entries above this have lost nothing to underflow. */
const TRUSTED = 2 ** -900;

/** The greatest exponent among `count` entries, `step` elements apart, once each is scaled by its own of `others`. */
function greatestExponent(
  { data, parts }: Matrix,
  start: number,
  step: number,
  count: number,
  others: Scaling,
): number {
  let most = -Infinity;
  for (let at = 0; at < count * parts; at++) {
    const element = Math.floor(at / parts);
    const value = data[(start + element * step) * parts + (at % parts)];
    if (value !== 0) most = Math.max(most, exponentOf(value) + others.exponents[element]);
  }
  return most === -Infinity ? 0 : most;
}

/** Sets `columns` so that each column of diag(rows) a diag(columns) has its largest entry in [1, 2). */
export function equilibrateColumns(a: Matrix, rows: Scaling, columns: Scaling): void {
  const { data, parts, stride } = a;
  const { factors } = rows;
  const shift = parts - 1;
  for (let j = 0; j < a.columns; j++) {
    const start = j * stride * parts;
    let most = 0;
    for (let i = 0; i < a.rows * parts; i++) {
      const size = Math.abs(data[start + i]) * factors[i >> shift];
      if (size > most) most = size;
    }
    const trusted = rows.moderate && most > TRUSTED && most < Infinity;
    columns.exponents[j] = -(trusted ? exponentOf(most) : greatestExponent(a, j * stride, 1, a.rows, rows));
  }
  columns.update();
}

/** Sets `rows` so that each row of diag(rows) a diag(columns) has its largest entry in [1, 2). */
export function equilibrateRows(a: Matrix, rows: Scaling, columns: Scaling): void {
  const { data, parts, stride } = a;
  const shift = parts - 1;
  // The factors are about to be replaced, so their room holds the maxima meanwhile.
  const most = rows.factors.fill(0);
  for (let j = 0; j < a.columns; j++) {
    const start = j * stride * parts;
    const factor = columns.factors[j];
    for (let i = 0; i < a.rows * parts; i++) {
      const size = Math.abs(data[start + i]) * factor;
      if (size > most[i >> shift]) most[i >> shift] = size;
    }
  }
  for (let i = 0; i < a.rows; i++) {
    const trusted = columns.moderate && most[i] > TRUSTED && most[i] < Infinity;
    rows.exponents[i] = -(trusted ? exponentOf(most[i]) : greatestExponent(a, i, stride, a.columns, columns));
  }
  rows.update();
}
