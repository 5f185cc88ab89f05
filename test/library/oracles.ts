// Exact answers from whole numbers, rounded once. They share no code with the library.
import { rounded, sum, toUnits, UNIT_BITS } from '../helpers/exact.js';
import { Dense } from '../helpers/matrices.js';

type Whole = bigint[][];

const transposed = (a: Whole) => a[0].map((_, j) => a.map((row) => row[j]));
const dot = (x: bigint[], y: bigint[]) => sum(x.map((value, at) => value * y[at]));
const beside = (a: Whole, b: Whole) => a.map((row, i) => [...row, ...b[i]]);

function times(a: Whole, b: Whole) {
  const columns = transposed(b);
  return a.map((row) => columns.map((column) => dot(row, column)));
}

/** The tables as whole numbers, all times 2^`bits`. */
function wholes(...tables: (number | bigint)[][][]) {
  const units = tables.map((table) => table.map((row) => row.map(toUnits)));
  const any = units.flat(2).reduce((all, value) => all | value, 1n << BigInt(UNIT_BITS));
  const zeros = BigInt((any & -any).toString(2).length - 1);
  return {
    bits: BigInt(UNIT_BITS) - zeros,
    tables: units.map((table) => table.map((row) => row.map((value) => value >> zeros))),
  };
}

/** Bareiss's elimination. The solution of a x = b is `x` / `over`, and `over` is positive. */
function solveWhole(a: Whole, b: Whole) {
  const rows = beside(a, b);
  let last = 1n;
  for (let k = 0; k < a.length; k++) {
    const at = rows.findIndex((row, i) => i >= k && row[k] !== 0n);
    if (at < 0) throw new Error('the oracle was given a singular system');
    [rows[k], rows[at]] = [rows[at], rows[k]];
    const pivot = rows[k];
    for (const [i, row] of rows.entries())
      if (i !== k) rows[i] = row.map((value, j) => (value * pivot[k] - row[k] * pivot[j]) / last);
    last = pivot[k];
  }
  const sign = last < 0n ? -1n : 1n;
  return { x: rows.map((row) => row.slice(a.length).map((value) => sign * value)), over: sign * last };
}

/** sqrt(top / bottom), where the square itself may be out of range. */
function root(top: bigint, bottom: bigint) {
  if (top === 0n || bottom === 0n) return bottom === 0n ? NaN : 0;
  const half = (top.toString(2).length - bottom.toString(2).length) >> 1;
  const square = half < 0 ? rounded(top << BigInt(-2 * half), bottom) : rounded(top, bottom << BigInt(2 * half));
  return Math.sqrt(square) * 2 ** (half >> 1) * 2 ** (half - (half >> 1));
}

/** Real parts over imaginary ones, so that a complex problem becomes a real one of twice the size. */
class RealForm {
  readonly isComplex: boolean;

  constructor(...all: Dense[]) {
    this.isComplex = all.some(({ im }) => im.some(Boolean));
  }

  sides({ m, n, re, im }: Dense) {
    const parts = this.isComplex ? [re, im] : [re];
    return parts.flatMap((part) => Array.from({ length: m }, (_, i) => [...part.subarray(i * n, (i + 1) * n)]));
  }

  matrix(a: Dense) {
    const turned = this.sides(new Dense(a.m, a.n, (i, j) => [-a.at(i, j)[1], a.at(i, j)[0]]));
    return this.sides(a).map((row, i) => (this.isComplex ? [...row, ...turned[i]] : row));
  }

  back(x: Whole, over: bigint) {
    const n = this.isComplex ? x.length / 2 : x.length;
    return new Dense(n, x[0].length, (i, j) => [rounded(x[i][j], over), rounded(x[i + n]?.[j] ?? 0n, over)]);
  }
}

/** For each column, the norm of sqrt(w) (a x / over - b) / sqrt(unit). */
function residuals(a: Whole, b: Whole, x: Whole, over: bigint, unit: bigint, w?: bigint[]) {
  return transposed(times(a, x)).map((fitted, j) =>
    root(sum(fitted.map((value, i) => (w?.[i] ?? 1n) * (value - over * b[i][j]) ** 2n)), over * over * unit),
  );
}

