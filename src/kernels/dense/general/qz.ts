// Moler and Stewart's QZ: Francis's iteration on a b^-1, carried out by rotations of a and b, so b is never inverted.
import { factorQr } from '../qr';
import { applyReflectors, formReflectors } from '../reflectors';
import { at, EPSILON, fromReal, imaginaryPart, item, minus, over, size, times } from '../scalar';
import { resetScratch, takeScratch } from '../scratch';
import { length, setIdentity } from '../vectors';
import { arbitraryShift, MOST_SWEEPS, near, REFLECTOR, STALL, solveBlock, startSweep } from './francis';
import { aimRotation, rotate } from './rotations';

/** After this many sweeps, an element may be dropped if it is small beside the whole matrix, not just its neighbours. */
const PATIENCE: i32 = 20;
/** Two columns of a b^-1, of three elements each. */
const QUOTIENT = memory.data(6 * 16, 16);

// The pair in hand, of order n. `q` and `z` take the rotations, unless they are 0.
let n: i32 = 0;
let a: usize = 0;
let b: usize = 0;
let q: usize = 0;
let z: usize = 0;
// Rotations reach from this row to before this column. Without vectors, only the active block matters.
let top: i32 = 0;
let end: i32 = 0;

// @inline
function get<T>(matrix: usize, i: i32, j: i32): T {
  return load<T>(at<T>(matrix, n, i, j));
}

// @inline
function clear<T>(matrix: usize, i: i32, j: i32): void {
  store<T>(at<T>(matrix, n, i, j), fromReal<T>(0));
}

/** Rotates rows i and i + 1: of a from `column` on, and of b from its diagonal. */
function rotateRows<T>(i: i32, column: i32): void {
  rotate<T>(at<T>(a, n, i, column), at<T>(a, n, i + 1, column), n, end - column);
  rotate<T>(at<T>(b, n, i, i), at<T>(b, n, i + 1, i), n, end - i);
  if (q !== 0) rotate<T>(at<T>(q, n, 0, i), at<T>(q, n, 0, i + 1), 1, n, true);
}

/** Clears element (i, j) of a or b against its right neighbour. In a, those two columns end at row `bottom`. */
function clearByColumns<T>(matrix: usize, i: i32, j: i32, bottom: i32): void {
  aimRotation<T>(get<T>(matrix, i, j + 1), get<T>(matrix, i, j));
  rotate<T>(at<T>(a, n, top, j + 1), at<T>(a, n, top, j), 1, bottom + 1 - top);
  rotate<T>(at<T>(b, n, top, j + 1), at<T>(b, n, top, j), 1, j + 2 - top);
  if (z !== 0) rotate<T>(at<T>(z, n, 0, j + 1), at<T>(z, n, 0, j), 1, n);
  clear<T>(matrix, i, j);
}

/** Clears a's element (i + 1, j) against the one above it, and makes b triangular again. */
// @noinline
function clearByRows<T>(i: i32, j: i32, bottom: i32): void {
  aimRotation<T>(get<T>(a, i, j), get<T>(a, i + 1, j));
  rotateRows<T>(i, j);
  clear<T>(a, i + 1, j);
  clearByColumns<T>(b, i + 1, i, bottom);
}

/** Takes a pair in hand, and makes the first Hessenberg and the second triangular. `left` and `right` get q and z. */
export function reducePair<T>(order: i32, first: usize, second: usize, left: usize, right: usize): void {
  n = order;
  a = first;
  b = second;
  q = left;
  z = right;
  top = 0;
  end = n;
  const taus = takeScratch<T>(n);
  factorQr<T>(n, n, b, taus);
  applyReflectors<T>(n, n, n, b, n, taus, true, a, n);
  if (q !== 0) formReflectors<T>(n, n, n, 0, b, taus, q);
  if (z !== 0) setIdentity<T>(n, n, z);
  resetScratch(taus);
  for (let j = 0; j < n; j++) memory.fill(at<T>(b, n, j + 1, j), 0, usize(n - j - 1) * sizeof<T>());
  for (let j = 0; j < n - 2; j++) for (let i = n - 2; i > j; i--) clearByRows<T>(i, j, n - 1);
}

