import type { QuadArray } from '../../array/nd-array.js';
import type { Backend } from '../../linalg/backend/backend.js';
import { planDet } from '../../linalg/det.js';
import { type LinalgContext, SMALL_ORDER, type StackOptions } from '../../linalg/stack.js';
import { Complex } from '../arithmetic/complex.js';
import { log } from '../arithmetic/functions.js';
import type { Matrix } from '../arithmetic/matrix.js';
import { Real } from '../arithmetic/real.js';
import { bitLength } from '../bits.js';
import { squareSystem } from '../factors/square-system.js';
import { type QuadResult, runQuadStack } from './stack.js';

/** The longest integers that an exact determinant may need. */
const MOST_BITS = 1200;

/** Bareiss's elimination, in which every division is exact. It spoils `rows`. */
function integerDeterminant(rows: bigint[][]): bigint {
  let previous = 1n;
  for (const [k, row] of rows.entries()) {
    const other = rows.find((candidate, i) => i >= k && candidate[k] !== 0n);
    if (!other) return 0n;
    // Adding a row leaves the determinant as it is.
    for (let j = k; other !== row && j < rows.length; j++) row[j] += other[j];
    for (const below of rows.slice(k + 1)) {
      for (let j = k + 1; j < rows.length; j++) below[j] = (below[j] * row[k] - below[k] * row[j]) / previous;
    }
    previous = row[k];
  }
  return previous;
}

/** Each row of a real matrix is integers times a power of two. Undefined if those are too long. */
function exactDeterminant(a: Matrix): Real | undefined {
  const rows: bigint[][] = [];
  let [power, bits] = [0, 0];
  for (let i = 0; i < a.rows; i++) {
    const entries = Array.from({ length: a.columns }, (_, j) => a.get(i, j).re.toBinary());
    const lastBits = entries
      .filter(([whole]) => whole !== 0n)
      .map(([whole, last]) => last + bitLength(whole & -whole) - 1);
    if (lastBits.length === 0) return Real.ZERO;
    const unit = Math.min(...lastBits);
    power += unit;
    bits += a.row(i).largest().log2() - unit;
    if (bits > MOST_BITS) return undefined;
    rows.push(entries.map(([whole, last]) => whole << BigInt(last - unit)));
  }
  return Real.ofBinary(integerDeterminant(rows), power);
}

function determinant(a: Matrix, backend: Backend): Complex {
  const exact = a.parts === 1 && a.rows <= SMALL_ORDER ? exactDeterminant(a) : undefined;
  if (exact) return new Complex(exact);
  const { lu, units } = squareSystem(a, backend);
  if (!lu.isRegular) return Complex.ZERO;
  let product = new Complex(Real.of(lu.sign));
  for (let i = 0; i < a.rows; i++) product = product.times(lu.matrix.get(i, i)).scaled(-units[0][i] - units[1][i]);
  return product;
}

export function det(
  a: QuadArray,
  options: StackOptions = {},
  context: LinalgContext = {},
): QuadResult<'result' | 'sign' | 'log_abs'> {
  return runQuadStack(planDet(a), [{ name: 'a', array: a }], options, context, ([matrix], backend) => {
    const result = determinant(matrix, backend);
    return { result, sign: result.isZero ? Complex.ZERO : result.phase(), log_abs: log(result.abs()) };
  });
}
