// A change of units, D a D^-1, commutes exactly with all of scaling and squaring, so it does not matter until the scaling
// makes a small entry underflow that a huge one would have multiplied back.
import { exponentOf } from '../../floats.js';
import type { Matrix } from '../backend/matrix.js';
import { sizeAt } from '../factors/measures.js';
import { Scaling, scaleMatrix } from '../factors/scaling.js';

/** No entry is brought below this: the series would be cut short, or would underflow, where the result matters. */
const MODEST_EXPONENT = 32;
/** Entries within this ratio of the norm survive any scaling. */
const SAFE_RATIO = 2 ** -900;
const MOST_SWEEPS = 100;

/** The exponents of a D that narrows the range of a's entries, by Osborne's balancing. Undefined if they are safe as they are. */
export function saferUnits(a: Matrix, norm: number): Int32Array | undefined {
  if (norm < 2 ** MODEST_EXPONENT) return undefined;
  const least = Math.min(norm, Number.MAX_VALUE) * SAFE_RATIO;
  if (!a.data.some((value) => value !== 0 && Math.abs(value) < least)) return undefined;
  const { rows: n } = a;
  const exponents = new Int32Array(n);
  const logAt = (i: number, j: number): number => {
    const size = i === j ? 0 : Math.min(sizeAt(a, i + j * n), Number.MAX_VALUE);
    return size === 0 ? -Infinity : exponentOf(size) + exponents[i] - exponents[j];
  };
  for (let sweep = 0, moved = true; moved && sweep < MOST_SWEEPS; sweep++) {
    moved = false;
    for (let i = 0; i < n; i++) {
      let [row, column] = [-Infinity, -Infinity];
      for (let j = 0; j < n; j++) [row, column] = [Math.max(row, logAt(i, j)), Math.max(column, logAt(j, i))];
      const shift = Math.min(Math.floor(Math.abs(row - column) / 2), Math.max(row, column) - MODEST_EXPONENT);
      if (!(shift > 0 && Math.min(row, column) > -Infinity)) continue;
      exponents[i] += row > column ? -shift : shift;
      moved = true;
    }
  }
  return exponents;
}

/** to = D from D^-1, or with a `sign` of -1, the reverse. */
export function changeUnits(from: Matrix, to: Matrix, exponents: Int32Array, sign: 1 | -1): void {
  const [rows, columns] = [sign, -sign].map((way) => new Scaling(from.rows).set(exponents.map((own) => way * own)));
  scaleMatrix(from, to, rows, columns);
}
