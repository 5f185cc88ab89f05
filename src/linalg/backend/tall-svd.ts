import { withScratch } from '../../array/memory.js';
import { type Backend, QR_BLOCK } from './backend.js';
import { block, copyUpper, type Matrix, newMatrix, setDiagonal } from './matrix.js';

/** From this many rows to a column, an SVD is cheaper after a QR factorisation. */
const TALL_RATIO = 1.6;
const LEAST_TALL_ROWS = 64;

export function isTall({ rows, columns }: Matrix): boolean {
  return rows >= LEAST_TALL_ROWS && rows >= TALL_RATIO * columns;
}

/** `Backend.svd` by way of a = Q R. LAPACK would do the same, but with its slower `geqrf`. */
export function tallSvd(backend: Backend, a: Matrix, s: Float64Array, u?: Matrix, vt?: Matrix): void {
  withScratch(() => {
    const { columns, parts } = a;
    const weights = newMatrix(QR_BLOCK, columns, parts);
    const r = newMatrix(columns, columns, parts);
    backend.qr(a, weights);
    copyUpper(a, r);
    if (u) setDiagonal(u, 1);
    backend.svd(r, s, u && block(u, 0, 0, columns, columns), vt);
    if (u) backend.applyQ(a, weights, 'none', u);
  });
}
