import { A, FIRST, k, m, n } from './frame';
import { isWithin } from './lanes';
import { greatestSum, sumSquares } from './lines';

/** By `k`: the Frobenius norm, the 1-norm or the infinity norm. */
export function matrixNormOf<T>(): v128 {
  const width = n << 4;
  const squares = sumSquares<T>(A, m * width);
  if (k === 0) v128.store(FIRST, f64x2.sqrt(squares));
  else v128.store(FIRST, k === 1 ? greatestSum<T>(A, n, 16, m, width) : greatestSum<T>(A, m, width, n, 16));
  return isWithin(squares, 1e250);
}
