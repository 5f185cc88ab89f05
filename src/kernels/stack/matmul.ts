import { A, B, FIRST, k, m, n } from './frame';
import { splat } from './lanes';
import { clear, sumSizes } from './lines';
import { addTerms, packTerms, panelBytes } from './product';

/** c = a b, for row-major matrices. */
export function multiply<T>(rows: usize, depth: usize, columns: usize, a: usize, b: usize, c: usize): void {
  const width = columns << 4;
  clear(c, rows * width);
  for (let at: usize = 0; at < depth << 4; at += panelBytes<T>()) {
    const count = min(panelBytes<T>(), (depth << 4) - at) >> 4;
    packTerms<T>(b + at * columns, width, count, width);
    addTerms<T>(rows, count, a + at, depth << 4, c, width, 0, width);
  }
}

/** An m x `k` matrix times a `k` x n one. Any entry that is not finite shows in the product, which is then left. */
export function productOf<T>(): v128 {
  multiply<T>(m, k, n, A, B, FIRST);
  return f64x2.lt(sumSizes<T>(FIRST, (m * n) << 4), splat(Infinity));
}
