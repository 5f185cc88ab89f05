// The moduli down each column of a panel of doubles. If they are `paired`, two columns are one complex slice, and both
// get its results. The table's rows are named in `src/linalg/norms/vector-norms.ts`.
import { safeModulus } from '../common/modulus';
import { addTo, loadFlags, ROW, sumError } from './pairs';

const LOW = ROW;
const LEAST = ROW * 2;
const MOST = ROW * 3;
/** NaN if an entry is not finite. */
const ZERO = ROW * 4;
const UNIT = ROW * 5;

/** Whole orders up to this are raised by squaring. */
const MOST_SQUARED_ORDER: f64 = 1024;

// @inline
function addTerms(entry: usize, terms: v128): void {
  const before = v128.load(entry);
  const sum = f64x2.add(before, terms);
  v128.store(entry, sum);
  addTo(entry + LOW, sumError(before, terms, sum));
}

/** Their sum, and the least and the greatest. Only the last row may have a flag that is 0. */
export function addModuli(paired: bool, values: usize, flags: usize, rows: usize, width: usize, table: usize): void {
  const step = width << 3;
  const end = values + rows * step;
  // An absent entry is a repeat of the one beside it, which the sum leaves out.
  if (flags !== 0) store<f64>(end - 8, load<f64>(end - 16));
  for (let column: usize = 0; column < step; column += 16) {
    const entry = table + column;
    let least = v128.load(entry + LEAST);
    let most = v128.load(entry + MOST);
    let zero = v128.load(entry + ZERO);
    for (let at = values + column; at < end; ) {
      // Moduli cannot cancel, so a few are added plainly before each compensated step.
      let sum = f64x2.splat(0);
      for (const stop = min(at + 8 * step, end); at < stop; at += step) {
        const pair = v128.load(at);
        const size = paired ? safeModulus(pair) : f64x2.abs(pair);
        least = f64x2.pmin(least, size);
        most = f64x2.pmax(most, size);
        zero = v128.or(zero, f64x2.sub(pair, pair));
        sum = f64x2.add(sum, flags !== 0 ? v128.and(size, loadFlags(flags + ((at - values) >> 3))) : size);
      }
      addTerms(entry, sum);
    }
    v128.store(entry + LEAST, least);
    v128.store(entry + MOST, most);
    v128.store(entry + ZERO, zero);
  }
}

// @inline
function raised(size: v128, order: f64, paired: bool): v128 {
  if (order > MOST_SQUARED_ORDER || order !== floor(order)) {
    const first = f64x2.extract_lane(size, 0) ** order;
    return f64x2(first, paired ? first : f64x2.extract_lane(size, 1) ** order);
  }
  let power = f64x2.splat(1);
  for (let rest = u32(order), square = size; rest > 0; rest >>= 1, square = f64x2.mul(square, square))
    if (rest & 1) power = f64x2.mul(power, square);
  return power;
}

/** The sum of their powers, once each is divided by its column's UNIT. */
export function addPowers(
  order: f64,
  paired: bool,
  values: usize,
  flags: usize,
  rows: usize,
  width: usize,
  table: usize,
): void {
  for (let column: usize = 0; column < width; column += 2) {
    const entry = table + (column << 3);
    for (let at = column; at < rows * width; at += width) {
      const pair = f64x2.div(v128.load(values + (at << 3)), v128.load(entry + UNIT));
      const power = raised(paired ? safeModulus(pair) : f64x2.abs(pair), order, paired);
      addTerms(entry, flags !== 0 ? v128.and(power, loadFlags(flags + at)) : power);
    }
  }
}
