// QR by reflectors I - tau v v^H, with LAPACK's signs. Matrices here are column-major, with columns of `height` bytes.
import { A, FIRST, isSecondWanted, k, m, n, SECOND, scratch } from './frame';
import { conjugate, fromReal, isWithin, isZero, realPart, reciprocal, signOf, splat, squared, times } from './lanes';
import { copyAdjoint, dot, scale, setIdentity, subtractScaled, sumSizes, sumSquares } from './lines';

/** R's diagonal, which is real, and each reflector's tau. */
export const DIAGONAL = memory.data(1024, 16);
const TAUS = memory.data(1024, 16);

/** Reflects each of the columns from `first` to `end`, over `bytes` of it. */
// @inline
function reflect<T>(v: usize, tau: v128, bytes: usize, first: usize, end: usize, height: usize): void {
  for (let y = first; y < end; y += height) subtractScaled<T>(times<T>(dot<T>(v, y, bytes), tau), v, y, bytes);
}

/** Leaves R above the diagonal, and each v from it down. Returns the lanes whose squares kept in range. */
export function factorQr<T>(a: usize, height: usize, columns: usize): v128 {
  const end = a + height * columns;
  let good = i64x2.splat(-1);
  for (let j: usize = 0, v = a; j < min(height, columns << 4); j += 16, v += height + 16) {
    const bytes = height - j;
    const first = v128.load(v);
    const lead = realPart<T>(first);
    v128.store(v, f64x2.sub(first, fromReal<T>(lead)));
    const needless = isZero(sumSizes<T>(v, bytes));
    const square = f64x2.add(squared<T>(first), sumSquares<T>(v + 16, bytes - 16));
    good = v128.and(good, v128.or(needless, isWithin(square, 1e250)));
    const length = v128.or(f64x2.sqrt(square), signOf(lead));
    const gap = f64x2.add(first, fromReal<T>(length));
    const tau = v128.andnot(f64x2.div(gap, length), needless);
    scale<T>(v128.andnot(reciprocal<T>(gap), needless), v + 16, bytes - 16);
    v128.store(v, fromReal<T>(splat(1)));
    v128.store(DIAGONAL + j, v128.bitselect(lead, f64x2.neg(length), needless));
    v128.store(TAUS + j, tau);
    reflect<T>(v, conjugate<T>(tau), bytes, v + height, end, height);
  }
  return good;
}

/** c = Q c, for the first `count` reflectors. If c is the identity, each meets only the columns from its own on. */
export function applyQ<T>(a: usize, height: usize, count: usize, c: usize, columns: usize, isIdentity: bool): void {
  for (let j = count; j-- > 0; ) {
    const first = c + (j << 4) + (isIdentity ? j * height : 0);
    const tau = v128.load(TAUS + (j << 4));
    reflect<T>(a + j * (height + 16), tau, height - (j << 4), first, c + columns * height, height);
  }
}

/** Writes Q's first `columns` columns. */
// @inline
export function formQ<T>(a: usize, height: usize, count: usize, q: usize, columns: usize): void {
  setIdentity<T>(columns, height >> 4, q);
  applyQ<T>(a, height, count, q, columns, true);
}

/** R with `k` rows, and then Q with `k` columns. */
export function qrOf<T>(): v128 {
  const height = m << 4;
  const factors = scratch(0);
  const finite = f64x2.lt(sumSquares<T>(A, height * n), splat(1e200));
  copyAdjoint<f64>(m, n, A, factors);
  const good = v128.and(finite, factorQr<T>(factors, height, n));
  for (let i: usize = 0, at = FIRST; i < k; i++) {
    for (let j: usize = 0; j < n; j++, at += 16) {
      if (j === i) v128.store(at, fromReal<T>(v128.load(DIAGONAL + (i << 4))));
      else v128.store(at, j < i ? splat(0) : v128.load(factors + j * height + (i << 4)));
    }
  }
  if (!isSecondWanted()) return good;
  formQ<T>(factors, height, min(m, n), scratch(1), k);
  copyAdjoint<f64>(k, m, scratch(1), SECOND);
  return good;
}
