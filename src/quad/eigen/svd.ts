import type { Backend } from '../../linalg/backend/backend.js';
import { Matrix } from '../arithmetic/matrix.js';
import { Real } from '../arithmetic/real.js';
import { Qr } from '../factors/qr.js';
import { Reflections } from '../factors/reflections.js';
import { diagonalise } from './bidiagonal.js';
import { ascendingOrder } from './rotation.js';

/** From this many rows for each column on, a QR factorisation first saves work. */
const TALL = 1.5;

/** a = u diag(s) vt, with `s` descending. */
export interface Svd {
  readonly u: Matrix;
  readonly s: Real[];
  readonly vt: Matrix;
}

/** `rows` x `columns`, with `corner` in place of the identity's first rows and columns. */
function bordered(corner: Matrix, rows: number, columns: number, parts: number): Matrix {
  const result = Matrix.reserve(rows, columns, parts).setIdentity();
  result.block(0, 0, corner.rows, corner.columns).copy(corner);
  return result;
}

/** `u` gets `width` columns; with 0, there are no vectors. */
function tallSvd(a: Matrix, width: number, backend: Backend): Partial<Svd> & Pick<Svd, 's'> {
  const { rows: m, columns: n, parts } = a;
  if (m >= TALL * n) {
    const qr = new Qr(a, backend);
    const { u, s, vt } = tallSvd(qr.triangle, width && n, backend);
    return { u: u && qr.applyQ(bordered(u, m, width, parts), false), s, vt };
  }
  const b = a.clone();
  const [down, across] = [new Reflections(m, n, parts, backend), new Reflections(n - 1, n - 1, parts, backend)];
  for (let j = 0; j < n; j++) {
    down.add(b.column(j, j)).fromLeft(b.block(j, j + 1), true);
    if (j + 1 < n) across.add(b.row(j, j + 1)).fromLeft(b.block(j + 1, j + 1).transposed(), true);
  }
  const d = Array.from({ length: n }, (_, j) => b.get(j, j).re);
  const e = Array.from({ length: n - 1 }, (_, j) => b.get(j, j + 1).re);
  // The bidiagonal matrix is real, and so are its singular vectors.
  const [left, right] = width === 0 ? [] : [0, 1].map(() => Matrix.reserve(n, n, 1).setIdentity());
  diagonalise({ d, e, left, right });

  const order = ascendingOrder(d.map((value) => value.abs().negated()));
  const s = order.map((j) => d[j].abs());
  if (!left || !right) return { s };
  right.eachRow((row, j) => d[j].hasMinusSign && row.multiply(Real.ONE.negated()));
  const vt = Matrix.reserve(n, n, parts).gatherRows(right, order);
  across.apply(vt.transposed().block(1, 0), false);
  return { u: down.apply(bordered(right.gatherRows(left, order).transposed(), m, width, parts), false), s, vt };
}

export function singularValues(a: Matrix, backend: Backend): Real[] {
  return tallSvd(a.rows < a.columns ? a.transposed() : a, 0, backend).s;
}

/** The longer factor gets `width` vectors: min(m, n), or max(m, n) to be square. */
export function svdOf(a: Matrix, backend: Backend, width = Math.min(a.rows, a.columns)): Svd {
  if (a.rows >= a.columns) return tallSvd(a, width, backend) as Svd;
  const { u, s, vt } = tallSvd(a.transposed(), width, backend) as Svd;
  return { u: vt.transposed(), s, vt: u.transposed() };
}

/** The SVD without `u`, whose room and work a tall matrix then saves. */
export function rightSingular(a: Matrix, backend: Backend): Omit<Svd, 'u'> {
  return svdOf(a.rows > a.columns ? new Qr(a, backend).triangle : a, backend);
}

/** How many of `s` are above `cutoff` times the first. */
export function rankAmong(s: readonly Real[], cutoff: number): number {
  const least = s[0].times(Real.ofDecimal(cutoff));
  return s.filter((value) => value.exceeds(least)).length;
}
