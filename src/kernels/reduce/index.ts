// The loops over one block of doubles that the statistics share. Second results go to RESULTS.

export { allFitDoubles, integersToDoubles } from './integers';
export { raise } from './powers';

export const RESULTS = memory.data(32, 16);

export function gather(from: usize, step: usize, rows: usize, to: usize): void {
  for (let read = from, write = to; write < to + (rows << 3); read += step, write += 8)
    store<u64>(write, load<u64>(read));
}

/** Writes every value and advances only past those selected, because a branch on a mask is mispredicted. */
export function gatherSelected(from: usize, step: usize, flags: usize, flagStep: usize, rows: usize, to: usize): usize {
  let write = to;
  for (let read = from, flag = flags; flag < flags + rows * flagStep; read += step, flag += flagStep) {
    store<u64>(write, load<u64>(read));
    write += usize(load<u8>(flag)) << 3;
  }
  return (write - to) >> 3;
}

/** `seconds` may be `values` itself. */
export function dropNaN(values: usize, seconds: usize, count: usize): usize {
  let kept: usize = 0;
  for (let at: usize = 0; at < count << 3; at += 8) {
    const value = load<f64>(values + at);
    const second = load<f64>(seconds + at);
    store<f64>(values + kept, value);
    store<f64>(seconds + kept, second);
    kept += (usize(!isNaN(value)) & usize(!isNaN(second))) << 3;
  }
  return kept >> 3;
}

/** What rounding took from `sum`, which is a + b. */
// @inline
function sumError(a: v128, b: v128, sum: v128): v128 {
  const fromB = f64x2.sub(sum, a);
  return f64x2.add(f64x2.sub(a, f64x2.sub(sum, fromB)), f64x2.sub(b, fromB));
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

/** The compensated sum of `scale` times each value. */
export function sum(values: usize, count: usize, scale: f64): f64 {
  const factor = f64x2.splat(scale);
  const end = values + ((count & ~1) << 3);
  let sums = count & 1 ? f64x2(load<f64>(end) * scale, 0) : f64x2.splat(0);
  let errors = f64x2.splat(0);
  for (let at = values; at < end; at += 16) {
    const terms = f64x2.mul(v128.load(at), factor);
    const next = f64x2.add(sums, terms);
    errors = f64x2.add(errors, sumError(sums, terms, next));
    sums = next;
  }
  return joinLanes(sums, errors);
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

/**
 * The sum of squares of each value's distance from `pivot`. RESULTS gets its error, and then the distances' own sum. Four
 * are added plainly before each compensated step. The block must have room for seven more values.
 */
export function sumAbout(values: usize, count: usize, pivot: f64): f64 {
  const end = values + (((count + 7) & ~7) << 3);
  for (let at = values + (count << 3); at < end; at += 8) store<f64>(at, pivot);
  const pivots = f64x2.splat(pivot);
  let sums = f64x2.splat(0);
  let sumErrors = sums;
  let squares = sums;
  let squareErrors = sums;
  for (let at = values; at < end; at += 64) {
    const a = f64x2.sub(v128.load(at), pivots);
    const b = f64x2.sub(v128.load(at, 16), pivots);
    const c = f64x2.sub(v128.load(at, 32), pivots);
    const d = f64x2.sub(v128.load(at, 48), pivots);
    const terms = f64x2.add(f64x2.add(a, b), f64x2.add(c, d));
    const nextSums = f64x2.add(sums, terms);
    sumErrors = f64x2.add(sumErrors, sumError(sums, terms, nextSums));
    sums = nextSums;
    const products = f64x2.add(
      f64x2.add(f64x2.mul(a, a), f64x2.mul(b, b)),
      f64x2.add(f64x2.mul(c, c), f64x2.mul(d, d)),
    );
    const nextSquares = f64x2.add(squares, products);
    squareErrors = f64x2.add(squareErrors, sumError(squares, products, nextSquares));
    squares = nextSquares;
  }
  const sum = joinLanes(sums, sumErrors);
  store<f64>(RESULTS, sum + load<f64>(RESULTS), 8);
  return joinLanes(squares, squareErrors);
}

/** Returns the least value, and leaves the greatest in RESULTS. NaN is passed over. */
export function range(values: usize, count: usize): f64 {
  const end = values + ((count & ~1) << 3);
  let least = f64x2.splat(Infinity);
  let most = f64x2.splat(-Infinity);
  if (count & 1) {
    least = f64x2.pmin(least, v128.load64_splat(end));
    most = f64x2.pmax(most, v128.load64_splat(end));
  }
  for (let at = values; at < end; at += 16) {
    least = f64x2.pmin(least, v128.load(at));
    most = f64x2.pmax(most, v128.load(at));
  }
  store<f64>(RESULTS, max(f64x2.extract_lane(most, 0), f64x2.extract_lane(most, 1)));
  return min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1));
}

