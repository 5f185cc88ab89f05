// The product that elimination and `matmul` spend their time in. It takes four real terms for two rows at once, since a
// loop over one term of one row does little but load and store. A complex term is two real ones.
import { scratch } from './frame';
import { realPart, splat, swapped } from './lanes';

/** The four terms' values for each column, side by side. */
const PACKED = scratch(7);

/** The bytes of a row that hold as many entries as make four terms. */
// @inline
export function panelBytes<T>(): usize {
  return isVector<T>() ? 32 : 64;
}

/** Takes the terms from `count` rows of b, `step` bytes apart, and `bytes` of each. */
export function packTerms<T>(b: usize, step: usize, count: usize, bytes: usize): void {
  for (let term: usize = 0, row = b; term < panelBytes<T>() >> 4; term++, row += step) {
    for (let at: usize = 0, to = PACKED + term * (isVector<T>() ? 32 : 16); at < bytes; at += 16, to += 64) {
      const value = term < count ? v128.load(row + at) : splat(0);
      v128.store(to, value);
      if (isVector<T>()) v128.store(to, v128.xor(swapped(value), i64x2(i64.MIN_VALUE, 0)), 16);
    }
  }
}

// @inline
function factorOf<T>(a: usize, count: usize, term: usize): v128 {
  const entry = isVector<T>() ? term >> 1 : term;
  const value = entry < count ? v128.load(a + (entry << 4)) : splat(0);
  return realPart<T>(isVector<T>() && (term & 1) !== 0 ? swapped(value) : value);
}

/** c += a b, for the packed b, from its byte `from` to `to`. `a` has `count` columns. Each step is from row to row. */
export function addTerms<T>(
  rows: usize,
  count: usize,
  a: usize,
  aStep: usize,
  c: usize,
  cStep: usize,
  from: usize,
  to: usize,
): void {
  for (let i: usize = 0; i < rows && from < to; i += 2) {
    // An odd last row is done twice.
    const next = min(i + 1, rows - 1);
    const upper0 = factorOf<T>(a + i * aStep, count, 0);
    const upper1 = factorOf<T>(a + i * aStep, count, 1);
    const upper2 = factorOf<T>(a + i * aStep, count, 2);
    const upper3 = factorOf<T>(a + i * aStep, count, 3);
    const lower0 = factorOf<T>(a + next * aStep, count, 0);
    const lower1 = factorOf<T>(a + next * aStep, count, 1);
    const lower2 = factorOf<T>(a + next * aStep, count, 2);
    const lower3 = factorOf<T>(a + next * aStep, count, 3);
    const end = PACKED + 4 * to;
    let top = c + i * cStep + from;
    let bottom = c + next * cStep + from;
    for (let terms = PACKED + 4 * from; terms < end; terms += 64, top += 16, bottom += 16) {
      let x = v128.load(terms);
      let one = f64x2.add(v128.load(top), f64x2.mul(x, upper0));
      let other = f64x2.add(v128.load(bottom), f64x2.mul(x, lower0));
      x = v128.load(terms, 16);
      one = f64x2.add(one, f64x2.mul(x, upper1));
      other = f64x2.add(other, f64x2.mul(x, lower1));
      x = v128.load(terms, 32);
      one = f64x2.add(one, f64x2.mul(x, upper2));
      other = f64x2.add(other, f64x2.mul(x, lower2));
      x = v128.load(terms, 48);
      v128.store(top, f64x2.add(one, f64x2.mul(x, upper3)));
      v128.store(bottom, f64x2.add(other, f64x2.mul(x, lower3)));
    }
  }
}
