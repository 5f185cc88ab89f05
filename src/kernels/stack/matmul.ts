import { A, B, FIRST, k, m, n } from './frame';
import { isZero, splat, times } from './lanes';

/** c = a b, for a row-major `rows` x `inner` and `inner` x `columns` matrix. */
export function multiply<T>(rows: usize, inner: usize, columns: usize, a: usize, b: usize, c: usize): void {
  const depth = inner << 4;
  const width = columns << 4;
  // Two rows by two columns at a time. An odd last one is done twice.
  for (let i: usize = 0; i < rows; i += 2) {
    const top = a + i * depth;
    const down = usize(i + 1 < rows);
    for (let j: usize = 0; j < width; j += 32) {
      const across: usize = j + 16 < width ? 16 : 0;
      let topLeft = splat(0);
      let topRight = splat(0);
      let bottomLeft = splat(0);
      let bottomRight = splat(0);
      for (let row = top, column = b + j; row < top + depth; row += 16, column += width) {
        const upper = v128.load(row);
        const lower = v128.load(row + down * depth);
        const left = v128.load(column);
        const right = v128.load(column + across);
        topLeft = f64x2.add(topLeft, times<T>(upper, left));
        topRight = f64x2.add(topRight, times<T>(upper, right));
        bottomLeft = f64x2.add(bottomLeft, times<T>(lower, left));
        bottomRight = f64x2.add(bottomRight, times<T>(lower, right));
      }
      const at = c + i * width + j;
      v128.store(at, topLeft);
      v128.store(at + across, topRight);
      v128.store(at + down * width, bottomLeft);
      v128.store(at + down * width + across, bottomRight);
    }
  }
}

/** An m x `k` matrix times a `k` x n one. Any entry that is not finite shows in the product, which is then left. */
export function productOf<T>(): v128 {
  multiply<T>(m, k, n, A, B, FIRST);
  let zero = splat(0);
  for (let at = FIRST, end = FIRST + ((m * n) << 4); at < end; at += 16)
    zero = v128.or(zero, f64x2.sub(v128.load(at), v128.load(at)));
  return isZero(zero);
}
