// QR and the Hermitian eigenproblem, whose LAPACK routines need workspace.
import { allocateDirty } from '../../../array/memory.js';
import { algebraError } from '../../../errors.js';
import { QR_BLOCK } from '../backend.js';
import { block, type Matrix } from '../matrix.js';
import type { Library } from './library.js';
import { callWithWork, doubles } from './workspace.js';

/** Up to this many columns and doubles, reflecting a column at a time is faster than `geqrt`'s many small products. */
const UNBLOCKED_COLUMNS = 96;
const UNBLOCKED_DOUBLES = 1 << 15;

/** The triangular factors that `geqrt` would have left, so that one routine applies any Q. */
function formWeights(library: Library, a: Matrix, taus: Float64Array, weights: Matrix): void {
  const { rows, columns, parts } = a;
  const [name, count] = [parts === 2 ? 'zlarft' : 'dlarft', Math.min(rows, columns)];
  for (let j = 0; j < count; j += QR_BLOCK) {
    const width = Math.min(QR_BLOCK, count - j);
    const [v, t] = [block(a, j, j, rows - j, width), block(weights, 0, j, width, width)];
    library.call(name, 'F', 'C', v.rows, width, v.data, v.stride, taus.subarray(j * parts), t.data, t.stride);
  }
}

/** `geqrt` factors its panels recursively, which on a large, tall matrix is three times as fast as `geqrf`. */
export function qr(library: Library, a: Matrix, weights: Matrix): void {
  const { rows, columns, parts, data, stride } = a;
  if (columns <= UNBLOCKED_COLUMNS && rows * columns * parts <= UNBLOCKED_DOUBLES) {
    const taus = doubles(columns * parts);
    library.call(parts === 2 ? 'zgeqr2' : 'dgeqr2', rows, columns, data, stride, taus, doubles(columns * parts));
    formWeights(library, a, taus, weights);
    return;
  }
  const width = Math.min(QR_BLOCK, rows, columns);
  const work = doubles(width * columns * parts);
  library.call(
    parts === 2 ? 'zgeqrt' : 'dgeqrt',
    rows,
    columns,
    width,
    data,
    stride,
    weights.data,
    weights.stride,
    work,
  );
}

export function pivotedQr(library: Library, a: Matrix, weights: Matrix, order: Int32Array): void {
  const { rows, columns, parts } = a;
  const count = Math.min(rows, columns);
  const taus = doubles(count * parts);
  // Zeros say that every column is free to move.
  order.fill(0);
  const leading = [rows, columns, a.data, a.stride, order, taus];
  if (parts === 2) callWithWork(library, 'zgeqp3', 2, leading, [doubles(2 * columns)]);
  else callWithWork(library, 'dgeqp3', 1, leading, []);
  for (let j = 0; j < columns; j++) order[j]--;
  formWeights(library, a, taus, weights);
}

export function eigh(library: Library, a: Matrix, values: Float64Array, wantVectors: boolean): void {
  const complex = a.parts === 2;
  const name = complex ? 'zheevd' : 'dsyevd';
  const leading = [wantVectors ? 'V' : 'N', 'L', a.rows, a.data, a.stride, values];
  const [work, reals, integers] = [new Float64Array(2), new Float64Array(1), new Int32Array(1)];
  library.call(name, ...leading, work, -1, ...(complex ? [reals, -1] : []), integers, -1);
  const realWork = complex ? [doubles(reals[0]), reals[0]] : [];
  const integerWork = [allocateDirty(Int32Array, integers[0]), integers[0]];
  if (library.call(name, ...leading, doubles(work[0] * a.parts), work[0], ...realWork, ...integerWork) !== 0) {
    throw algebraError('the eigenvalue iteration did not converge');
  }
}
