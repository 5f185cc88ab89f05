/** The Schur form, by Francis's double-shift iteration, which keeps a real matrix real until its last step. */
import type { Backend } from '../../linalg/backend/backend.js';
import { Complex } from '../arithmetic/complex.js';
import { Matrix } from '../arithmetic/matrix.js';
import { Real } from '../arithmetic/real.js';
import { scoped } from '../arithmetic/room.js';
import { Vector } from '../arithmetic/vector.js';
import { NOISE_POWER } from '../factors/measures.js';
import { Reflector } from '../factors/reflections.js';
import { reduceToHessenberg } from './hessenberg.js';
import { notConverged } from './rotation.js';

/** A defective eigenvalue gains only a bit or so from each sweep. */
const SWEEPS_FOR_EACH_VALUE = 200;
/** After this many sweeps with no value found, one takes another shift, to break a cycle. */
const PATIENCE = 10;

/** a = z t z^H, complex, with `t` upper triangular. Without `z`, only t's diagonal is right. */
export interface Schur {
  readonly t: Matrix;
  readonly z?: Matrix;
}

/** The eigenvalues of the 2 x 2 block at (k, k), the one nearer its last entry second, and the first less that entry. */
function blockValues(h: Matrix, k: number): { values: [Complex, Complex]; gap: Complex } {
  const corner = h.get(k + 1, k + 1);
  const half = h.get(k, k).minus(corner).scaled(-1);
  const cross = h.get(k, k + 1).times(h.get(k + 1, k));
  const root = half.times(half).plus(cross).sqrt();
  const gap = Real.ZERO.exceeds(half.times(root.conjugate()).re) ? half.minus(root) : half.plus(root);
  const far = corner.plus(gap);
  if (h.parts === 1 && !root.isReal) return { values: [far, far.conjugate()], gap };
  return { values: [far, gap.isZero ? corner : corner.minus(cross.over(gap))], gap };
}

/** Ahues and Tisseur's test: the entry left of (k, k) is small, and so is what it does to the eigenvalues beside it. */
function isNegligible(h: Matrix, k: number, size: number): boolean {
  const [before, below, here] = [h.get(k - 1, k - 1), h.get(k, k - 1).log2(), h.get(k, k)];
  // Beside zeros, only the whole matrix gives a measure.
  if (below <= size + 4 * NOISE_POWER && (before.isZero || here.isZero)) return true;
  if (below > Math.max(before.log2(), here.log2()) + NOISE_POWER) return false;
  const gap = Math.max(before.minus(here).log2(), here.log2() + NOISE_POWER);
  return below + h.get(k - 1, k).log2() <= here.log2() + gap + NOISE_POWER;
}

function shiftsFor(h: Matrix, last: number, sweeps: number): [Complex, Complex] {
  if (sweeps % PATIENCE === 0) {
    const size = h
      .get(last, last - 1)
      .abs()
      .plus(h.get(last - 1, last - 2).abs());
    const step = new Complex(Real.of(0.75), Real.of(0.66)).times(size);
    return [h.get(last, last).plus(step), h.get(last, last).plus(step.conjugate())];
  }
  const [far, near] = blockValues(h, last - 1).values;
  return h.parts === 1 && !far.isReal ? [far, near] : [near, near];
}

function sweep({ t: h, z }: Schur, first: number, last: number, [one, other]: [Complex, Complex]): void {
  // The first column of (h - one) (h - other).
  const start = Vector.reserve(3, h.parts);
  const [corner, below] = [h.get(first, first), h.get(first + 1, first)];
  start.set(
    0,
    corner
      .minus(one)
      .times(corner.minus(other))
      .plus(h.get(first, first + 1).times(below)),
  );
  start.set(1, below.times(corner.minus(one).plus(h.get(first + 1, first + 1).minus(other))));
  start.set(2, below.times(h.get(first + 2, first + 1)));
  const [top, end] = z ? [0, h.rows] : [first, last + 1];
  for (let k = first; k < last; k++) {
    const size = Math.min(3, last + 1 - k);
    const reflector = new Reflector(k === first ? start : h.column(k - 1, k, k + size));
    reflector.fromLeft(h.block(k, k, size, end - k), true);
    reflector.fromRight(h.block(top, k, Math.min(k + 4, last + 1) - top, size));
    if (z) reflector.fromRight(z.block(0, k, z.rows, size));
  }
}

/** Leaves blocks of order 1 and 2 on the diagonal. */
function iterate(form: Schur): void {
  const h = form.t;
  const size = h.log2();
  let [left, sweeps] = [SWEEPS_FOR_EACH_VALUE * h.rows, 0];
  for (let last = h.rows - 1; last > 0; ) {
    let first = last;
    while (first > 0 && !h.get(first, first - 1).isZero && !isNegligible(h, first, size)) first--;
    if (first > 0) h.set(first, first - 1, Real.ZERO);
    if (last - first < 2) [last, sweeps] = [first - 1, 0];
    else if (left-- === 0) throw notConverged('eigenvalues');
    else scoped(() => sweep(form, first, last, shiftsFor(h, last, ++sweeps)));
  }
}

function asComplex(a: Matrix): Matrix {
  return a.parts === 2 ? a : Matrix.reserve(a.rows, a.columns, 2).copy(a);
}

/** `a` is spoiled. A real matrix's complex eigenvalues are exact conjugates, with the positive imaginary part first. */
export function schurOf(a: Matrix, wantVectors: boolean, backend: Backend): Schur {
  const n = a.rows;
  const timesQ = reduceToHessenberg(a, false, backend);
  const q = wantVectors ? timesQ(Matrix.reserve(n, n, a.parts).transposed().setIdentity()) : undefined;
  iterate({ t: a, z: q });
  const [t, z] = [asComplex(a), q && asComplex(q)];
  for (let k = 0; k + 1 < n; k++) {
    if (a.get(k + 1, k).isZero) continue;
    const { values, gap } = blockValues(a, k);
    const eigenvector = Vector.reserve(2, 2);
    eigenvector.set(0, gap);
    eigenvector.set(1, a.get(k + 1, k));
    const reflector = new Reflector(eigenvector);
    reflector.fromLeft(t.block(k, k, 2), true);
    reflector.fromRight(t.block(0, k, k + 2, 2));
    if (z) reflector.fromRight(z.block(0, k, n, 2));
    t.set(k + 1, k, Real.ZERO);
    for (const [at, value] of values.entries()) t.set(k + at, k + at, value);
  }
  return { t, z };
}
