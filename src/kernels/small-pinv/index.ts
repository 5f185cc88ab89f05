// The pseudo-inverses of a stack of small real matrices, two at a time, one in each lane of a vector. Householder QR
// needs no pivoting, so both take the same path with no branch. A matrix of low rank gives NaN or a huge bound, and is
// left to the general route.

const MOST_ORDER: i32 = 16;
// Column-major, `rows` x `columns`, where the matrix has been transposed if it was wide.
const FACTORS = memory.data(MOST_ORDER * MOST_ORDER * 16, 16);
const RESULT = memory.data(MOST_ORDER * MOST_ORDER * 16, 16);
/** For each column: 1 / R's diagonal element, and the reflector's weight. */
const DIAGONAL = memory.data(MOST_ORDER * 32, 16);

// @inline
function dot(x: usize, y: usize, bytes: usize): v128 {
  let sum = f64x2.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) sum = f64x2.add(sum, f64x2.mul(v128.load(x + at), v128.load(y + at)));
  return sum;
}

/** y -= weight (v . y) v. */
// @inline
function reflect(v: usize, weight: v128, y: usize, bytes: usize): void {
  const share = f64x2.mul(weight, dot(v, y, bytes));
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(y + at, f64x2.sub(v128.load(y + at), f64x2.mul(share, v128.load(v + at))));
  }
}

function factor(height: usize, columns: usize): void {
  const one = f64x2.splat(1);
  for (let j: usize = 0; j < columns; j++) {
    const v = FACTORS + j * (height + 16);
    const bytes = height - (j << 4);
    const first = v128.load(v);
    const length = v128.or(f64x2.sqrt(dot(v, v, bytes)), v128.and(first, i64x2.splat(i64.MIN_VALUE)));
    const lead = f64x2.add(first, length);
    const weight = f64x2.div(one, f64x2.mul(length, lead));
    v128.store(v, lead);
    v128.store(DIAGONAL + (j << 5), f64x2.neg(f64x2.div(one, length)));
    v128.store(DIAGONAL + (j << 5), weight, 16);
    for (let later: usize = 1; later < columns - j; later++) reflect(v, weight, v + later * height, bytes);
  }
}

/** RESULT = Q [R^-T; 0], the transpose of the pseudo-inverse. Returns the sum of its squares. */
function invert(height: usize, columns: usize): v128 {
  let squares = f64x2.splat(0);
  for (let j: usize = 0; j < columns; j++) {
    const y = RESULT + j * height;
    for (let at: usize = 0; at < height; at += 16) v128.store(y + at, f64x2.splat(0));
    v128.store(y + (j << 4), v128.load(DIAGONAL + (j << 5)));
    for (let i = j + 1; i < columns; i++) {
      const sum = dot(FACTORS + i * height + (j << 4), y + (j << 4), (i - j) << 4);
      v128.store(y + (i << 4), f64x2.neg(f64x2.mul(sum, v128.load(DIAGONAL + (i << 5)))));
    }
    squares = f64x2.add(squares, dot(y, y, columns << 4));
  }
  for (let j = columns; j-- > 0; ) {
    const weight = v128.load(DIAGONAL + (j << 5), 16);
    for (let other: usize = 0; other < columns; other++) {
      reflect(FACTORS + j * (height + 16), weight, RESULT + other * height + (j << 4), height - (j << 4));
    }
  }
  return squares;
}

/**
 * Inverts `count` row-major m x n matrices, and one more if `count` is odd. Sets a byte of `certified` for each whose
 * |A|_F |X|_F is below `mostBound` and whose squares kept well within range.
 */
export function invertStack(
  count: usize,
  m: usize,
  n: usize,
  from: usize,
  to: usize,
  certified: usize,
  mostBound: f64,
): void {
  const matrixBytes = (m * n) << 3;
  const height = max(m, n) << 4;
  const columns = min(m, n);
  const rowStep = m >= n ? usize(16) : height;
  const columnStep = m >= n ? height : usize(16);
  for (let pair: usize = 0; pair < count; pair += 2) {
    let read = from + pair * matrixBytes;
    for (let i: usize = 0; i < m; i++) {
      for (let j: usize = 0; j < n; j++, read += 8) {
        v128.store(FACTORS + i * rowStep + j * columnStep, f64x2(load<f64>(read), load<f64>(read + matrixBytes)));
      }
    }
    const squares = dot(FACTORS, FACTORS, height * columns);
    factor(height, columns);
    const bounded = f64x2.lt(f64x2.mul(squares, invert(height, columns)), f64x2.splat(mostBound * mostBound));
    const inRange = v128.and(f64x2.gt(squares, f64x2.splat(1e-180)), f64x2.lt(squares, f64x2.splat(1e180)));
    const good = i64x2.bitmask(v128.and(bounded, inRange));
    store<u16>(certified + pair, (good & 1) | ((good & 2) << 7));
    let write = to + pair * matrixBytes;
    for (let j: usize = 0; j < n; j++) {
      for (let i: usize = 0; i < m; i++, write += 8) {
        const both = v128.load(RESULT + i * rowStep + j * columnStep);
        store<f64>(write, f64x2.extract_lane(both, 0));
        store<f64>(write + matrixBytes, f64x2.extract_lane(both, 1));
      }
    }
  }
}
