import { invert, normaliser } from './elimination';
import { A, FIRST, limit, m, n, SECOND, scratch } from './frame';
import { applyQ, DIAGONAL, factorQr } from './householder';
import { fromReal, isWithin, splat } from './lanes';
import { clear, copyAdjoint, dot, scale, sumSquares } from './lines';

function invertSquare<T>(squares: v128): v128 {
  const bytes = (n * n) << 4;
  // A typical row's length, so that growth is judged against the entries as they were.
  const factor = normaliser(f64x2.sqrt(f64x2.div(squares, splat(f64(n)))));
  for (let at: usize = 0; at < bytes; at += 16) v128.store(FIRST + at, f64x2.mul(v128.load(A + at), factor));
  const good = invert<T>(FIRST, n << 4);
  scale<f64>(factor, FIRST, bytes);
  return good;
}

/** y = Q [R^-H; 0], which is pinv(w)^H, for column-major matrices that are not wide. */
function invertTall<T>(w: usize, height: usize, columns: usize, y: usize): v128 {
  const good = factorQr<T>(w, height, columns);
  const width = columns << 4;
  clear(y, height * columns);
  for (let i: usize = 0, r = w; i < width; i += 16, r += height) {
    const factor = f64x2.div(splat(-1), v128.load(DIAGONAL + i));
    let column = y;
    for (let j: usize = 0; j < i; j += 16, column += height)
      v128.store(column + i, f64x2.mul(dot<T>(r + j, column + j, i - j), factor));
    v128.store(column + i, fromReal<T>(f64x2.neg(factor)));
  }
  applyQ<T>(w, height, columns, y, columns, false);
  return good;
}

/** The pseudo-inverse and the rank, of a matrix whose |A|_F |X|_F is below `limit`. */
export function pseudoInverseOf<T>(): v128 {
  const bytes = (m * n) << 4;
  const squares = sumSquares<T>(A, bytes);
  let good = isWithin(squares, 1e180);
  if (m === n) {
    good = v128.and(good, invertSquare<T>(squares));
  } else if (m > n) {
    copyAdjoint<T>(m, n, A, scratch(0));
    good = v128.and(good, invertTall<T>(scratch(0), m << 4, n, FIRST));
  } else {
    good = v128.and(good, invertTall<T>(A, n << 4, m, scratch(0)));
    copyAdjoint<T>(m, n, scratch(0), FIRST);
  }
  v128.store(SECOND, splat(f64(min(m, n))));
  return v128.and(good, f64x2.lt(f64x2.mul(squares, sumSquares<T>(FIRST, bytes)), splat(limit * limit)));
}
