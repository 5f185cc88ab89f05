// The loops over one block of doubles from a single slice. Second results go to RESULTS.
import { sumError } from './pairs';

export const RESULTS = memory.data(32, 16);

/** Copies the selected values of a panel's column, and returns how many. `flags` may be 0. */
export function gather(from: usize, flags: usize, rows: usize, width: usize, to: usize): usize {
  let write = to;
  for (let at: usize = 0, end = rows * width; at < end; at += width) {
    // Every value is written and only those selected are kept, because a branch on a mask is mispredicted.
    store<u64>(write, load<u64>(from + (at << 3)));
    write += flags === 0 ? 8 : usize(load<u8>(flags + at)) << 3;
  }
  return (write - to) >> 3;
}

/** Joins two lanes of sums, and leaves their errors in RESULTS. */
// @inline
function joinLanes(sums: v128, errors: v128): f64 {
  const other = v128.shuffle<f64>(sums, sums, 1, 0);
  const total = f64x2.add(sums, other);
  store<f64>(
    RESULTS,
    f64x2.extract_lane(f64x2.add(errors, sumError(sums, other, total)), 0) + f64x2.extract_lane(errors, 1),
  );
  return f64x2.extract_lane(total, 0);
}

// @inline
function squareAt(at: usize): v128 {
  return f64x2.mul(v128.load(at), v128.load(at));
}

/** Squares cannot cancel, so four are added plainly before each compensated step. */
export function sumSquares(values: usize, count: usize): f64 {
  const end = values + ((count & ~1) << 3);
  let sums = count & 1 ? f64x2(load<f64>(end) * load<f64>(end), 0) : f64x2.splat(0);
  let errors = f64x2.splat(0);
  for (let at = values; at < end; at += 16) {
    let terms = squareAt(at);
    if (at + 64 <= end) {
      terms = f64x2.add(f64x2.add(terms, squareAt(at + 16)), f64x2.add(squareAt(at + 32), squareAt(at + 48)));
      at += 48;
    }
    const next = f64x2.add(sums, terms);
    errors = f64x2.add(errors, sumError(sums, terms, next));
    sums = next;
  }
  return joinLanes(sums, errors);
}

/** Copies what is neither below `low` nor above `high`, and returns how many. RESULTS gets how many are below. */
export function keepBetween(values: usize, count: usize, low: f64, high: f64, to: usize): usize {
  const end = values + ((count & ~1) << 3);
  const lows = f64x2.splat(low);
  const highs = f64x2.splat(high);
  let below = i64x2.splat(0);
  let write = to;
  for (let at = values; at < end; at += 16) {
    const isBelow = f64x2.lt(v128.load(at), lows);
    const inside = usize(i64x2.bitmask(v128.or(isBelow, f64x2.gt(v128.load(at), highs))) ^ 3);
    below = i64x2.sub(below, isBelow);
    store<u64>(write, load<u64>(at));
    write += (inside & 1) << 3;
    store<u64>(write, load<u64>(at, 8));
    write += (inside & 2) << 2;
  }
  let total = i64x2.extract_lane(below, 0) + i64x2.extract_lane(below, 1);
  if (count & 1) {
    const last = load<f64>(end);
    store<f64>(write, last);
    total += i64(last < low);
    write += usize(!(last < low || last > high)) << 3;
  }
  store<f64>(RESULTS, f64(total));
  return (write - to) >> 3;
}