export function exactSolve(a: Dense, b: Dense) {
  const form = new RealForm(a, b);
  const [left, right] = wholes(form.matrix(a), form.sides(b)).tables;
  const { x, over } = solveWhole(left, right);
  return form.back(x, over);
}

/** The shortest solution. The columns of `span` are a basis of the space of a's conjugated rows. */
export function exactWeighted(a: Dense, b: Dense, weights: number[], span = Dense.identity(a.n)) {
  const form = new RealForm(a, b, span);
  const { bits, tables } = wholes(form.matrix(a), form.sides(b));
  const [[left, right], [basis]] = [tables, wholes(form.matrix(span)).tables];
  const own = wholes([left.map((_, i) => weights[i % a.m])]);
  const [[w]] = own.tables;
  const reduced = times(left, basis);
  const weighted = transposed(reduced.map((row, i) => row.map((value) => value * w[i])));
  const { x: y, over } = solveWhole(times(weighted, reduced), times(weighted, right));
  const x = times(basis, y);
  return { x: form.back(x, over), residuals: residuals(left, right, x, over, 1n << (2n * bits + own.bits), w) };
}

/** From the equations of Lagrange's multipliers. */
export function exactConstrained(a: Dense, b: Dense, c: Dense, d: Dense) {
  const form = new RealForm(a, b, c, d);
  const { bits, tables } = wholes(form.matrix(a), form.sides(b), form.matrix(c), form.sides(d));
  const [left, right, rows, targets] = tables;
  const corner = rows.map(() => rows.map(() => 0n));
  const system = [...beside(times(transposed(left), left), transposed(rows)), ...beside(rows, corner)];
  const { x: all, over } = solveWhole(system, [...times(transposed(left), right), ...targets]);
  const x = all.slice(0, left[0].length);
  return { x: form.back(x, over), residuals: residuals(left, right, x, over, 1n << (2n * bits)) };
}

export function exactRegression(x: (number | bigint)[][], y: (number | bigint)[], intercept = true) {
  const { bits, tables } = wholes(intercept ? x.map((row) => [1, ...row]) : x, [y]);
  const [a, [b]] = tables;
  const [m, n, columns] = [BigInt(a.length), BigInt(a[0].length), transposed(a)];
  const sides = columns.map((column, i) => [dot(column, b), ...columns.map((_, j) => BigInt(i === j))]);
  const { x: solved, over } = solveWhole(times(columns, a), sides);
  const coefficients = solved.map(([first]) => first);
  const squares = sum(a.map((row, i) => (dot(row, coefficients) - over * b[i]) ** 2n));
  const total = over * over * (m * dot(b, b) - (intercept ? sum(b) ** 2n : 0n));
  return {
    coefficients: coefficients.map((value) => rounded(value, over)),
    std_errors: solved.map((row, i) => root(squares * row[i + 1], over ** 3n * (m - n))),
    r_squared: [rounded(total - m * squares, total)],
    residual_std: [root(squares, (over * over * (m - n)) << (2n * bits))],
  };
}

/** Taylor's series and squaring, in fixed point with `places` binary places: far more than a double's errors need. */
export function exactExponential(a: Dense, places = 400) {
  const form = new RealForm(a);
  const halvings = Math.max(Math.ceil(Math.log2(a.norm)), 0) + 16;
  const point = BigInt(places + 2 * halvings);
  const { bits, tables } = wholes(form.matrix(a));
  const small = tables[0].map((row) => row.map((value) => (value << point) >> (bits + BigInt(halvings))));
  const identity = small.map((row, i) => row.map((_, j) => BigInt(i === j) << point));
  let x = identity;
  for (let k = 12n; k > 0n; k--)
    x = times(small, x).map((row, i) => row.map((value, j) => (value >> point) / k + identity[i][j]));
  for (let k = 0; k < halvings; k++) x = times(x, x).map((row) => row.map((value) => value >> point));
  return form.back(
    x.map((row) => row.slice(0, a.n)),
    1n << point,
  );
}
