// On panels of doubles.
import { loadFlags, ROW } from './pairs';

/** Widens each column's least and greatest value, the two rows of `table`. NaN is passed over. */
export function addRange(values: usize, flags: usize, rows: usize, width: usize, table: usize): void {
  const step = width << 3;
  const end = values + rows * step;
  for (let column: usize = 0; column < width; column += 2) {
    const entry = table + (column << 3);
    let least = v128.load(entry);
    let most = v128.load(entry + ROW);
    for (let at = values + (column << 3), flag = flags + column; at < end; at += step, flag += width) {
      const pair = flags === 0 ? v128.load(at) : v128.or(v128.load(at), v128.not(loadFlags(flag)));
      least = f64x2.pmin(least, pair);
      most = f64x2.pmax(most, pair);
    }
    v128.store(entry, least);
    v128.store(entry + ROW, most);
  }
}

/**
 * ((value + tail) * before - mean) * after - rest, written to `to`, which may be `values`. Scaling down comes first and
 * scaling up last, so that nothing overflows. `terms` has a row for each of those four, `termStep` bytes apart.
 * `tails` may be 0.
 */
export function deviate(
  values: usize,
  tails: usize,
  rows: usize,
  width: usize,
  terms: usize,
  termStep: usize,
  to: usize,
): void {
  const step = width << 3;
  const end = rows * step;
  for (let column: usize = 0; column < step; column += 16) {
    const before = v128.load(terms + column);
    const mean = v128.load(terms + column + termStep);
    const after = v128.load(terms + column + 2 * termStep);
    const rest = v128.load(terms + column + 3 * termStep);
    for (let at = column; at < end; at += step) {
      const large = f64x2.mul(f64x2.sub(f64x2.mul(v128.load(values + at), before), mean), after);
      const small = tails === 0 ? rest : f64x2.sub(rest, f64x2.mul(f64x2.mul(v128.load(tails + at), before), after));
      if (column + 8 < step) v128.store(to + at, f64x2.sub(large, small));
      else store<f64>(to + at, f64x2.extract_lane(f64x2.sub(large, small), 0));
    }
  }
}
