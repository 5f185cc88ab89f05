import type { Backend } from '../../linalg/backend/backend.js';
import { Matrix } from '../arithmetic/matrix.js';
import { Real } from '../arithmetic/real.js';
import { NOISE_POWER } from '../factors/measures.js';
import { reduceToHessenberg } from './hessenberg.js';
import { ascendingOrder, notConverged, rotated, rotateRows, rotationOf } from './rotation.js';

const SWEEPS_FOR_EACH_VALUE = 60;

/** One implicit QR step on a symmetric tridiagonal matrix, with Wilkinson's shift. */
function sweep(d: Real[], e: Real[], first: number, last: number, vectors?: Matrix): void {
  const half = d[last - 1].minus(d[last]).scaled(-1);
  const radius = half.hypot(e[last - 1]);
  const shift = d[last].minus(e[last - 1].squared().over(half.hasMinusSign ? half.minus(radius) : half.plus(radius)));
  let [f, bulge] = [d[first].minus(shift), e[first]];
  for (let i = first; i < last; i++) {
    const rotation = rotationOf(f, bulge);
    if (i > first) e[i - 1] = rotation.r;
    const [[topLeft, bottomLeft], [topRight, bottomRight]] = [
      rotated(rotation, d[i], e[i]),
      rotated(rotation, e[i], d[i + 1]),
    ];
    d[i] = rotated(rotation, topLeft, topRight)[0];
    [e[i], d[i + 1]] = rotated(rotation, bottomLeft, bottomRight);
    f = e[i];
    if (i + 1 < last) [bulge, e[i + 1]] = [rotation.s.times(e[i + 1]), rotation.c.times(e[i + 1])];
    rotateRows(vectors, i, rotation);
  }
}

/** Ascending eigenvalues of a Hermitian matrix, which is spoiled, and orthonormal eigenvectors as columns. */
export function hermitianEigen(
  a: Matrix,
  wantVectors: boolean,
  backend: Backend,
): { values: Real[]; vectors?: Matrix } {
  const n = a.rows;
  const timesQ = reduceToHessenberg(a, true, backend);
  const d = Array.from({ length: n }, (_, j) => a.get(j, j).re);
  const e = Array.from({ length: n - 1 }, (_, j) => a.get(j + 1, j).re);
  const rows = wantVectors ? Matrix.reserve(n, n, 1).setIdentity() : undefined;
  const isNegligible = (i: number): boolean => e[i].log2() <= Math.max(d[i].log2(), d[i + 1].log2()) + NOISE_POWER;
  let sweeps = SWEEPS_FOR_EACH_VALUE * n;
  for (let last = n - 1; last > 0; ) {
    let first = last;
    while (first > 0 && !isNegligible(first - 1)) first--;
    if (first > 0) e[first - 1] = Real.ZERO;
    if (first === last) last--;
    else if (sweeps-- === 0) throw notConverged('eigenvalues');
    else sweep(d, e, first, last, rows);
  }
  const order = ascendingOrder(d);
  return { values: order.map((j) => d[j]), vectors: rows && timesQ(a.gatherRows(rows, order).transposed()) };
}