/** Scaling down comes first, so that the difference cannot overflow. `tail` is the address of the value's tail, or 0. */
// @inline
function deviation(value: v128, tail: usize, before: v128, mean: v128, rest: v128, after: v128): v128 {
  const small = tail === 0 ? rest : f64x2.sub(rest, f64x2.mul(v128.load(tail), before));
  return f64x2.mul(f64x2.sub(f64x2.sub(f64x2.mul(value, before), mean), small), after);
}

/** ((value + tail) * before - mean - rest) * after. It may run one value past `count`. */
export function deviate(
  values: usize,
  tails: usize,
  count: usize,
  before: f64,
  mean: f64,
  rest: f64,
  after: f64,
  to: usize,
): void {
  const befores = f64x2.splat(before);
  const means = f64x2.splat(mean);
  const rests = f64x2.splat(rest);
  const afters = f64x2.splat(after);
  for (let at: usize = 0; at < count << 3; at += 16) {
    v128.store(
      to + at,
      deviation(v128.load(values + at), tails === 0 ? tails : tails + at, befores, means, rests, afters),
    );
  }
}

/** The same in place, for rows of `width` values with a center each: `centers` holds four such rows, in the order above. */
export function deviateRows(values: usize, tails: usize, rows: usize, width: usize, centers: usize): void {
  const bytes = width << 3;
  for (let row: usize = 0; row < rows * bytes; row += bytes) {
    for (let at: usize = 0; at < bytes; at += 16) {
      const center = centers + at;
      const place = values + row + at;
      const tail = tails === 0 ? tails : tails + row + at;
      const both = deviation(
        v128.load(place),
        tail,
        v128.load(center),
        v128.load(center + bytes),
        v128.load(center + 2 * bytes),
        v128.load(center + 3 * bytes),
      );
      if (at + 8 < bytes) v128.store(place, both);
      else store<f64>(place, f64x2.extract_lane(both, 0));
    }
  }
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

/** Takes `pivots` from each row of `width` values, in place, and adds what is left to `sums`. */
export function shiftRows(values: usize, rows: usize, width: usize, pivots: usize, sums: usize): void {
  const bytes = width << 3;
  const end = values + rows * bytes;
  // Down a few rows at a time, so that a sum stays in a register while the rows' lines stay in the cache.
  for (let top = values; top < end; top += 16 * bytes) {
    const bottom = min(top + 16 * bytes, end);
    let column: usize = 0;
    for (; column + 16 <= bytes; column += 16) {
      const pivot = v128.load(pivots + column);
      let total = f64x2.splat(0);
      for (let at = top + column; at < bottom; at += bytes) {
        const shifted = f64x2.sub(v128.load(at), pivot);
        v128.store(at, shifted);
        total = f64x2.add(total, shifted);
      }
      v128.store(sums + column, f64x2.add(v128.load(sums + column), total));
    }
    for (let at = top + column; column < bytes && at < bottom; at += bytes) {
      const shifted = load<f64>(at) - load<f64>(pivots + column);
      store<f64>(at, shifted);
      store<f64>(sums + column, load<f64>(sums + column) + shifted);
    }
  }
}
