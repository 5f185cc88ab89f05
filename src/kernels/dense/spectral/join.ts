// The step that both kinds of divide and conquer share (Gu and Eisenstat). In the bases of its two halves, a block is
// - if symmetric, diag(d) + z z^T;
// - if bidiagonal, diag(d) with z^T in place of one row, the `head`, whose own d is 0.
import { at, EPSILON, get, getIndex, powerOfTwoBelow, put, putIndex } from '../scalar';
import { resetScratch, takeScratch } from '../scratch';
import { cosine, findRotation, length, rotateDoubles, scale, sine } from '../vectors';
import { BOTH, BOTTOM, combineColumns, gatherColumns, groupColumns, SETTLED, TOP } from './basis';
import { findGaps, findRoot, origin } from './secular';

/** A change of this size, beside the block's greatest number, is only rounding. */
const TOLERANCE: f64 = 2 * EPSILON;
/** New vectors are made this many at a time. The host's `spectralScratch` counts on it. */
const BATCH: i32 = 128;

// The block in hand, of order n. `left` is 0 if it is symmetric; if not, `right` may have one more row.
let n: i32 = 0;
let stride: i32 = 0;
let left: usize = 0;
let right: usize = 0;
let rightRows: i32 = 0;
// The `kept` values that are not settled, ascending: their columns, their d and their z.
let kept: i32 = 0;
let columns: usize = 0;
let poles: usize = 0;
let weights: usize = 0;
// Each root's pole, and its offset from that.
let origins: usize = 0;
let offsets: usize = 0;

/** Lists the columns by ascending d, with the `head` first. Each half is nearly in order already. */
// @noinline
function sortColumns(d: usize, head: i32): void {
  for (let j = 0; j < n; j++) {
    let place = j;
    for (; place > 0 && (j === head || get(d, getIndex(columns, place - 1)) > get(d, j)); place--) {
      putIndex(columns, place, getIndex(columns, place - 1));
    }
    putIndex(columns, place, j);
  }
}

function rotatePair(basis: usize, rows: i32, gaining: i32, losing: i32): void {
  rotateDoubles(rows, at<f64>(basis, stride, 0, gaining), at<f64>(basis, stride, 0, losing), cosine, sine);
}

/** Settles each value whose z is negligible, or can be turned into that of an equal value. The rest are kept, in `unit`s. */
// @noinline
function deflate(d: usize, z: usize, head: i32, unit: f64, kinds: usize): void {
  const least = left === 0 ? TOLERANCE / length<f64>(n, z) : TOLERANCE;
  kept = 0;
  for (let turn = 0; turn < n; turn++) {
    const j = getIndex(columns, turn);
    let weight = get(z, j);
    if (abs(weight) <= least && j !== head) {
      putIndex(kinds, j, SETTLED);
      continue;
    }
    const before = kept > 0 ? getIndex(columns, kept - 1) : head;
    if (before !== head && (get(d, j) - get(d, before)) / unit <= TOLERANCE) {
      weight = findRotation(weight, get(weights, --kept));
      rotatePair(right, rightRows, j, before);
      if (left !== 0) rotatePair(left, n, j, before);
      putIndex(kinds, j, getIndex(kinds, j) | getIndex(kinds, before));
      putIndex(kinds, before, SETTLED);
      // The greater share of each turned vector decides which value it takes.
      const shift = sine * sine * (get(d, j) - get(d, before));
      put(d, before, get(d, before) + shift);
      put(d, j, get(d, j) - shift);
    }
    putIndex(columns, kept, j);
    // The head cannot be settled, so it is kept clear of 0 and of the next pole.
    put(poles, kept, left === 0 || j === head ? get(d, j) / unit : max(get(d, j) / unit, TOLERANCE / 2));
    put(weights, kept++, abs(weight) < least ? least : weight);
  }
}

/** Multiplies `products` by `above` over `below`, in pairs. */
// @noinline
function multiplyByRatios(above: usize, below: usize, products: usize): void {
  for (let at: usize = 0; at < usize(kept) << 3; at += 16) {
    const ratio = f64x2.div(v128.load(above + at), v128.load(below + at));
    v128.store(products + at, f64x2.mul(v128.load(products + at), ratio));
  }
}

