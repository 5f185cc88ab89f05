// exp(A) = T(A / 2^s)^(2^s), where T is Taylor's series up to degree 20, taken by Horner's rule in A^4 (Paterson and
// Stockmeyer). s comes from the norms of A's powers, which for a matrix far from normal are much below the powers of
// its norm (Al-Mohy and Higham). All but the products is done here: `advance` asks for one at a time, so that a large
// matrix can have a backend's.
import { remember, setExactly, squareDistances, startDistances, worstError } from './diagonal';
import { combine, isTriangular, matrixBytes, multiply, normOf, order, place, scale, setShape } from './square';

const MOST_BLOCKS = 5;
/** For degrees 4, 8 and so on, log2 of the size up to which the series' backward error is below 2^-53. */
const LOG_REACH = memory.data<f64>([-11.53, -4.33, -1.74, -0.36, 0.52]);
/** Below 2 to this power, a norm's fourth power is in range. */
const SAFE_LOG_NORM: f64 = 250;
/** In epsilons: about a thousandth. */
const MOST_ERROR: f64 = 2 ** 42;

enum Stage {
  Start,
  Second,
  Third,
  Fourth,
  Horner,
  Squaring,
}

let stage = Stage.Start;
/** A, A^2, A^3 and A^4, one after another. */
let powers: usize = 0;
let left: usize = 0;
let right: usize = 0;
let product: usize = 0;
let spare: usize = 0;
let triangular = false;
let blocks = 0;
let squarings = 0;

// @inline
function power(k: usize): usize {
  return powers + (k - 1) * matrixBytes;
}

function ask(next: Stage, a: usize, b: usize, c: usize): bool {
  stage = next;
  left = a;
  right = b;
  product = c;
  return true;
}

/** Asks for `factor` times the last product, into the other of the two working matrices. */
function askAgain(next: Stage, factor: usize): bool {
  const target = spare;
  spare = product;
  return ask(next, factor, product, target);
}

/** Sets `blocks`, and returns how many halvings the series needs. For k = 4 q + r, |A^k| <= |A^4|^q |A^r|. */
function chooseDegree(): i32 {
  const first = Math.log2(normOf(power(1), 1));
  const second = Math.log2(normOf(power(2), 1));
  const third = Math.log2(normOf(power(3), 1));
  const fourth = Math.log2(normOf(power(4), 1));
  let excess: f64 = 0;
  // A triangle's far corner is made of high powers alone, and deserves its own digits.
  for (let count = triangular ? MOST_BLOCKS : 1; count <= MOST_BLOCKS; count++) {
    const q = f64(count);
    const lower = max((q * fourth + first) / (4 * q + 1), (q * fourth + second) / (4 * q + 2));
    excess = max(lower, (q * fourth + third) / (4 * q + 3)) - load<f64>(LOG_REACH + (usize(count - 1) << 3));
    blocks = count;
    if (excess <= 0) return 0;
  }
  return i32(ceil(excess));
}

/** product = the next four terms of the series + `from`, which is divided by the factorial above them if it is A^4. */
function addBlock(from: usize): bool {
  blocks--;
  const degree = f64(4 * blocks);
  let constant: f64 = 1;
  for (let k: f64 = 2; k <= degree; k++) constant *= k;
  const linear = constant * (degree + 1);
  const cubic = linear * (degree + 2) * (degree + 3);
  const kept = from === product ? 1 : 1 / (cubic * (degree + 4));
  combine(product, kept, from, powers, 1 / linear, 1 / (linear * (degree + 2)), 1 / cubic);
  if (blocks === 0) {
    startDistances(product);
    return square();
  }
  for (let i: usize = 0; i < order; i++)
    store<f64>(place(product, i, i), load<f64>(place(product, i, i)) + 1 / constant);
  return askAgain(Stage.Horner, power(4));
}

function square(): bool {
  if (triangular) setExactly(product, -squarings);
  // Overflow reaches the first entry within two squarings, and nothing mends it or a loss of every digit.
  if (squarings === 0 || !isFinite(load<f64>(product)) || worstError > MOST_ERROR) return false;
  squarings--;
  return askAgain(Stage.Squaring, product);
}

function startSeries(): bool {
  const halvings = chooseDegree();
  squarings += halvings;
  for (let k = 1; halvings > 0 && k <= 4; k++) scale(power(k), NativeMath.scalbn(1, -k * halvings));
  product = power(5);
  spare = power(6);
  return addBlock(power(4));
}

/** `room` starts with the matrix, and has space for five more and for 8 n doubles. */
export function begin(n: usize, parts: usize, room: usize): void {
  setShape(n, parts);
  powers = room;
  stage = Stage.Start;
  triangular = isTriangular(room);
  remember(room, power(7));
  const logNorm = Math.log2(normOf(room, 2 ** -64)) + 64;
  squarings = logNorm > SAFE_LOG_NORM ? i32(ceil(logNorm - SAFE_LOG_NORM)) : 0;
  if (squarings > 0) scale(room, NativeMath.scalbn(1, -squarings));
}

/** Goes on until it needs operand 2 to be the product of operands 0 and 1. Returns false once operand 2 is the result. */
export function advance(): bool {
  switch (stage) {
    case Stage.Start:
      if (order > 1) return ask(Stage.Second, power(1), power(1), power(2));
      product = powers;
      setExactly(product, 0);
      return false;
    case Stage.Second:
      return ask(Stage.Third, power(2), power(1), power(3));
    case Stage.Third:
      return ask(Stage.Fourth, power(2), power(2), power(4));
    case Stage.Fourth:
      return startSeries();
    case Stage.Horner:
      return addBlock(product);
    default:
      if (!triangular) squareDistances(left, product);
      return square();
  }
}

export function advanceToEnd(): void {
  while (advance()) multiply(left, right, product);
}

export function operand(which: i32): usize {
  return which === 0 ? left : which === 1 ? right : product;
}

/** Whether rounding errors have swamped the result. */
export function isSwamped(): bool {
  return worstError > MOST_ERROR;
}
