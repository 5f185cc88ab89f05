import { applyReflectors, blockOf, makeReflector, reflectLeft } from './reflectors';
import { at, conjugate, hypotenuse, imaginaryPart, item, realPart } from './scalar';
import { takeScratch } from './scratch';
import { length, swap } from './vectors';

/** Clears column j below the diagonal, and updates the columns up to `end`. */
function eliminateColumn<T>(m: i32, end: i32, a: usize, j: i32, taus: usize): void {
  const tau = makeReflector<T>(m - j, at<T>(a, m, j, j));
  store<T>(item<T>(taus, j), tau);
  reflectLeft<T>(m - j, end - j - 1, at<T>(a, m, j, j), conjugate<T>(tau), at<T>(a, m, j, j + 1), m);
}

export function factorQr<T>(m: i32, n: i32, a: usize, taus: usize): void {
  for (let start = 0; start < min(m, n); start += blockOf<T>()) {
    const end = min(start + blockOf<T>(), min(m, n));
    for (let j = start; j < end; j++) eliminateColumn<T>(m, end, a, j, taus);
    applyReflectors<T>(
      m - start,
      n - end,
      end - start,
      at<T>(a, m, start, start),
      m,
      item<T>(taus, start),
      true,
      at<T>(a, m, start, end),
      m,
    );
  }
}

/** A length that has shrunk to this share of the last one measured has lost half its digits (Drmac and Bujanovic). */
const REMEASURED_SHARE: f64 = 1e-4;

/** Businger and Golub's column pivoting. */
export function factorPivotedQr<T>(m: i32, n: i32, a: usize, taus: usize, order: usize): void {
  // For each column: its remaining length, and that length when it was last measured.
  const lengths = takeScratch<v128>(n);
  for (let j = 0; j < n; j++) {
    store<i32>(item<i32>(order, j), j);
    v128.store(item<v128>(lengths, j), f64x2.splat(length<T>(m, at<T>(a, m, 0, j))));
  }
  for (let j = 0; j < min(m, n); j++) {
    let best = j;
    for (let other = j + 1; other < n; other++) {
      if (load<f64>(item<v128>(lengths, other)) > load<f64>(item<v128>(lengths, best))) best = other;
    }
    swap<T>(m, at<T>(a, m, 0, j), at<T>(a, m, 0, best), 1);
    swap<i32>(1, item<i32>(order, j), item<i32>(order, best), 1);
    swap<v128>(1, item<v128>(lengths, j), item<v128>(lengths, best), 1);
    eliminateColumn<T>(m, n, a, j, taus);
    for (let other = j + 1; other < n; other++) {
      const entry = item<v128>(lengths, other);
      if (load<f64>(entry) === 0) continue;
      const top = load<T>(at<T>(a, m, j, other));
      const share = hypotenuse(realPart<T>(top), imaginaryPart<T>(top)) / load<f64>(entry);
      store<f64>(entry, load<f64>(entry) * sqrt(max((1 - share) * (1 + share), 0)));
      if (load<f64>(entry) <= REMEASURED_SHARE * load<f64>(entry, 8)) {
        v128.store(entry, f64x2.splat(length<T>(m - j - 1, at<T>(a, m, j + 1, other))));
      }
    }
  }
}