/** Finds the roots, and then the weights for which they are exact (Loewner). Only those give orthogonal vectors. */
function solve(): bool {
  const gaps = takeScratch<f64>(kept + 1);
  const poleGaps = takeScratch<f64>(kept + 1);
  const squares = takeScratch<f64>(kept + 1);
  for (let j = 0; j <= kept; j++) put(squares, j, 1);
  for (let i = 0; i < kept; i++) {
    const offset = findRoot(kept, poles, weights, left !== 0, i, gaps);
    if (!(abs(offset) > 0)) return false;
    put(origins, i, get(poles, origin));
    put(offsets, i, offset);
    findGaps(kept, poles, left !== 0, get(poles, origin), offset, gaps);
    findGaps(kept, poles, left !== 0, get(poles, i), 0, poleGaps);
    put(poleGaps, i, 1);
    multiplyByRatios(gaps, poleGaps, squares);
  }
  for (let j = 0; j < kept; j++) put(weights, j, copysign(sqrt(abs(get(squares, j))), get(weights, j)));
  resetScratch(gaps);
  return true;
}

/** Puts the poles and their weights in the order of their columns' places. */
function regroup(values: usize, places: usize): usize {
  const result = takeScratch<f64>(kept + 1);
  for (let j = 0; j < kept; j++) put(result, getIndex(places, getIndex(columns, j)), get(values, j));
  return result;
}

/** Root i's unit vector in the old basis. For a left vector, `head` is the head's place, and otherwise -1. */
// @noinline
function writeVector(i: i32, head: i32, x: usize): void {
  findGaps(kept, poles, left !== 0, get(origins, i), get(offsets, i), x);
  for (let at: usize = 0; at < usize(kept) << 3; at += 16) {
    const ratio = f64x2.div(v128.load(weights + at), v128.load(x + at));
    v128.store(x + at, head < 0 ? ratio : f64x2.mul(ratio, v128.load(poles + at)));
  }
  if (head >= 0) put(x, head, -1);
  scale<f64>(kept, 1 / length<f64>(kept, x), x);
}

function replaceVectors(basis: usize, rows: i32, head: i32, places: usize): void {
  const old = takeScratch<f64>(rows * n);
  const batch = takeScratch<f64>(kept * min(kept, BATCH) + 1);
  gatherColumns(rows, n, basis, places, old);
  for (let first = 0; first < kept; first += BATCH) {
    const count = min(BATCH, kept - first);
    for (let i = 0; i < count; i++) writeVector(first + i, head, at<f64>(batch, kept, 0, i));
    combineColumns(rows, old, batch, first, count, basis);
  }
  resetScratch(old);
}

/** Scales z for a block whose greatest number is near 1, and returns the power of two that d is to be divided by. */
function chooseUnit(d: usize, z: usize, strength: f64): f64 {
  let most = max(strength, 1e-290);
  for (let j = 0; j < n; j++) most = max(most, abs(get(d, j)));
  const unit = powerOfTwoBelow(most);
  scale<f64>(n, left === 0 ? sqrt(strength / unit) : strength / unit, z);
  return unit;
}

/**
 * Replaces the halves' values in `d`, and their vectors, with the block's, in no set order. The first half has
 * `firstHalf` rows, the last of which is the head if there is one. The change is `strength` z z^T, or `strength` z^T.
 * Returns false if an iteration does not converge.
 */
export function join(
  order: i32,
  firstHalf: i32,
  d: usize,
  z: usize,
  strength: f64,
  u: usize,
  v: usize,
  vRows: i32,
  columnStride: i32,
): bool {
  n = order;
  stride = columnStride;
  left = u;
  right = v;
  rightRows = vRows;
  columns = takeScratch<i32>(n);
  poles = takeScratch<f64>(n + 1);
  weights = takeScratch<f64>(n + 1);
  origins = takeScratch<f64>(n);
  offsets = takeScratch<f64>(n);
  const kinds = takeScratch<i32>(n);
  const places = takeScratch<i32>(n);
  const head = left === 0 ? -1 : firstHalf - 1;
  for (let j = 0; j < n; j++) putIndex(kinds, j, j === head ? BOTH : j < firstHalf ? TOP : BOTTOM);

  const unit = chooseUnit(d, z, strength);
  sortColumns(d, head);
  deflate(d, z, head, unit, kinds);
  if (!solve()) return false;

  groupColumns(n, kinds, firstHalf, stride, places);
  poles = regroup(poles, places);
  weights = regroup(weights, places);
  replaceVectors(right, rightRows, -1, places);
  if (left !== 0) replaceVectors(left, n, getIndex(places, head), places);
  for (let j = 0; j < n; j++) put(z, getIndex(places, j), get(d, j));
  for (let i = 0; i < n; i++) {
    if (i >= kept) put(d, i, get(z, i));
    else if (left === 0) put(d, i, unit * (get(origins, i) + get(offsets, i)));
    else put(d, i, unit * sqrt(get(origins, i) * get(origins, i) + get(offsets, i)));
  }
  resetScratch(columns);
  return true;
}
