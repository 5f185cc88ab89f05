import type { Backend } from '../../linalg/backend/backend.js';
import { Matrix } from '../arithmetic/matrix.js';
import { Mode, multiply } from '../arithmetic/product.js';
import { Real } from '../arithmetic/real.js';
import type { Svd } from '../eigen/svd.js';
import { EPSILON } from '../factors/measures.js';
import { Qr } from '../factors/qr.js';
import { Reflector } from '../factors/reflections.js';
import { solveTriangular } from '../factors/triangular.js';

/** The y of the shortest x may be this many powers of two longer than the least y: rounding it costs the fit as much. */
const MOST_LENGTHENING = 36;

/**
 * Reflects the rows of `system` until its first n columns are upper triangular, taking at each step the one that is longest
 * in the caller's units, and returns their order. What is left of a column is cleared once it is below `noise`: in a large
 * unit, that rounding would pass for a cheap way to do the work of a small column.
 */
function triangulate(system: Matrix, units: Int32Array, noise: number): number[] {
  const order = Array.from(units.keys());
  for (let k = 0; k < system.rows; k++) {
    let [pivot, most] = [k, Number.NEGATIVE_INFINITY];
    for (let j = k; j < order.length; j++) {
      const length = system.column(j, k).sumOfSquares().log2() / 2;
      if (length <= noise) system.column(j, k).fill(Real.ZERO);
      else if (length - units[order[j]] > most) [pivot, most] = [j, length - units[order[j]]];
    }
    system.column(k).swap(system.column(pivot));
    [order[k], order[pivot]] = [order[pivot], order[k]];
    new Reflector(system.column(k, k)).fromLeft(system.block(k, k + 1), true);
  }
  return order;
}

/** The shortest (z - K f, f) has f = K^H (R^H R)^-1 z, where [I; K^H] = Q R. Writes f, and replaces z. */
function shorten(links: Matrix, z: Matrix, f: Matrix, backend: Backend): void {
  const stacked = Matrix.reserve(z.rows + f.rows, z.rows, z.parts).setIdentity();
  const adjoint = stacked.block(z.rows, 0).copy(links.adjoint());
  const { triangle } = new Qr(stacked, backend);
  const w = solveTriangular(
    triangle,
    'upper',
    solveTriangular(triangle.adjoint(), 'lower', z.clone(), backend),
    backend,
  );
  multiply(links, multiply(adjoint, w, f, Mode.set, backend), z, Mode.subtract, backend);
}

/** Of the y with vt y = `coordinates`, the one whose x = diag(2^units) y is shortest. `vt` is cut to the rank. */
export function shortestSolution(
  { s, vt }: Omit<Svd, 'u'>,
  coordinates: Matrix,
  units: Int32Array,
  backend: Backend,
): Matrix {
  const [rank, n, { columns: sides, parts }] = [vt.rows, vt.columns, coordinates];
  const least = multiply(vt.adjoint(), coordinates, Matrix.reserve(n, sides, parts), Mode.set, backend);
  if (rank === n || units.every((unit) => unit === units[0])) return least;

  const system = Matrix.reserve(rank, n + sides, parts);
  system.block(0, 0, rank, n).copy(vt);
  system.block(0, n).copy(coordinates);
  system.eachRow((row, i) => row.multiply(s[i]));
  // All that is cleared is together less than the least singular value, so the rank stays.
  const noise = Math.min(s[0].log2() + Math.log2(n * EPSILON), s[rank - 1].log2() - 1 - Math.log2(n) / 2);
  const order = triangulate(system, units, noise);
  const powers = order.map((j) => units[j]);
  solveTriangular(system.block(0, 0, rank, rank), 'upper', system.block(0, rank), backend).scaleRows(powers);
  const x = Matrix.reserve(n, sides, parts);
  const links = system.block(0, rank, rank, n - rank).scaleColumns(powers.slice(rank), -1);
  shorten(links, x.block(0, 0, rank).copy(system.block(0, n)), x.block(rank, 0), backend);

  const short = least.clone().scatterRows(x.scaleRows(powers, -1), order);
  for (let j = 0; j < sides; j++) {
    const [from, to] = [least.column(j), short.column(j)];
    const share = from.norm().scaled(MOST_LENGTHENING).over(to.norm());
    if (Real.ONE.exceeds(share)) to.multiply(share).addMultiple(Real.ONE.minus(share), from);
  }
  return short;
}
