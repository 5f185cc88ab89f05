// Loops over vectors. Steps are in bytes, and a step of 0 repeats one number. Where there are 2 `parts`, each number is
// a real part followed by an imaginary one.
import { addProducts, addValues, subtotal, total } from './accumulator';
import { add, divide, multiply } from './arithmetic';
import { BYTES, exponentOf, highOf, isLarger, isOrdinary, lowOf, move, putBounded, signOf } from './number';

const FIRST = memory.data(4 * i32(BYTES), 8);
const SECOND = FIRST + BYTES;
const THIRD = SECOND + BYTES;
const FOURTH = THIRD + BYTES;

/** y = x 2^power, with the other sign if `flip` is 1. */
export function copy(xFrom: usize, xStep: usize, yFrom: usize, yStep: usize, count: i32, power: i32, flip: i32): void {
  for (let left = count, x = xFrom, y = yFrom; left > 0; left--, x += xStep, y += yStep) {
    if (isOrdinary(highOf(x))) putBounded(y, signOf(x) ^ flip, exponentOf(x) + power, highOf(x), lowOf(x));
    else move(x, flip, y);
  }
}

export function swap(xFrom: usize, xStep: usize, yFrom: usize, yStep: usize, count: i32): void {
  for (let left = count, x = xFrom, y = yFrom; left > 0; left--, x += xStep, y += yStep) {
    move(x, 0, FIRST);
    move(y, 0, x);
    move(FIRST, 0, y);
  }
}

/** y = y + x, or y - x. */
export function addTo(xFrom: usize, xStep: usize, yFrom: usize, yStep: usize, count: i32, flip: i32): void {
  for (let left = count, x = xFrom, y = yFrom; left > 0; left--, x += xStep, y += yStep) add(y, x, flip, y);
}

/** y = y + factor x. */
export function addMultiple(factor: usize, xFrom: usize, xStep: usize, yFrom: usize, yStep: usize, count: i32): void {
  for (let left = count, x = xFrom, y = yFrom; left > 0; left--, x += xStep, y += yStep) {
    multiply(factor, x, FIRST);
    add(y, FIRST, 0, y);
  }
}

/** y = y x. */
export function multiplyBy(xFrom: usize, xStep: usize, yFrom: usize, yStep: usize, count: i32, parts: i32): void {
  for (let left = count, x = xFrom, y = yFrom; left > 0; left--, x += xStep, y += yStep) {
    if (parts === 1) {
      multiply(x, y, y);
      continue;
    }
    dot(x, 0, y, 0, 1, 2, 0, 0, 0, FIRST);
    move(FIRST, 0, y);
    move(SECOND, 0, y + BYTES);
  }
}

/** y = y / divisor. */
export function divideBy(divisor: usize, yFrom: usize, yStep: usize, count: i32): void {
  for (let left = count, y = yFrom; left > 0; left--, y += yStep) divide(y, divisor, y);
}

/** (x, y) = (c x + s y, c y - s x), where s follows c. */
export function rotate(c: usize, xFrom: usize, xStep: usize, yFrom: usize, yStep: usize, count: i32): void {
  for (let left = count, x = xFrom, y = yFrom; left > 0; left--, x += xStep, y += yStep) {
    multiply(c, x, FIRST);
    multiply(c + BYTES, y, SECOND);
    multiply(c, y, THIRD);
    multiply(c + BYTES, x, FOURTH);
    add(FIRST, SECOND, 0, x);
    add(THIRD, FOURTH, 1, y);
  }
}

/**
 * out = start + sum(x y), rounded once; a `start` of 0 is none. A `flip` of 1 subtracts the sum, and a `conjugate` of 1
 * conjugates x.
 */
export function dot(
  x: usize,
  xStep: usize,
  y: usize,
  yStep: usize,
  count: i32,
  parts: i32,
  conjugate: i32,
  flip: i32,
  start: usize,
  out: usize,
): void {
  if (start) addValues(start, 0, 1);
  addProducts(x, xStep, y, yStep, count, flip);
  if (parts === 2) addProducts(x + BYTES, xStep, y + BYTES, yStep, count, flip ^ conjugate ^ 1);
  total(out);
  if (parts === 1) return;
  if (start) addValues(start + BYTES, 0, 1);
  addProducts(x, xStep, y + BYTES, yStep, count, flip);
  addProducts(x + BYTES, xStep, y, yStep, count, flip ^ conjugate);
  total(out + BYTES);
}

/** Replaces each number by the sum up to it. */
export function runningSums(from: usize, step: usize, count: i32): void {
  for (let left = count, x = from; left > 0; left--, x += step) {
    addValues(x, 0, 1);
    subtotal(x);
  }
  total(FIRST);
}

/** The position of the first number with the largest part. NaN counts as the largest, and then an infinity. */
export function largest(from: usize, step: usize, count: i32, parts: i32): i32 {
  let best = from;
  let position = 0;
  for (let at = 0, x = from; at < count; at++, x += step) {
    const part = parts === 2 && isLarger(x + BYTES, x) ? x + BYTES : x;
    if (isLarger(part, best)) {
      best = part;
      position = at;
    }
  }
  return position;
}
