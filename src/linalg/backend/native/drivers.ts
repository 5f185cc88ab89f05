// Pivoted QR and the eigenproblems, whose LAPACK routines size their own workspace.
import { allocateDirty } from '../../../array/memory.js';
import { algebraError } from '../../../errors.js';
import { QR_BLOCK } from '../backend.js';
import { block, type Matrix, newMatrix } from '../matrix.js';
import type { Library } from './library.js';
import { callWithWork, doubles, UNUSED } from './workspace.js';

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
  // The triangular factors that `geqrt` would have left, so that one routine applies either Q.
  for (let j = 0; j < count; j += QR_BLOCK) {
    const width = Math.min(QR_BLOCK, count - j);
    const [v, t] = [block(a, j, j, rows - j, width), block(weights, 0, j, width, width)];
    library.call(
      parts === 2 ? 'zlarft' : 'dlarft',
      'F',
      'C',
      v.rows,
      width,
      v.data,
      v.stride,
      taus.subarray(j * parts),
      t.data,
      t.stride,
    );
  }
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

/** `dgeev` keeps a conjugate pair of vectors as two real columns, the real part and the imaginary. */
function unpackVectors(packed: Matrix, imaginary: Float64Array, vectors: Matrix): void {
  const n = packed.rows;
  for (let j = 0; j < n; j++) {
    const sign = Math.sign(imaginary[j]);
    const first = (sign < 0 ? j - 1 : j) * n;
    for (let i = 0; i < n; i++) {
      const at = 2 * (i + j * vectors.stride);
      vectors.data[at] = packed.data[first + i];
      vectors.data[at + 1] = sign === 0 ? 0 : sign * packed.data[first + n + i];
    }
  }
}

export function eig(library: Library, a: Matrix, values: Float64Array, vectors?: Matrix): void {
  const n = a.rows;
  const leading = ['N', vectors ? 'V' : 'N', n, a.data, a.stride];
  let info: number;
  if (a.parts === 2) {
    const right = vectors ?? UNUSED;
    info = callWithWork(
      library,
      'zgeev',
      2,
      [...leading, values, UNUSED.data, 1, right.data, right.stride],
      [doubles(2 * n)],
    );
  } else {
    const [real, imaginary] = [doubles(n), doubles(n)];
    const packed = vectors ? newMatrix(n, n, 1) : UNUSED;
    info = callWithWork(
      library,
      'dgeev',
      1,
      [...leading, real, imaginary, UNUSED.data, 1, packed.data, packed.stride],
      [],
    );
    for (let j = 0; j < n; j++) values.set([real[j], imaginary[j]], 2 * j);
    if (vectors && info === 0) unpackVectors(packed, imaginary, vectors);
  }
  if (info !== 0) throw algebraError('the eigenvalue iteration did not converge');
}
