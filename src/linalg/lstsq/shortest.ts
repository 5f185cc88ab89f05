import { type Backend, QR_BLOCK } from '../backend/backend.js';
import { block, clearDoubles, copyMatrix, type Matrix, newMatrix, setDiagonal } from '../backend/matrix.js';
import { columnNorm } from '../factors/measures.js';
import { QrFactors } from '../factors/qr.js';
import { Scaling, scaleMatrix } from '../factors/scaling.js';
import type { Problem } from './problem.js';

/** The equations diag(s) rows y = c, which every least-squares solution x = diag(units) y meets. Both matrices are spoiled. */
export interface ReducedProblem extends Problem {
  /** All the singular values, of which one is kept for each row. */
  readonly s: Float64Array;
  /** Orthonormal. */
  readonly rows: Matrix;
  readonly c: Matrix;
  readonly units: Scaling;
}

function mapRows({ data, rows, columns, parts }: Matrix, change: (value: number, row: number) => number): void {
  for (let at = 0; at < rows * columns * parts; at++) data[at] = change(data[at], Math.floor(at / parts) % rows);
}

function swapColumns({ data, rows, parts }: Matrix, one: number, other: number): void {
  const height = rows * parts;
  const kept = data.slice(one * height, (one + 1) * height);
  data.copyWithin(one * height, other * height, (other + 1) * height);
  data.set(kept, other * height);
}

/**
 * Reflects t and c until t is upper triangular, taking at each step the column that is longest in the caller's units,
 * and returns the columns' order. What is left of a column is cleared once it is below `noise`: in a large unit, that
 * rounding would pass for a cheap way to do the work of a small column.
 */
function triangulate(t: Matrix, c: Matrix, { exponents }: Scaling, noise: number, backend: Backend): number[] {
  const { rows, columns, parts } = t;
  const order = Array.from(exponents, (_, j) => j);
  const weights = newMatrix(QR_BLOCK, 1, parts);
  for (let k = 0; k < rows; k++) {
    let [pivot, most] = [k, -Infinity];
    for (let j = k; j < columns; j++) {
      const length = columnNorm(t, j, k);
      const size = Math.log2(length) - exponents[order[j]];
      if (length <= noise) clearDoubles(t.data, (j * rows + k) * parts, (j + 1) * rows * parts);
      else if (size > most) [pivot, most] = [j, size];
    }
    swapColumns(t, k, pivot);
    [order[k], order[pivot]] = [order[pivot], order[k]];
    const reflector = block(t, k, k, rows - k, 1);
    backend.qr(reflector, weights);
    if (k + 1 < columns) backend.applyQ(reflector, weights, 'adjoint', block(t, k, k + 1, rows - k, columns - k - 1));
    backend.applyQ(reflector, weights, 'adjoint', block(c, k, 0, rows - k, c.columns));
  }
  return order;
}

/**
 * The solutions are (z - K f, f) for any f. Writes the f that makes that shortest in the caller's units, where the
 * pivoting has left K modest: with [I; K^H] = Q R, f = K^H (R^H R)^-1 z. Unlike a product with Q, that mixes no
 * rounding from a large unknown into a small one.
 */
function chooseFree(k: Matrix, z: Matrix, exponents: number[], f: Matrix, backend: Backend): void {
  const { rows: rank, columns: free, parts } = k;
  const [bound, loose] = [exponents.slice(0, rank), exponents.slice(rank)].map((part) =>
    new Scaling(part.length).set(part),
  );
  const same = new Scaling(z.columns);
  const [links, w, identity] = [free, z.columns, rank].map((columns) => newMatrix(rank, columns, parts));
  scaleMatrix(k, links, bound, loose, -1);
  scaleMatrix(z, w, bound, same);
  const qr = new QrFactors(rank + free, rank, parts, backend);
  setDiagonal(qr.matrix, 1);
  setDiagonal(identity, 1);
  backend.multiply(1, links, 'adjoint', identity, 'none', false, block(qr.matrix, rank, 0, free, rank));
  qr.factor();
  backend.solveTriangular('left', qr.r, 'upper', 'adjoint', w);
  backend.solveTriangular('left', qr.r, 'upper', 'none', w);
  backend.multiply(1, links, 'adjoint', w, 'none', false, f);
  loose.invert();
  scaleMatrix(f, f, loose, same);
}

/**
 * Writes the y whose x is shortest. Rounding in y costs the fit in proportion to y's own length, so where the shortest x
 * needs a y that is far longer than the least, it goes only part of the way there.
 */
export function shortestSolution({ s, rows, c, units, cutoff, epsilon, backend }: ReducedProblem, y: Matrix): void {
  const { rows: rank, columns: n, parts } = rows;
  const coordinates = newMatrix(rank, c.columns, parts);
  copyMatrix(c, coordinates);
  mapRows(coordinates, (value, i) => value / s[i]);
  backend.multiply(1, rows, 'adjoint', coordinates, 'none', false, y);
  if (rank === n || units.spread() === 1) return;

  mapRows(rows, (value, i) => value * s[i]);
  // All that is cleared is together less than the least singular value, so the rank stays.
  const noise = Math.min(Math.max(cutoff, 64 * Number.EPSILON) * s[0], s[rank - 1] / (2 * Math.sqrt(n)));
  const order = triangulate(rows, c, units, noise, backend);
  const [triangle, links] = [block(rows, 0, 0, rank, rank), block(rows, 0, rank, rank, n - rank)];
  const short = newMatrix(n, c.columns, parts);
  const [z, f] = [block(short, 0, 0, rank, c.columns), block(short, rank, 0, n - rank, c.columns)];
  copyMatrix(c, z);
  backend.solveTriangular('left', triangle, 'upper', 'none', z);
  backend.solveTriangular('left', triangle, 'upper', 'none', links);
  const exponents = order.map((j) => units.exponents[j]);
  chooseFree(links, z, exponents, f, backend);
  backend.multiply(-1, links, 'none', f, 'none', true, z);

  for (let j = 0; j < y.columns; j++) {
    const allowed = Math.max(16 * columnNorm(y, j), columnNorm(c, j) / s[0] / Math.cbrt(epsilon));
    const share = Math.min(allowed / columnNorm(short, j), 1);
    for (let i = 0; share > 0 && i < n * parts; i++) {
      const at = (j * n + order[Math.floor(i / parts)]) * parts + (i % parts);
      y.data[at] = (1 - share) * y.data[at] + share * short.data[j * n * parts + i];
    }
  }
}