/** Chases the 0 at (j, j) of b down the block, where it splits off as an infinite eigenvalue. */
function splitInfinite<T>(j: i32, low: i32, high: i32): void {
  clear<T>(b, j, j);
  for (let k = j; k < high; k++) {
    aimRotation<T>(get<T>(b, k, k + 1), get<T>(b, k + 1, k + 1));
    rotateRows<T>(k, max(k - 1, low));
    clear<T>(b, k + 1, k + 1);
    if (k > low) clearByColumns<T>(a, k + 1, k - 1, k + 1);
  }
  clearByColumns<T>(a, high, high - 1, high);
}

/** Writes to QUOTIENT the corner of a b^-1 for the block from (k, k) to `high`. */
function findQuotient<T>(k: i32, high: i32): void {
  for (let i = 0; i < 3; i++) {
    const first = i < 2 ? over<T>(get<T>(a, k + i, k), get<T>(b, k, k)) : fromReal<T>(0);
    const own = k + i <= high ? get<T>(a, k + i, k + 1) : fromReal<T>(0);
    const second = over<T>(minus<T>(own, times<T>(first, get<T>(b, k, k + 1))), get<T>(b, k + 1, k + 1));
    store<T>(at<T>(QUOTIENT, 3, i, 0), first);
    store<T>(at<T>(QUOTIENT, 3, i, 1), second);
  }
}

/** With one shift, or in a real block of more than two rows, with a conjugate pair. */
// @noinline
function sweep<T>(low: i32, high: i32, shift: v128): void {
  const reach = isVector<T>() || high - low === 1 ? 1 : 2;
  findQuotient<T>(low, high);
  startSweep<T>(3, QUOTIENT, 0, shift, reach === 2);
  for (let i = reach - 1; i >= 0; i--) {
    aimRotation<T>(load<T>(item<T>(REFLECTOR, i)), load<T>(item<T>(REFLECTOR, i + 1)));
    rotate<T>(item<T>(REFLECTOR, i), item<T>(REFLECTOR, i + 1), 1, 1);
    rotateRows<T>(low + i, low);
    clearByColumns<T>(b, low + i + 1, low + i, min(low + reach + 1, high));
  }
  for (let k = low + 1; k < high; k++) {
    for (let i = min(k + reach, high) - 1; i >= k; i--) clearByRows<T>(i, k - 1, min(k + reach + 1, high));
  }
}

/** Makes the a in hand triangular, but for 2 x 2 blocks of conjugate eigenvalues if it is real. */
export function iteratePair<T>(): bool {
  const aSize = length<T>(n * n, a);
  const bNegligible = max(EPSILON * length<T>(n * n, b), 1e-290);
  let sweeps = 0;
  for (let high = n - 1; high > 0; ) {
    let low = high;
    for (; low > 0; low--) {
      const beside = sweeps > PATIENCE ? aSize : size<T>(get<T>(a, low, low)) + size<T>(get<T>(a, low - 1, low - 1));
      if (size<T>(get<T>(a, low, low - 1)) <= max(EPSILON * beside, 1e-290)) break;
    }
    if (low > 0) clear<T>(a, low, low - 1);
    top = z === 0 ? low : 0;
    end = z === 0 ? high + 1 : n;
    let zero = high;
    while (zero >= low && size<T>(get<T>(b, zero, zero)) > bNegligible) zero--;
    if (zero >= low && low < high) {
      splitInfinite<T>(zero, low, high);
      continue;
    }
    if (low < high) {
      findQuotient<T>(high - 1, high);
      solveBlock<T>(3, QUOTIENT, 0);
    }
    if (low === high || (!isVector<T>() && high - low === 1 && imaginaryPart<v128>(near) !== 0)) {
      high = low - 1;
      sweeps = 0;
      continue;
    }
    if (++sweeps > MOST_SWEEPS) return false;
    const corner = at<T>(QUOTIENT, 3, 1, 1);
    sweep<T>(
      low,
      high,
      sweeps % STALL === 0 ? arbitraryShift<T>(corner, size<T>(load<T>(item<T>(QUOTIENT, 1)))) : near,
    );
  }
  return true;
}
