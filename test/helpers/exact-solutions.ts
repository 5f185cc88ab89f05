// Least squares in exact rational arithmetic, as an oracle.
import { rounded, toUnits, UNIT_BITS } from './exact.js';
import { Dense } from './matrices.js';

type Rows = bigint[][];

const transposed = (a: Rows) => a[0].map((_, j) => a.map((row) => row[j]));
const times = (a: Rows, b: Rows) =>
  a.map((row) => b[0].map((_, j) => row.reduce((sum, value, l) => sum + value * b[l][j], 0n)));

/** The real matrix of twice the size that acts as `a` does, in whole units of 2^-`bits`. */
function realForm(a: Dense, parts: number, bits: number): Rows {
  return Array.from({ length: parts * a.m }, (_, i) =>
    Array.from({ length: parts * a.n }, (_, j) => {
      const [re, im] = a.at(i % a.m, j % a.n);
      const value = i < a.m === j < a.n ? re : i < a.m ? -im : im;
      return toUnits(value) >> BigInt(UNIT_BITS - bits);
    }),
  );
}

function fractionBits(values: number[]) {
  let bits = 0;
  for (const value of values) while (!Number.isInteger(value * 2 ** bits)) bits++;
  return bits;
}

/** One solution of the consistent system a x = b, as numerators and their divisor, by fraction-free elimination. */
function anySolution(a: Rows, b: Rows): [Rows, bigint] {
  let rows = a.map((row, i) => [...row, ...b[i]]);
  const pivots: number[] = [];
  let divisor = 1n;
  for (let j = 0; j < a.length; j++) {
    const k = pivots.length;
    const found = rows.findIndex((row, i) => i >= k && row[j] !== 0n);
    if (found < 0) continue;
    [rows[k], rows[found]] = [rows[found], rows[k]];
    const pivot = rows[k];
    rows = rows.map((row, i) =>
      i === k ? row : row.map((value, l) => (value * pivot[j] - row[j] * pivot[l]) / divisor),
    );
    divisor = pivot[j];
    pivots.push(j);
  }
  const x = a.map((_, j) => rows[pivots.indexOf(j)]?.slice(a.length) ?? b[0].map(() => 0n));
  return divisor < 0n ? [x.map((row) => row.map((value) => -value)), -divisor] : [x, divisor];
}

/** The shortest x that minimises |a x - b|, rounded once: with G = a^H a, it is G y for any y with G G y = a^H b. */
export function exactLeastSquares(a: Dense, b: Dense) {
  const parts = [...a.im, ...b.im].some(Boolean) ? 2 : 1;
  const bits = fractionBits([...a.re, ...a.im, ...b.re, ...b.im]);
  const [left, right] = [a, b].map((matrix) => realForm(matrix, parts, bits));
  const gram = times(transposed(left), left);
  const sides = right.map((row) => row.slice(0, b.n));
  const [y, divisor] = anySolution(times(gram, gram), times(transposed(left), sides));
  const x = times(gram, y);
  return new Dense(a.n, b.n, (i, j) => [rounded(x[i][j], divisor), parts === 2 ? rounded(x[a.n + i][j], divisor) : 0]);
}
